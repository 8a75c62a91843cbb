package align

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/record/logsummary"
	"github.com/weber/weber/internal/testenv"
	"github.com/weber/weber/recordings"
)

// flight gives the vehicle's attitude and position at a time in seconds.
type flight func(t float64) (r3.Rotation, r3.Vec)

func tilted(roll, pitch, yaw float64) r3.Rotation {
	about := func(angle float64, axis r3.Vec) quat.Number { return quat.Number(r3.NewRotation(angle, axis)) }
	return r3.Rotation(quat.Mul(about(yaw, r3.Vec{Z: 1}), quat.Mul(about(pitch, r3.Vec{Y: 1}), about(roll, r3.Vec{X: 1}))))
}

// swaying tilts by a sum of sines of these angular frequencies, and accelerates as a multicopter then must.
func swaying(amplitude float64, frequencies ...float64) flight {
	return func(t float64) (r3.Rotation, r3.Vec) {
		var roll, pitch float64
		position := r3.Vec{Z: -8}
		for i, w := range frequencies {
			r, p := amplitude*math.Sin(w*t+float64(i)), amplitude*math.Sin(1.5*w*t)
			roll, pitch = roll+r, pitch+p
			position.X, position.Y = position.X+9.8*p/(2.25*w*w), position.Y-9.8*r/(w*w)
		}
		return tilted(roll, pitch, 0), position
	}
}

var lively = swaying(0.03, 1.37, 2.93, 4.61, 7.19)

func downward(t *testing.T, top string) bearings.Camera {
	t.Helper()
	mount, err := calib.NewMount("down", top)
	if err != nil {
		t.Fatal(err)
	}
	return bearings.Camera{Mount: mount, Lens: calib.Lens{Model: calib.PlumbBob, Width: 1280, Height: 720,
		Fx: 700, Fy: 700, Cx: 640, Cy: 360, Distortion: make([]float64, 5)}}
}

// film sees the beacons at 30 frames a second, with 0.1 px of noise on each corner, from time 0 of the video on.
func film(f flight, camera bearings.Camera, start, seconds float64, beacons ...r3.Vec) (clip []Frame) {
	random := rand.New(rand.NewPCG(1, uint64(start)))
	for i := range int(seconds * 30) {
		frame := Frame{Time: time.Duration(i) * time.Second / 30}
		bodyToNED, position := f(start + frame.Time.Seconds())
		for id, beacon := range beacons {
			s, visible := bearings.Sighting{ID: id}, true
			for c, corner := range [4]r3.Vec{{X: 0.2, Y: -0.2}, {X: 0.2, Y: 0.2}, {X: -0.2, Y: 0.2}, {X: -0.2, Y: -0.2}} {
				px, ok := camera.Pixel(r3.Sub(r3.Add(beacon, corner), position), bodyToNED)
				s.Corners[c] = r2.Vec{X: px.X + 0.1*random.NormFloat64(), Y: px.Y + 0.1*random.NormFloat64()}
				visible = visible && ok && px.X > 0 && px.X < 1280 && px.Y > 0 && px.Y < 720
			}
			if visible {
				frame.Sightings = append(frame.Sightings, s)
			}
		}
		clip = append(clip, frame)
	}
	return clip
}

var triangle = []r3.Vec{{X: 1.5}, {X: -1, Y: 1.5}, {X: -1, Y: -1.5}}

// logged has a run at 50 Hz for each flight, from and to those seconds.
func logged(from, to int, runs ...flight) Attitudes {
	return func(each func(int, time.Duration, r3.Rotation)) error {
		for run, f := range runs {
			for boot := time.Duration(from) * time.Second; boot <= time.Duration(to)*time.Second; boot += 20 * time.Millisecond {
				bodyToNED, _ := f(boot.Seconds())
				each(run, boot, bodyToNED)
			}
		}
		return nil
	}
}

func TestFindsTheStart(t *testing.T) {
	const start = 21.2345
	camera := downward(t, "left")
	clip := film(lively, camera, start, 8, triangle...)
	overConvoy := func(t float64) (r3.Rotation, r3.Vec) {
		bodyToNED, position := lively(t)
		return bodyToNED, r3.Add(position, r3.Vec{X: 0.4 * (t - start - 4), Y: math.Sin(t / 2)})
	}
	haunted := film(lively, camera, start, 8, triangle...)
	for i := 0; i < len(haunted); i += 23 {
		haunted[i].Sightings[0].Corners = haunted[i].Sightings[1].Corners
	}
	for name, c := range map[string]struct {
		clip []Frame
		log  Attitudes
		run  int
	}{
		"within the log":       {clip, logged(10, 40, lively), 0},
		"a later clip":         {clip[90:], logged(10, 40, lively), 0},
		"begun before the log": {clip, logged(25, 40, lively), 0},
		"ended after the log":  {clip, logged(10, 26, lively), 0},
		"after a reboot":       {clip, logged(15, 35, swaying(0.03, 1.9, 3.7, 6.1), lively), 1},
		"one marker":           {film(lively, camera, start, 8, r3.Vec{}), logged(10, 40, lively), 0},
		"moving beacons":       {film(overConvoy, camera, start, 8, triangle...), logged(10, 40, lively), 0},
		"false sightings":      {haunted, logged(10, 40, lively), 0},
		"five frames a second": {slices.DeleteFunc(slices.Clone(clip), func(f Frame) bool { return (f.Time*30+15)/time.Second%6 != 0 }), logged(10, 40, lively), 0},
	} {
		match, err := Find(c.clip, camera, c.log)
		if miss := match.Start.Seconds() - start; err != nil || match.Run != c.run || math.Abs(miss) > 0.003 {
			t.Errorf("%s: got %+v, %v", name, match, err)
		}
	}
}

