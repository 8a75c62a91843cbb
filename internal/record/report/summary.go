package report

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
)

// maxBeacons is the most that a mission may list.
const maxBeacons = 256

// Levels of the strips, in the order in which one hides another within a pixel.
var (
	states = []control.State{
		control.Standby, control.Guiding, control.Searching, control.HandingOver, control.Braking,
	}
	visibilities = []control.Visibility{control.Visible, control.Inferred, control.Unseen}
)

// summary is all that a report needs of a flight. Times are host seconds.
type summary struct {
	// framesOf counts each camera's frames.
	framesOf [mission.MaxCameras]int
	header   folder.Header
	health   folder.Health
	steps    int
	from     float64
	last     folder.Step
	// gains are the last that were in force before lawAsked, which is true once another law has been asked for.
	gains    map[string]folder.Number
	lawAsked bool

	// controlled is true once weber has left standby, and guided adds up the time in which the law ran.
	controlled bool
	guided     float64
	// scored adds up the time in control from the law's first step on, in which the error counts.
	scored           float64
	interruptions    int
	firstInterrupted folder.Step
	// ended is the step at which guidance stopped for good, or nil, and brokeOff is true if a fault stopped it.
	ended    *folder.Step
	brokeOff bool
	failsafe failsafe

	estimated, actual, uncertain recent
	// nearest and farthest are the distance less and plus the uncertainty.
	nearest, farthest        series
	distance, trueError, sum series
	velocity, acceleration   [3]series
	height, state            series
	latency, age             series
	latencies, ages          histogram
	whole, engaged           coverage
	beacons                  []beaconSummary
	timeline                 timeline
	gimbal                   gimbalSummary

	// Tracks are relative to the point, but for the two over the ground.
	track, trueTrack, vehicleOverGround, pointOverGround path
}

type beaconSummary struct {
	folder.MissionBeacon
	sight sight
	// place is relative to the point: true in a simulation, and otherwise as last estimated.
	place  r3.Vec
	placed bool
}

func newSummary(header folder.Header) *summary {
	s := &summary{header: header}
	for _, b := range header.Mission.Beacons {
		s.beacons = append(s.beacons, beaconSummary{MissionBeacon: b})
	}
	return s
}

func summarise(ctx context.Context, dir string) (*summary, error) {
	f, err := folder.Open(dir)
	if err != nil {
		return nil, err
	}
	if n := len(f.Header.Mission.Beacons); n > maxBeacons {
		return nil, fmt.Errorf("%s lists %d beacons, above the limit of %d; restore its header from a copy",
			dir, n, maxBeacons)
	}
	s := newSummary(f.Header)
	s.health, err = transcribe.Walk(ctx, f, func(step folder.Step) error {
		s.add(step)
		return nil
	})
	return s, err
}

func (s *summary) add(step folder.Step) {
	t := step.Input.Now.Seconds()
	if s.steps == 0 {
		s.from = t
	}
	s.addState(t, step)
	s.addPlace(t, step)
	s.addCommand(t, step)
	s.addCamera(t, step)
	s.failsafe.add(t, step)
	s.timeline.step(step, s.last)
	s.addSights(t, step)
	s.addLaw(step)
	s.steps++
	s.last = step
}

func (s *summary) addLaw(step folder.Step) {
	for _, c := range step.Input.Commands {
		s.lawAsked = s.lawAsked || control.CommandKind(c.Kind) == control.SetLaw
	}
	if step.Output.Gains != nil && !s.lawAsked {
		s.gains = step.Output.Gains
	}
}

func (s *summary) addState(t float64, step folder.Step) {
	is, was := control.State(step.Output.State), control.State(s.last.Output.State)
	s.state.add(t, float64(max(0, slices.Index(states, is))))
	s.controlled = s.controlled || is.InControl()
	elapsed := min(max(0, t-s.last.Input.Now.Seconds()), 1)
	if s.counts(step) && s.counts(s.last) {
		s.scored += elapsed
	}
	switch {
	case is == control.Guiding && was == control.Guiding:
		s.guided += elapsed
	case is == control.Guiding:
		s.ended, s.brokeOff = nil, false
	case was == control.Guiding:
		ended := step
		s.ended = &ended
		// The operator's stop is no fault, nor is a return to standby that weber did not warn of,
		// which is the pilot's switch. A simulated flight has no pilot.
		warned := slices.ContainsFunc(step.Output.Events, func(e folder.Event) bool { return e.Warning })
		failsafe := step.Input.Vehicle.Failsafe && step.Input.Vehicle.InAir
		s.brokeOff = !step.Input.Stop && (is != control.Standby || warned || failsafe || s.header.Simulated)
		if s.brokeOff {
			if s.interruptions++; s.interruptions == 1 {
				s.firstInterrupted = step
			}
		}
	}
}

