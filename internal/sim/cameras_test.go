package sim_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/sim"
)

// wideTrial is four beacons 35 m apart, each in its own camera.
func wideTrial(t testing.TB, model string) *trial {
	tr := newTrial(t, "wide", model, guidance.Default)
	if tr.NoRender = !long(); !long() {
		tr.World.Duration = 24
	}
	return tr
}

// worstAfter is the greatest true error from a time on.
func (f *flown) worstAfter(t float64) (worst float64) {
	for _, s := range f.samples {
		if s.T >= t {
			worst = max(worst, s.Error)
		}
	}
	return worst
}

// timesSaid counts the events that begin with a text.
func (f *flown) timesSaid(text string) (n int) {
	for _, step := range f.steps {
		for _, e := range step.value.Output.Events {
			if strings.HasPrefix(e.Text, text) {
				n++
			}
		}
	}
	return n
}

func (f *flown) wantGuidedWithin(t *testing.T, from, metres float64) {
	t.Helper()
	stopped := slices.ContainsFunc(f.steps, func(s timed[flight.Step]) bool {
		return s.t >= from && s.value.Output.State != control.Guiding
	})
	if worst := f.worstAfter(from); stopped || !f.Kept || worst > metres {
		t.Errorf("from %g s: stopped %v, and %.3f m from the point at worst; want %g", from, stopped, worst, metres)
	}
}

// refusedInFlight counts the frames that were refused after guidance engaged.
func (f *flown) refusedInFlight() int {
	first := slices.IndexFunc(f.steps, func(s timed[flight.Step]) bool { return s.t >= 0 })
	return f.steps[len(f.steps)-1].value.Output.RefusedFrames - f.steps[first].value.Output.RefusedFrames
}

func TestCamerasHoldAWideGroupWhileOneIsLost(t *testing.T) {
	eachModel(t, func(t *testing.T, model string) {
		tr := wideTrial(t, model)
		tr.World.CamerasLost = map[int][][2]float64{2: {{14, 19}}}
		f := tr.fly(t)
		f.wantGuidedWithin(t, 12, 0.25)
		lost, back := f.timesSaid("camera back: no frames"), f.timesSaid("camera back: frames are coming again")
		if lost != 1 || back != 1 || f.timesSaid("camera ") != 2 {
			t.Errorf("the camera was named %d times as lost and %d as back, want once each and no other", lost, back)
		}
		// Only the returning camera's first frames may come too late for their turn.
		if refused := f.refusedInFlight(); refused > 2 {
			t.Errorf("%d frames were refused", refused)
		}
	})
}

func TestCamerasOfAnyTimingAreAllUsed(t *testing.T) {
	for name, change := range map[string]func(i int, c *mission.Camera){
		"unlike rates and delays": func(i int, c *mission.Camera) {
			c.FPS, c.Delay = []float64{10, 60, 25, 15}[i], []time.Duration{250, 0, 40, 120}[i]*time.Millisecond
		},
		// At this rate the simulated shutters often fall in one tick.
		"shared exposures": func(_ int, c *mission.Camera) { c.FPS, c.Delay = 110, 50*time.Millisecond },
	} {
		t.Run(name, func(t *testing.T) {
			tr := wideTrial(t, "px4")
			tr.Mission, tr.NoRender, tr.World.Duration = tr.Mission.EachCamera(change), true, 18
			f := tr.fly(t)
			if f.wantGuidedWithin(t, 14, 0.25); f.refusedInFlight() > 0 {
				t.Errorf("%d frames were refused", f.refusedInFlight())
			}
		})
	}
}

func TestACameraThatLagsIsNamedAndHoldsUpNoOther(t *testing.T) {
	tr := wideTrial(t, "px4")
	tr.Faults = sim.Faults{{Kind: sim.StaleFrames, Camera: "left", From: 14, To: 19, Amount: 0.7}}
	f := tr.fly(t)
	if f.wantGuidedWithin(t, 12, 0.25); f.timesSaid("camera left: a frame") == 0 {
		t.Error("the camera was not named")
	}
}

func TestBeaconsPassBetweenCamerasThatDisagree(t *testing.T) {
	tr := wideTrial(t, "px4")
	tr.NoRender, tr.World.Duration = true, 40
	tr.World.BeaconRotation.YawRate.Constant = 0.06
	mount := tr.Mission.Camera.Mount.Turned(0, 0.5*math.Pi/180, 1*math.Pi/180)
	tr.Mount = &mount
	f := tr.fly(t)
	f.wantGuidedWithin(t, 12, 0.25)
	seenBy, jump := map[[2]int]bool{}, 0.0
	for i, step := range f.steps[1:] {
		if frame := step.value.Input.Frame; frame != nil {
			for _, s := range frame.Sightings {
				seenBy[[2]int{s.ID, frame.Camera}] = true
			}
		}
		if step.t > 12 {
			jump = max(jump, r3.Norm(r3.Sub(step.value.Output.OffsetNED, f.steps[i].value.Output.OffsetNED)))
		}
	}
	// The cameras differ by 0.35 m at a beacon.
	if len(seenBy) < 8 || jump > 0.05 {
		t.Errorf("%d pairs of a beacon and a camera, and the point jumped by %.3f m", len(seenBy), jump)
	}
}

func TestACameraThatFacesTheWrongWayKeepsGuidanceFromEngaging(t *testing.T) {
	tr := wideTrial(t, "ardupilot")
	mount := tr.Mission.OtherCameras[1].Mount
	tr.NoRender, tr.Mount, tr.World.Duration = true, &mount, 2
	f := tr.fly(t)
	steered := slices.ContainsFunc(f.steps, func(s timed[flight.Step]) bool { return s.value.Output.State.InControl() })
	if steered || !strings.Contains(f.Reason, "cameras front and back see beacon 3") {
		t.Errorf("steered %v, and said %q", steered, f.Reason)
	}
}

func TestThePapersSpaceSimulationsFlyThroughCameras(t *testing.T) {
	eachModel(t, func(t *testing.T, model string) {
		for name, law := range map[string]guidance.Name{"2a": "damped", "2b": "damped-adaptive", "2c": "damped-sliding"} {
			if !long() && (name != "2c" || model != "px4") {
				continue
			}
			tr := newTrial(t, "space/"+name, model, law)
			tr.NoRender = !long()
			if f := tr.fly(t); !f.Kept || f.RMSError > 0.15 {
				t.Errorf("%s: held %v, %.3f m RMS", name, f.Kept, f.RMSError)
			}
		}
	})
}

// The paper's own method in space: no one camera sees more than a few of the bearings that the law sums.
func TestALawOnBearingsFliesThroughSeveralCameras(t *testing.T) {
	eachModel(t, func(t *testing.T, model string) {
		tr := newTrial(t, "space/2b", model, guidance.DampedAdaptive)
		tr.Mission.Law.OnBearings, tr.World.Duration = true, 30
		tr.Mission = tr.Mission.EachCamera(func(i int, c *mission.Camera) { c.FPS = []float64{30, 15, 25, 20}[i] })
		f := tr.fly(t)
		if f.wantGuidedWithin(t, 24, 0.15); strings.Contains(f.story(), "height_above") {
			t.Error("height_above was advised, which means nothing in space")
		}
	})
}
