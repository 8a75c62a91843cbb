package monitor

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/flight/control/steering"
)

// patience holds how much the monitors of an engagement put up with.
var patience = struct {
	// The vehicle coasts with unseen beacons for at most coast, and only while the standard deviation of their place
	// is under coastSigma times their distance, so that they can still be expected in the picture.
	coast      time.Duration
	coastSigma float64
	// The vehicle is being left behind when it has lost lag metres, and lagShare of the beacons' distance, and has
	// gained nothing for catchUp seconds, which is longer than it takes to match a group that sets off.
	lag, lagShare, catchUp float64
	// A loop is unstable when it accelerates against the point by swing m/s² RMS for about swingMemory seconds.
	// A poor attitude alone makes 1 m/s² over a group that manoeuvres.
	swing, swingMemory float64
	// search is how long a search may go on with no room to climb, in seconds.
	search float64
}{
	coast: 2 * time.Second, coastSigma: 0.12,
	lag: 2, lagShare: 0.2, catchUp: 3,
	swing: 1.4, swingMemory: 10,
	search: 15,
}

// flightGuard is the evidence about one engagement. It outlasts a stop, since a vehicle that swings
// or runs away is just the one that keeps losing sight of the beacons.
type flightGuard struct {
	fence fence
	// closest is the least distance to the point so far, losing how far the vehicle has since fallen from it,
	// and receded how long it has been falling back, in seconds.
	closest, losing, receded float64
	// swing is the mean square of the acceleration against the point, over the last few seconds.
	swing float64
	// effort is the same of the commanded acceleration about its mean, which rough air does not raise.
	effort float64
	mean   r3.Vec
	// velocity is the point's, smoothed, as it was last seen.
	velocity r3.Vec
	// saidRising is true once beacons that rise toward the floor have been announced.
	saidRising bool
}

func newFlightGuard() flightGuard { return flightGuard{closest: math.Inf(1)} }

// Flown adds a step in which weber has steered to the evidence.
func (m *Monitors) Flown(in Input) {
	f, tick, est, state := &m.flight, in.Tick, in.Estimate, in.State
	f.fence.travel(tick)
	if est.Located && !est.Blind {
		const smoothing = 0.5 // s
		f.velocity = geom.LowPass(f.velocity, est.GroupVelocityNED, tick.Dt, smoothing)
	}
	if state != stage.Guiding {
		f.closest = math.Inf(1)
		return
	}
	distance := geom.Length(est.OffsetNED)
	if math.IsInf(f.closest, 1) {
		f.closest = distance - f.losing
	}
	// The way that a new weight adds is no ground lost.
	f.closest = min(f.closest+in.Shift, distance)
	f.losing = distance - f.closest
	f.receded += tick.Dt
	if closing := r3.Dot(est.VelocityNED, est.OffsetNED) > 0; closing {
		f.receded = max(0, f.receded-2*tick.Dt)
	}
	if f.losing < patience.lag/4 {
		f.receded = 0
	}
	most := 2 * patience.swing * patience.swing
	f.swing += (min(r3.Norm2(geom.Horizontal(est.AccelerationNED)), most) - f.swing) * tick.Dt / patience.swingMemory
	f.mean = geom.LowPass(f.mean, in.Steering.AccelerationNED, tick.Dt, patience.swingMemory/5)
	f.effort += (min(r3.Norm2(r3.Sub(in.Steering.AccelerationNED, f.mean)), most) - f.effort) * tick.Dt / patience.swingMemory
}

// flightFault returns the gravest reason to stop a fit vehicle.
func (m *Monitors) flightFault(in Input, log *stage.Log) Fault {
	if !in.Vehicle.InAir && !m.dryRun {
		return Fault{Reason: "the vehicle is on the ground"}
	}
	if reason := cmp.Or(m.fenceFault(in), m.groundFault(in, log)); reason != "" {
		return Fault{Reason: reason}
	}
	f, est, outrun := &m.flight, in.Estimate, m.outrun(in, log)
	switch {
	case m.lost(in, log):
		if outrun != "" {
			return Fault{Reason: outrun}
		}
		return Fault{NoBeacon, true}
	case m.dryRun:
	case f.losing > patience.lag+patience.lagShare*est.Depth() && f.receded > patience.catchUp:
		return Fault{Reason: cmp.Or(outrun, leftBehind(in.Steering))}
	case f.swing > patience.swing*patience.swing && f.effort > f.swing/2:
		return Fault{Reason: "the vehicle is swinging about the point; " +
			"check the gains, the calibration, marker.size and camera.delay"}
	case in.Steering.Fruitless > patience.search:
		return Fault{Reason: est.Missing() +
			" cannot be found from as high as the vehicle may go; check the ids, or raise limits.ceiling"}
	}
	return Fault{}
}

// lost reports whether the beacons have been out of sight for too long to coast with them.
func (m *Monitors) lost(in Input, log *stage.Log) bool {
	est := in.Estimate
	if !est.Located || !est.Blind {
		return !est.Located
	}
	sigma := max(est.PositionSigma.X, est.PositionSigma.Y)
	if in.State == stage.Braking || in.Now-est.SightAt > patience.coast || sigma > patience.coastSigma*est.Depth() {
		return true
	}
	if in.State.InControl() {
		log.Warn("coast", "%s; coasting with the group for up to %.0f s", NoBeacon, patience.coast.Seconds())
	}
	return false
}

// outrun warns of beacons that near limits.speed, and describes them once they are past it.
func (m *Monitors) outrun(in Input, log *stage.Log) string {
	speed, limit := geom.Length(geom.Horizontal(m.flight.velocity)), m.mission.Limits.Speed
	if speed > 0.9*limit {
		log.Warn("outrun", "the beacons move at %.1f m/s, and limits.speed is %.3g m/s; any faster, and they get away", speed, limit)
	}
	if speed <= limit || in.State == stage.Standby {
		return ""
	}
	return fmt.Sprintf("the beacons move at %.1f m/s, faster than limits.speed, %.3g m/s; raise it, or slow them", speed, limit)
}

func leftBehind(status steering.Status) string {
	const lead = "the vehicle is falling ever further from the point"
	switch {
	case status.AtSpeed:
		return lead + " at full speed; raise limits.speed, or slow the beacons"
	case status.Limited:
		return lead + " at full acceleration; raise limits.acceleration, or slow the beacons"
	}
	return lead + ", though no limit holds it back; check the law and its gains"
}