// counts reports whether a step's error is scored. That during an interruption is, as in a simulator.
func (s *summary) counts(step folder.Step) bool {
	state := control.State(step.Output.State)
	return state == control.Guiding || s.guided > 0 && state.InControl() && !step.Input.Stop
}

func (s *summary) addPlace(t float64, step folder.Step) {
	out, motion := step.Output, step.Input.Vehicle.Motion
	if motion.HeightValid {
		s.height.add(t, float64(motion.Height))
	}
	if out.Located && !s.provisional(step) {
		offset := transcribe.Vector(out.OffsetNED)
		s.distance.add(t, r3.Norm(offset))
		s.sum.add(t, r3.Norm(transcribe.Vector(out.Sum)))
		s.track.add(-offset.X, -offset.Y)
		if s.counts(step) {
			s.estimated.add(s.scored, r3.Norm(offset))
		}
		s.addUncertainty(t, step)
	}
	if out.Located && s.trueTrack.seen == 0 && step.Truth == nil {
		s.addEstimatedPlaces(step)
	}
	if step.Truth == nil {
		return
	}
	position, point := transcribe.Vector(step.Truth.PositionNED), transcribe.Vector(step.Truth.PointNED)
	off := r3.Sub(position, point)
	s.trueError.add(t, r3.Norm(off))
	s.trueTrack.add(off.X, off.Y)
	s.vehicleOverGround.add(position.X, position.Y)
	s.pointOverGround.add(point.X, point.Y)
	if s.counts(step) {
		s.actual.add(s.scored, r3.Norm(off))
	}
	for i, place := range step.Truth.BeaconsNED[:min(len(s.beacons), len(step.Truth.BeaconsNED))] {
		s.beacons[i].place, s.beacons[i].placed = r3.Sub(transcribe.Vector(place), point), true
	}
}

func (s *summary) addUncertainty(t float64, step folder.Step) {
	distance, radius := r3.Norm(transcribe.Vector(step.Output.OffsetNED)), float64(step.Output.Uncertainty)
	if !(radius > 0) || !plottable(distance+radius) {
		return
	}
	s.nearest.add(t, max(0, distance-radius))
	s.farthest.add(t, distance+radius)
	if s.counts(step) {
		s.uncertain.add(s.scored, radius)
	}
}

func (s *summary) addEstimatedPlaces(step folder.Step) {
	out, offset := step.Output, transcribe.Vector(step.Output.OffsetNED)
	for i, b := range out.Beacons[:min(len(s.beacons), len(out.Beacons))] {
		if control.Visibility(b.Visibility) != control.Unseen {
			s.beacons[i].place, s.beacons[i].placed = r3.Sub(transcribe.Vector(b.RelativeNED), offset), true
		}
	}
	if motion := step.Input.Vehicle.Motion; motion.PositionValid && !s.header.Simulated {
		position := transcribe.Vector(motion.PositionNED)
		s.vehicleOverGround.add(position.X, position.Y)
		s.pointOverGround.add(position.X+offset.X, position.Y+offset.Y)
	}
}

func (s *summary) addCommand(t float64, step folder.Step) {
	set := step.Output.Setpoint
	for axis := range 3 {
		if set.Kind == "acceleration" || set.Kind == "trajectory" {
			s.acceleration[axis].add(t, float64(set.AccelerationNED[axis]))
		}
		if set.Kind == "velocity" || set.Kind == "trajectory" || (set.Kind == "acceleration" && axis == 2) {
			s.velocity[axis].add(t, float64(set.VelocityNED[axis]))
		}
	}
}

func (s *summary) addCamera(t float64, step folder.Step) {
	several := len(s.header.Mission.Cameras) > 0
	s.whole.add(step, s.last, several)
	if control.State(step.Output.State).InControl() {
		s.engaged.add(step, s.last, several)
	}
	s.gimbal.add(t, step.Output.Gimbal)
	frame := step.Input.Frame
	if frame == nil {
		return
	}
	age := step.Input.Now - frame.Exposure
	if frame.Camera >= 0 && frame.Camera < len(s.framesOf) {
		s.framesOf[frame.Camera]++
	}
	s.latency.add(t, 1000*step.Latency.Seconds())
	s.age.add(t, 1000*age.Seconds())
	s.latencies.add(step.Latency)
	s.ages.add(age)
}
