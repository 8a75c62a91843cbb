package mountfit

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/setup/bundle"
	"github.com/weber/weber/internal/testenv"
)

// rig is a vehicle that rocks and drifts about two metres from some markers.
type rig struct {
	lens        calib.Lens
	facing, top string
	markers     int
	lag         time.Duration
	// tilt gives the body's rotation vector at a time in seconds.
	tilt func(t float64) r3.Vec
	// wander is the amplitude of the autopilot's slow error of attitude.
	wander  float64
	seconds float64
	seed    uint64
}

func uneven(t float64) r3.Vec {
	return r3.Vec{X: 0.15*math.Sin(5.1*t) + 0.06*math.Sin(2.3*t), Y: 0.13*math.Sin(3.7*t+1) + 0.05*math.Sin(1.3*t), Z: 0.05 * math.Sin(t)}
}

func usual() rig {
	return rig{
		lens:   calib.Lens{Model: calib.PlumbBob, Width: 1280, Height: 720, Fx: 700, Fy: 700, Cx: 640, Cy: 360, Distortion: []float64{-0.2, 0.05, 0, 0}},
		facing: "down", top: "forward", markers: 3, lag: 87 * time.Millisecond, tilt: uneven, seconds: 12, seed: 1,
	}
}

func (r rig) record() (Recording, r3.Rotation) {
	random := rand.New(rand.NewPCG(r.seed, 0))
	mount, _ := calib.NewMount(r.facing, r.top)
	truth := mount.Turned(0.05, -0.08, 0.1).CameraToBody
	seconds := func(t float64) time.Duration { return time.Duration((100 + t) * float64(time.Second)) }
	rec := Recording{Lens: r.lens}
	var phases [6]float64
	for i := range phases {
		phases[i] = 7 * random.Float64()
	}
	for t := -2.0; t < r.seconds+2; t += 0.02 {
		drift := func(i int) float64 { return math.Sin((0.4+phases[i+3]/7)*t + phases[i]) }
		wrong := bundle.Exp(r3.Scale(r.wander, r3.Vec{X: drift(0), Y: drift(1), Z: drift(2)}))
		rec.Attitudes = append(rec.Attitudes, autopilot.Attitude{Boot: seconds(t), BodyToNED: geom.Compose(wrong, bundle.Exp(r.tilt(t)))})
	}
	for t := 0.0; t < r.seconds; t += 0.1 {
		position := r3.Vec{X: 0.2 * math.Sin(3.7*t), Y: 0.2 * math.Sin(5.1*t+0.5), Z: 0.1 * math.Sin(0.8*t)}
		view := bundle.Pose{Rotation: geom.Compose(bundle.Exp(r.tilt(t)), truth), Translation: position}.Inverse()
		frame := Frame{Boot: seconds(t) + r.lag}
		for id := range r.markers {
			sin, cos := math.Sincos(2.4 * float64(id))
			seen, whole := bearings.Sighting{ID: id}, true
			for k, corner := range square {
				point := r3.Vec{X: 0.9*cos + 0.2*corner.X, Y: 0.5*sin + 0.2*corner.Y, Z: 2 - 0.1*float64(id%3)}
				px, ok := r.lens.Project(view.Apply(mount.CameraToBody.Rotate(point)))
				seen.Corners[k] = r2.Add(px, r2.Vec{X: 0.2 * random.NormFloat64(), Y: 0.2 * random.NormFloat64()})
				whole = whole && ok && px.X > 0 && px.X < 1280 && px.Y > 0 && px.Y < 720
			}
			if whole {
				frame.Sightings = append(frame.Sightings, seen)
			}
		}
		rec.Frames = append(rec.Frames, frame)
	}
	return rec, truth
}

func mountError(got Result, truth r3.Rotation) r3.Vec {
	return bundle.Log(geom.Compose(got.CameraToBody, geom.Inverse(truth)))
}

