package control

import (
	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/gimbal"
	"github.com/weber/weber/internal/flight/control/landing"
)

// point runs the gimbal's stage. weber has it only while it flies, has been asked to, or guides a landing.
func (p *Pipeline) point(news autopilot.Gimbal, stop bool) *Gimbal {
	vehicle, known := p.tick.Vehicle, p.estimate.Gimbal
	errand := p.machine.Asking() || p.mission.LandingTarget && landing.UnderWay(vehicle)
	wanted := !p.dryRun && !stop && (p.machine.State().InControl() || errand && vehicle.InAir)
	out := &Gimbal{CameraToBody: known.CameraToBody, Latency: known.Latency}
	out.Head.Pitch, out.Head.Yaw = geom.PitchYawOf(known.HeadToHeading)
	out.Aim = p.pointer.Step(gimbal.Input{Tick: p.tick, Estimate: p.estimate, Gimbal: news, Wanted: wanted}, &p.log)
	return out
}
