package monitor

import (
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/estimator"
)

// A vehicle rocks 7 m over a beacon, and from some time on its camera is turned by a quarter.
func TestTheMissionsMountIsBlamedOnlyIfItWasNeverSeenToBeRight(t *testing.T) {
	const frame, tilt, rate = 33 * time.Millisecond, 0.05, 4.0
	for turnedAt, want := range map[time.Duration]string{0: wrongMount, 6 * time.Second: newSwing, time.Hour: ""} {
		var guard mountGuard
		for at := frame; at < 20*time.Second && !guard.wrong; at += frame {
			pitch := tilt * math.Sin(rate*at.Seconds())
			bodyToNED := r3.NewRotation(pitch, r3.Vec{Y: 1})
			to := r3.Vec{X: -geom.Gravity * pitch / (rate * rate), Z: 7}
			if at >= turnedAt {
				to = r3.NewRotation(math.Pi/2, bodyToNED.Rotate(r3.Vec{Z: 1})).Rotate(to)
			}
			seen := []bearings.Measurement{{Observation: bearings.Observation{BearingNED: r3.Unit(to), Range: r3.Norm(to)}}}
			guard.watch(estimator.MeasuredFrame{Boot: at, BodyToNED: bodyToNED, Observations: seen}, 0, true)
			guard.age(frame.Seconds())
		}
		var got string
		if guard.wrong {
			got = guard.verdict()
		}
		if got != want {
			t.Errorf("for a camera turned from %v on, the verdict is %q", turnedAt, got)
		}
	}
}
