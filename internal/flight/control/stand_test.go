package control

import (
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/calib"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission"
)

const tick = 20 * time.Millisecond

// stand is a vehicle bolted 7 m above three beacons, a metre south of their point. A test scripts
// what the autopilot reports and watches what weber commands. Flights are in internal/sim.
type stand struct {
	t        testing.TB
	pipeline *Pipeline
	camera   bearings.Camera
	beacons  []r3.Vec
	vehicle  autopilot.State
	now      time.Duration
	// silent cuts the link, dark the camera, and covered every marker.
	silent, dark, covered, stop bool
	// edit may change each input.
	edit func(*Input)
	last Output
	said []string
}

func newStand(t testing.TB, firmware autopilot.Firmware, options Options, edits ...func(*mission.Mission)) *stand {
	mount, err := calib.NewMount("down", "forward")
	if err != nil {
		t.Fatal(err)
	}
	lens := calib.Lens{Model: calib.PlumbBob, Width: 1280, Height: 720, Fx: 700, Fy: 700, Cx: 640, Cy: 360}
	m := mission.Mission{
		Camera: mission.Camera{Lens: lens, Mount: mount}, Marker: mission.Marker{Size: 0.4},
		Beacons: []mission.Beacon{{ID: 0, Weight: 1}, {ID: 1, Weight: 1}, {ID: 2, Weight: 1}},
		Law:     mission.Law{Name: guidance.Gradient}, Geometry: guidance.Plane, Failsafe: autopilot.ModeHold,
		Limits: mission.Limits{Speed: 3, Acceleration: 2.5, Climb: 1, Floor: 2, Distance: 100, KeepOut: 1.5},
	}
	for _, edit := range edits {
		edit(&m)
	}
	return &stand{
		t: t, pipeline: New(m, options), camera: bearings.Camera{Lens: lens, Mount: mount},
		beacons: []r3.Vec{{X: 2, Z: 7}, {X: 0.5, Y: 0.866, Z: 7}, {X: 0.5, Y: -0.866, Z: 7}},
		vehicle: autopilot.State{
			Firmware: firmware, Armed: true, InAir: true, Mode: "POSCTL", SetpointTimeout: time.Second,
			Clock:  autopilot.Clock{Synced: true, Boot: time.Minute, Rate: 1},
			Motion: autopilot.Motion{Height: 7, PositionValid: true, VelocityValid: true, HeightValid: true},
		},
	}
}

// engaged returns a stand on which the pilot has switched to the guided mode.
func engaged(t testing.TB, firmware autopilot.Firmware, edits ...func(*mission.Mission)) *stand {
	s := newStand(t, firmware, Options{}, edits...)
	s.run(2 * time.Second)
	s.setMode("GUIDED")
	s.run(time.Second)
	return s
}

func (s *stand) setMode(mode string) {
	s.vehicle.Mode, s.vehicle.Guided, s.vehicle.GuidedPending = mode, mode == "GUIDED", false
}

// run returns how many of its steps sent a setpoint, and how many asked for a mode.
func (s *stand) run(span time.Duration) (setpoints, requests int) {
	level := r3.Rotation{Real: 1}
	for range span / tick {
		s.now += tick
		in := Input{Now: s.now, Stop: s.stop}
		if !s.silent {
			boot := s.vehicle.Clock.BootAt(s.now)
			s.vehicle.Heard, s.vehicle.ModeHeard, s.vehicle.Motion.Boot = s.now, s.now, boot
			in.Attitudes = []autopilot.Attitude{{Boot: boot, BodyToNED: level}}
		}
		if in.Vehicle = s.vehicle; !s.dark && s.now%(2*tick) == 0 {
			in.Frame = &Frame{Exposure: s.now - 3*tick, Arrival: s.now}
			for id, b := range s.beacons {
				sighting := bearings.Sighting{ID: id}
				for c, corner := range [4]r3.Vec{{X: 0.2, Y: -0.2}, {X: 0.2, Y: 0.2}, {X: -0.2, Y: 0.2}, {X: -0.2, Y: -0.2}} {
					sighting.Corners[c], _ = s.camera.Pixel(r3.Add(b, corner), level)
				}
				if !s.covered {
					in.Frame.Sightings = append(in.Frame.Sightings, sighting)
				}
			}
		}
		if s.edit != nil {
			s.edit(&in)
		}
		s.last = s.pipeline.Step(in)
		for _, event := range s.last.Events {
			s.said = append(s.said, event.Text)
		}
		if s.last.Setpoint.Kind != "" {
			setpoints++
		}
		if s.last.Request != "" {
			requests++
		}
	}
	return setpoints, requests
}

func (s *stand) want(state State, reason string) {
	s.t.Helper()
	if s.last.State != state || !strings.Contains(s.last.Reason, reason) {
		s.t.Fatalf("at %v weber is %s (%s), not %s (%s); it said %q", s.now, s.last.State, s.last.Reason, state, reason, s.said)
	}
}

func (s *stand) wantSaid(text string) {
	s.t.Helper()
	if !strings.Contains(strings.Join(s.said, "\n"), text) {
		s.t.Errorf("weber never said %q, only %q", text, s.said)
	}
}

// wantQuiet runs for a while, in which nothing may be commanded.
func (s *stand) wantQuiet(span time.Duration) {
	s.t.Helper()
	if setpoints, requests := s.run(span); setpoints+requests > 0 {
		s.t.Fatalf("%d setpoints and %d mode requests were sent; weber said %q", setpoints, requests, s.said)
	}
}

func onBoth(t *testing.T, test func(*testing.T, autopilot.Firmware)) {
	for _, firmware := range []autopilot.Firmware{autopilot.PX4, autopilot.ArduPilot} {
		t.Run(string(firmware), func(t *testing.T) { test(t, firmware) })
	}
}
