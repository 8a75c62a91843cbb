package vehicle

import (
	"encoding/binary"
	"math"
	"os"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/base/wire"
	"github.com/weber/weber/internal/testenv"
)

// TestFollowsRealLogs gives the vehicle the setpoints of a real SITL flight, and compares the two flights.
// The logs hold estimates, whose own errors no model can follow: 0.3 m/s and 1° on PX4, 0.02 m/s and 0.2° on ArduCopter.
func TestFollowsRealLogs(t *testing.T) {
	for _, c := range []struct {
		log               string
		config            Config
		from, to          time.Duration
		speedRMS, tiltRMS float64
	}{
		{"px4.tlog", Config{Firmware: autopilot.PX4, Drag: 1}, 21 * time.Second, 74 * time.Second, 0.25, 2},
		{"arducopter.tlog", Config{Firmware: autopilot.ArduPilot, Drag: 0.35}, 55 * time.Second, 90 * time.Second, 0.05, 0.5},
	} {
		t.Run(c.log, func(t *testing.T) {
			log, err := os.ReadFile(testenv.Shared(t, "flights", "steps", c.log))
			if err != nil {
				t.Fatal(err)
			}
			r := newRig(t, c.config)
			r.engage()
			var speedMiss, tiltMiss meanSquare
			var lead time.Duration
			for start := binary.BigEndian.Uint64(log); len(log) > 8; {
				at := time.Duration(binary.BigEndian.Uint64(log)-start) * time.Microsecond
				frame, err := wire.Parse(log[8:])
				if err != nil {
					t.Fatal(err)
				}
				if log = log[8+len(frame.Bytes):]; at < c.from || at > c.to {
					continue
				}
				switch m := frame.Message().(type) {
				case *common.MessageSetPositionTargetLocalNed:
					m.Z = -20
					r.send(m)
				case *common.MessageLocalPositionNed:
					speedMiss.add(r3.Norm(geom.Horizontal(r3.Sub(vec(m.Vx, m.Vy, 0), r.body.velocity))))
				case *common.MessageAttitudeQuaternion:
					boot := time.Duration(m.TimeBootMs) * time.Millisecond
					if lead == 0 {
						lead = r.boot - boot
					}
					for r.boot < boot+lead {
						r.run(Tick.Seconds())
					}
					logged := r3.Rotation{Real: float64(m.Q1), Imag: float64(m.Q2), Jmag: float64(m.Q3), Kmag: float64(m.Q4)}
					down := r3.Vec{Z: 1}
					tiltMiss.add(r3.Norm(r3.Sub(logged.Rotate(down), r.Truth().BodyToNED.Rotate(down))) * 180 / math.Pi)
				}
			}
			t.Logf("velocity differs by %.3f m/s RMS, and tilt by %.2f°", speedMiss.root(), tiltMiss.root())
			within(t, "the velocity's RMS difference", speedMiss.root(), 0, c.speedRMS)
			within(t, "the tilt's RMS difference", tiltMiss.root(), 0, c.tiltRMS)
		})
	}
}

type meanSquare struct{ sum, count float64 }

func (m *meanSquare) add(x float64) { m.sum, m.count = m.sum+x*x, m.count+1 }
func (m *meanSquare) root() float64 { return math.Sqrt(m.sum / m.count) }

// rise follows a step for 8 s, and returns when the measure first reached each of the levels, and the peak tilt.
func (r *rig) rise(step func(), measure func() float64, levels ...float64) (times []float64, peakDeg float64) {
	start := r.boot
	r.run(8, step, func() {
		peakDeg = max(peakDeg, math.Atan(r3.Norm(r.body.lean)/geom.Gravity)*180/math.Pi)
		if len(times) < len(levels) && measure() >= levels[len(times)] {
			times = append(times, (r.boot - start).Seconds())
		}
	})
	if len(times) < len(levels) {
		r.t.Fatalf("the response never reached %g", levels[len(times)])
	}
	r.t.Logf("reached %v at %v s, with a peak tilt of %.1f°", levels, times, peakDeg)
	return times, peakDeg
}

// The expected figures are those measured on each autopilot's SITL.
func TestStepResponses(t *testing.T) {
	for _, c := range []struct {
		config                   Config
		velocity63, peak, tilt63 float64
	}{
		{Config{Firmware: autopilot.PX4, Drag: 1}, 1.0, 8.7, 0.27},
		{Config{Firmware: autopilot.ArduPilot, Drag: 0.35}, 0.28 + 0.41, 8.9, 0.24},
	} {
		t.Run(string(c.config.Firmware), func(t *testing.T) {
			r := newRig(t, c.config)
			r.engage()
			times, peak := r.rise(r.command(velocityMask, r3.Vec{X: 1}), func() float64 { return r.body.velocity.X }, 0.63)
			within(t, "the time to 63% of 1 m/s", times[0], 0.85*c.velocity63, 1.15*c.velocity63)
			within(t, "the peak tilt", peak, 0.85*c.peak, 1.15*c.peak)
			if r.px4 {
				// Against its drag the integrator is slow: the two logged steps stand at 0.90 and 0.92 m/s after 8 s.
				within(t, "the velocity after 8 s", r.body.velocity.X, 0.88, 0.94)
			}

			r = newRig(t, c.config)
			r.engage()
			times, _ = r.rise(r.command(accelMask, r3.Vec{Y: 1}), func() float64 { return r.body.lean.Y }, 0.63)
			within(t, "the time to 63% of 1 m/s²", times[0], 0.85*c.tilt63, 1.15*c.tilt63)
		})
	}
}
