package logreplay

import (
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/record/logsummary"
)

// rolling rolls by 10 degrees once a second while it turns.
func rolling(boot time.Duration) r3.Rotation {
	t := boot.Seconds()
	return r3.Rotation(quat.Mul(quat.Number(r3.NewRotation(t, r3.Vec{Z: 1})), quat.Number(r3.NewRotation(0.1745*math.Sin(2*math.Pi*t), r3.Vec{X: 1}))))
}

func degreesOff(a autopilot.Attitude) float64 {
	d := quat.Mul(quat.Conj(quat.Number(rolling(a.Boot))), quat.Number(a.BodyToNED))
	return 2 * r3.Norm(r3.Vec{X: d.Imag, Y: d.Jmag, Z: d.Kmag}) * 180 / math.Pi
}

func smoothed(times []time.Duration) (out []autopilot.Attitude) {
	s := smoother{widest: 400 * time.Millisecond, emit: func(a autopilot.Attitude) { out = append(out, a) }}
	for i, boot := range times {
		sign := float64(1 - i%2*2) // Both signs stand for the same rotation.
		s.add(autopilot.Attitude{Boot: boot, BodyToNED: r3.Rotation(quat.Scale(sign, quat.Number(rolling(boot))))})
	}
	s.flush()
	return out
}

func TestTheCubicIsCloserThanTheStepFunctionsInterpolation(t *testing.T) {
	var times []time.Duration
	var history bearings.History
	for boot := time.Duration(0); boot <= 3*time.Second; boot += 100 * time.Millisecond {
		times = append(times, boot)
		history.Add(boot, rolling(boot))
	}
	var cubic, straight float64
	out := smoothed(times)
	for _, a := range out {
		cubic += math.Pow(degreesOff(a), 2)
		a.BodyToNED, _ = history.At(a.Boot)
		straight += math.Pow(degreesOff(a), 2)
	}
	cubic, straight = math.Sqrt(cubic/float64(len(out))), math.Sqrt(straight/float64(len(out)))
	t.Logf("at 10 Hz: %.3f° RMS along the cubic, %.3f° straight", cubic, straight)
	if !(cubic < straight/4) {
		t.Error("want under a quarter of the error")
	}
}

func TestSmoothingKeepsEverySampleAndEveryWideGap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		times := []time.Duration{0}
		for _, ms := range rapid.SliceOfN(rapid.IntRange(1, 600), 0, 8).Draw(t, "gaps") {
			times = append(times, times[len(times)-1]+time.Duration(ms)*time.Millisecond)
		}
		out, next := smoothed(times), 0
		for i, a := range out {
			if a.Boot == times[next] {
				if next++; degreesOff(a) > 1e-9 {
					t.Fatalf("the sample at %v was changed", a.Boot)
				}
			} else if times[next]-times[next-1] > 400*time.Millisecond {
				t.Fatalf("the wide gap before %v was filled", times[next])
			}
			if i > 0 {
				if step := a.Boot - out[i-1].Boot; step <= 0 || step > fineGap && step <= 400*time.Millisecond {
					t.Fatalf("a step of %v is left", step)
				}
			}
		}
		if next != len(times) {
			t.Fatalf("%d of %d samples came through", next, len(times))
		}
	})
}

func TestWidestGapFollowsASlowLog(t *testing.T) {
	for attitudes, want := range map[int]time.Duration{5001: 400 * time.Millisecond, 401: 625 * time.Millisecond, 2: 1200 * time.Millisecond} {
		if got := widestGap(logsummary.Run{Last: 100 * time.Second, Attitudes: attitudes}); got != want {
			t.Errorf("%d attitudes in 100 s: got %v, want %v", attitudes, got, want)
		}
	}
}
