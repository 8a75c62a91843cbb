package livepage

import (
	"encoding/json"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/setup/preflight"
)

// report is the State of page/types.js.
type report struct {
	banner
	Name        string           `json:"name"`
	Activity    string           `json:"activity"`
	Law         string           `json:"law"`
	Age         number           `json:"age"`
	T           number           `json:"t"`
	State       control.State    `json:"state"`
	Reason      string           `json:"reason"`
	Mode        string           `json:"mode"`
	Armed       bool             `json:"armed"`
	Height      number           `json:"height"`
	Heading     number           `json:"heading"`
	FPS         number           `json:"fps"`
	Seen        int              `json:"seen"`
	Error       number           `json:"error"`
	Uncertainty number           `json:"uncertainty,omitzero"`
	Vehicle     pair             `json:"vehicle"`
	Beacons     []beaconReport   `json:"beacons,omitempty"`
	Cameras     []cameraReport   `json:"cameras,omitempty"`
	Gimbal      *gimbalReport    `json:"gimbal,omitempty"`
	Samples     []sample         `json:"samples,omitempty"`
	Messages    []message        `json:"messages,omitempty"`
	Checks      []preflight.Item `json:"checks,omitempty"`
	Coverage    *Coverage        `json:"coverage,omitempty"`
}

// cameraReport is one of several cameras.
type cameraReport struct {
	Name    string `json:"name"`
	Running bool   `json:"running"`
}

// gimbalReport has the head's angles, in radians, and whether weber points it.
type gimbalReport struct {
	Pitch   number `json:"pitch"`
	Yaw     number `json:"yaw"`
	Pointed bool   `json:"pointed"`
}

type beaconReport struct {
	ID         int                `json:"id"`
	Visibility control.Visibility `json:"visibility"`
	At         pair               `json:"at"`
}

// encode writes the state. The map's origin is the point, or the vehicle until the point is known.
func (s *state) encode(options Options, checks []preflight.Item) []byte {
	in, out := s.step.Input, s.step.Output
	r := report{
		Name: options.Mission.Name, Activity: options.Activity, Law: string(options.Mission.Law.Name),
		Age: unknown, T: number(in.Now.Seconds()), State: out.State, Reason: out.Reason,
		Height: unknown, Heading: number(s.heading), FPS: s.fps(), Seen: flight.InView(s.step, s.frame), Error: unknown,
		Samples: s.samples, Messages: s.messages, Checks: checks, Coverage: s.coverage,
	}
	r.banner = s.banner(options)
	if len(options.Mission.Adjustable.Laws) > 0 {
		r.Law = "" // the mission's need not be the one that flies, which the reason names
	}
	if !s.updated.IsZero() {
		r.Age = number(time.Since(s.updated).Seconds())
	}
	if vehicle := in.Vehicle; vehicle.Firmware != "" && in.Now-vehicle.Heard < silence {
		if r.Mode, r.Armed = vehicle.Mode, vehicle.Armed; vehicle.Motion.HeightValid {
			r.Height = number(vehicle.Motion.Height)
		}
	}
	if cameras := options.Mission.Cameras(); len(cameras) > 1 {
		r.FPS /= number(len(cameras))
		for i, c := range cameras {
			frame := s.latest[i]
			r.Cameras = append(r.Cameras, cameraReport{c.Name, frame != nil && in.Now-frame.Arrival < time.Second})
		}
	}
	if g := out.Gimbal; g != nil && g.CameraToBody != (r3.Rotation{}) {
		r.Gimbal = &gimbalReport{number(g.Head.Pitch), number(g.Head.Yaw), s.step.Pointed()}
	}
	var vehicleNED r3.Vec
	if out.Located {
		vehicleNED, r.Error = r3.Scale(-1, out.OffsetNED), number(r3.Norm(out.OffsetNED))
		r.Uncertainty = number(out.Uncertainty)
	}
	r.Vehicle = northEast(vehicleNED)
	for _, b := range out.Beacons {
		r.Beacons = append(r.Beacons, beaconReport{b.ID, b.Visibility, northEast(r3.Add(vehicleNED, b.RelativeNED))})
	}
	body, _ := json.Marshal(r) // nothing in a report can fail to encode
	return body
}
