package flight

import (
	"slices"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/control"
)

// Visible counts the beacons that the latest frame showed.
func Visible(out control.Output) (n int) {
	for _, b := range out.Beacons {
		if b.Visibility == control.Visible {
			n++
		}
	}
	return n
}

// InView counts the beacons in view at a step, given the latest frame or nil. The estimator counts only those
// that it has placed, which takes the autopilot's attitude, so until then a recent frame speaks for itself.
func InView(step Step, frame *control.Frame) (count int) {
	out := step.Output
	if out.Located || frame == nil || step.Input.Now-frame.Arrival > time.Second {
		return Visible(out)
	}
	for _, b := range out.Beacons {
		if slices.ContainsFunc(frame.Sightings, func(found bearings.Sighting) bool { return found.ID == b.ID }) {
			count++
		}
	}
	return count
}

// Pointed reports whether weber points a gimbal, so that beacons leave the picture and come back in good order.
func (s Step) Pointed() bool {
	in, out := s.Input.Gimbal, s.Output.Gimbal
	return in != nil && out != nil && out.Aim != nil && in.Control == autopilot.GimbalOurs
}