func TestSaysWhyItCannotTell(t *testing.T) {
	camera := downward(t, "forward")
	calm, even := swaying(0.0001, 1.37, 2.93), swaying(0.08, 4)
	for name, c := range map[string]struct {
		clip []Frame
		log  Attitudes
		want Cause
	}{
		"no frames":      {nil, logged(10, 30, lively), NoMarkers},
		"no markers":     {film(lively, camera, 20, 8), logged(10, 30, lively), NoMarkers},
		"a calm hover":   {film(calm, camera, 20, 8, triangle...), logged(10, 30, calm), TooSlight},
		"one second":     {film(lively, camera, 20, 1, triangle...), logged(10, 30, lively), TooSlight},
		"another flight": {film(lively, camera, 20, 8, triangle...), logged(10, 30, swaying(0.03, 1.9, 3.7, 6.1)), Mismatch},
		"another mount":  {film(lively, downward(t, "left"), 20, 8, triangle...), logged(10, 30, lively), Mismatch},
		"even rocking":   {film(even, camera, 20, 8, triangle...), logged(10, 30, even), Ambiguous},
	} {
		var failure NoMatch
		if match, err := Find(c.clip, camera, c.log); !errors.As(err, &failure) || failure.Cause != c.want {
			t.Errorf("%s: got %+v, %v", name, match, err)
		}
	}
}

// flown returns a log's attitudes, and its flight 4 m higher.
func flown(t *testing.T, path string) (flight, []recordings.Sample) {
	t.Helper()
	samples := map[recordings.Kind][]recordings.Sample{}
	if _, err := logsummary.Walk(t.Context(), path, 0, func(s recordings.Sample) error {
		samples[s.Kind] = append(samples[s.Kind], s)
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	around := func(kind recordings.Kind, t float64) (a, b recordings.Sample, share float64) {
		list := samples[kind]
		i, _ := slices.BinarySearchFunc(list, t, func(s recordings.Sample, t float64) int { return int(math.Copysign(1, s.Boot.Seconds()-t)) })
		a, b = list[min(max(i, 1), len(list)-1)-1], list[min(max(i, 1), len(list)-1)]
		return a, b, (t - a.Boot.Seconds()) / (b.Boot - a.Boot).Seconds()
	}
	return func(t float64) (r3.Rotation, r3.Vec) {
		var history bearings.History
		a, b, _ := around(recordings.Attitude, t)
		history.Add(a.Boot, a.BodyToNED)
		history.Add(b.Boot, b.BodyToNED)
		bodyToNED, _ := history.At(time.Duration(t * float64(time.Second)))
		a, b, share := around(recordings.Motion, t)
		return bodyToNED, r3.Add(r3.Add(r3.Scale(1-share, a.Motion.PositionNED), r3.Scale(share, b.Motion.PositionNED)), r3.Vec{Z: -4})
	}, samples[recordings.Attitude]
}

// TestClipsOfAutopilotsFlights films each flight as its telemetry tells it, and looks for every clip
// in the flight's own logs, where it may be found, and in another flight's, where it must not be.
func TestClipsOfAutopilotsFlights(t *testing.T) {
	testenv.Long(t)
	camera := downward(t, "forward")
	for _, c := range []struct {
		filmed, log string
		same        bool
	}{
		{"hexagon/flight.tlog", "hexagon/flight.tlog", true},
		{"steps/px4.tlog", "steps/px4.ulg", true},
		{"steps/arducopter.tlog", "steps/arducopter.BIN", true},
		{"hexagon/flight.tlog", "steps/px4.ulg", false},
		{"steps/px4.tlog", "steps/arducopter.BIN", false},
		{"steps/arducopter.tlog", "steps/px4.ulg", false},
	} {
		f, telemetry := flown(t, testenv.Shared(t, "flights", c.filmed))
		_, attitudes := flown(t, testenv.Shared(t, "flights", c.log))
		log := func(each func(int, time.Duration, r3.Rotation)) error {
			for _, s := range attitudes {
				each(s.Run, s.Boot, s.BodyToNED)
			}
			return nil
		}
		for _, seconds := range []float64{5, 20} {
			found, worst, failures := 0, 0.0, map[Cause]int{}
			for start := telemetry[0].Boot.Seconds() + 1.0123; start+seconds < telemetry[len(telemetry)-1].Boot.Seconds(); start += 4 {
				_, middle := f(start + seconds/2)
				beacons := slices.Clone(triangle)
				for i := range beacons {
					beacons[i] = r3.Add(beacons[i], r3.Vec{X: middle.X, Y: middle.Y})
				}
				var failure NoMatch
				match, err := Find(film(f, camera, start, seconds, beacons...), camera, log)
				if errors.As(err, &failure) {
					failures[failure.Cause]++
					continue
				}
				miss := math.Abs(match.Start.Seconds() - start)
				if found, worst = found+1, max(worst, miss); miss > 0.02 || !c.same {
					t.Errorf("%v s of %s from %.3f s are placed in %s at %+v", seconds, c.filmed, start, c.log, match)
				}
			}
			t.Logf("%v s clips of %s in %s: %d placed, the worst %.1f ms off; failures by cause %v", seconds, c.filmed, c.log, found, 1000*worst, failures)
			if c.same && found == 0 {
				t.Error("no clip was placed")
			}
		}
	}
}