func TestRecoversMountAndLag(t *testing.T) {
	for name, change := range map[string]func(*rig, *Recording){
		"usual": func(*rig, *Recording) {},
		"a forward fisheye on its side, stamped early": func(r *rig, rec *Recording) {
			r.lens.Model, r.lens.Distortion, r.facing, r.top, r.lag = calib.Equidistant, nil, "forward", "left", -640*time.Millisecond
			*rec, _ = r.record()
		},
		"an unknown start": func(r *rig, rec *Recording) {
			r.lag = -100 * time.Second
			*rec, _ = r.record()
			rec.Unaligned = true
		},
		"ghosts, repeats and a blackout": func(_ *rig, rec *Recording) {
			ghost := [4]r2.Vec{{X: 100, Y: 100}, {X: 150, Y: 100}, {X: 150, Y: 150}, {X: 100, Y: 150}}
			for i := range rec.Frames {
				switch seen := &rec.Frames[i].Sightings; {
				case i >= 50 && i < 62:
					*seen = nil
				case i%17 == 0:
					*seen = append(*seen, bearings.Sighting{ID: i % 40, Corners: ghost})
				case i%23 == 1:
					(*seen)[0].Corners = ghost
				}
			}
		},
	} {
		r := usual()
		rec, _ := r.record()
		change(&r, &rec)
		_, truth := r.record()
		got, err := Fit(rec)
		miss := r3.Norm(mountError(got, truth))
		if err != nil || got.Warnings != nil || miss > 0.3*degree || (got.Lag-r.lag).Abs() > 3*time.Millisecond {
			t.Errorf("%s: %.2f° off: %+v, %v", name, miss/degree, got, err)
		}
	}
}

func TestSaysWhenTheMotionWasNotEnough(t *testing.T) {
	for want, tilt := range map[string]func(float64) r3.Vec{
		"hardly turned": func(t float64) r3.Vec { return r3.Scale(0.005, uneven(t)) },
		"one axis only": func(t float64) r3.Vec { return r3.Vec{X: uneven(t).X, Y: uneven(t).X} },
		"not enough":    func(t float64) r3.Vec { return r3.Vec{X: 0.15 * math.Sin(4*t), Y: 0.15 * math.Cos(4*t)} },
	} {
		r := usual()
		r.tilt = tilt
		rec, _ := r.record()
		if got, err := Fit(rec); !errors.Is(err, ErrMotion) || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %+v, %v", want, got, err)
		}
	}
}

func TestRefusesWhatDoesNotBelongTogether(t *testing.T) {
	other, far := usual(), usual()
	other.tilt, far.lag = func(t float64) r3.Vec { return uneven(0.7*t + 40) }, time.Minute
	elsewhere, _ := other.record()
	late, _ := far.record()
	for want, change := range map[string]func(*Recording){
		"do not match":        func(rec *Recording) { rec.Attitudes = elsewhere.Attitudes },
		"--video-start":       func(rec *Recording) { rec.Frames = late.Frames },
		"seen in only 20":     func(rec *Recording) { rec.Frames = rec.Frames[:20] },
		"samples of attitude": func(rec *Recording) { rec.Attitudes = make([]autopilot.Attitude, 100) },
	} {
		rec, _ := usual().record()
		change(&rec)
		if got, err := Fit(rec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %+v, %v", want, got, err)
		}
	}
}

func TestUncertaintyIsHonest(t *testing.T) {
	testenv.Long(t)
	for _, c := range []struct {
		markers int
		wander  float64
	}{{6, 0}, {3, 0}, {2, 0}, {1, 0}, {3, degree}} {
		var angle, angleSigma, lag, lagSigma, count float64
		for seed := range uint64(20) {
			r := usual()
			r.markers, r.wander, r.seed, r.seconds = c.markers, c.wander, seed, 30
			rec, truth := r.record()
			if got, err := Fit(rec); err == nil {
				angle, angleSigma = angle+r3.Norm2(mountError(got, truth)), angleSigma+r3.Norm2(got.AngleSigma)
				lag, lagSigma = lag+math.Pow((got.Lag-r.lag).Seconds(), 2), lagSigma+math.Pow(got.LagSigma.Seconds(), 2)
				count++
			}
		}
		t.Logf("%d markers, wander %.0f°: %.0f of 20 accepted; mount off by %.3f° (stated %.3f°), lag by %.2f ms (stated %.2f)", c.markers, c.wander/degree, count,
			math.Sqrt(angle/count)/degree, math.Sqrt(angleSigma/count)/degree, 1000*math.Sqrt(lag/count), 1000*math.Sqrt(lagSigma/count))
		if angle > 1.5*1.5*angleSigma || lag > 1.5*1.5*lagSigma || c.markers > 1 && count < 20 {
			t.Errorf("%+v: refused, or the true error is over 1.5 times the stated one", c)
		}
	}
}
