package autopilot

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/testenv"
)

func TestAYawResetDoesNotTurnTheVehicle(t *testing.T) {
	const rate, step = 3, -0.6 // a turn that is faster than the gate, and must not count
	b := flying(t, PX4)
	b.say(heartbeatOf(PX4, px4Offboard))
	b.must(b.Send(0, Setpoint{Kind: Velocity}))
	b.run(600*ms, func() {
		yaw := rate * float32(b.at.Seconds())
		if b.at >= 300*ms {
			yaw += step
		}
		m := attitudeAt(time.Minute+b.at, yaw)
		m.Yawspeed = rate
		b.say(m)
	})
	b.must(b.Send(b.at, Setpoint{Kind: Velocity}))
	resets, held := b.YawResets(), float64(lastOf[*target](b).Yaw)
	if math.Abs(resets-step) > 1e-4 || math.Abs(held-step) > 1e-4 {
		t.Errorf("resets of %v, holding %v", resets, held)
	}
	for _, a := range b.Attitudes() {
		if want := step + rate*(a.Boot-time.Minute).Seconds(); math.Abs(heading(a.BodyToNED)-want) > 1e-4 {
			t.Errorf("the heading at %v is %v, want %v", a.Boot, heading(a.BodyToNED), want)
		}
	}
	if len(b.told("heading by -34°")) != 1 {
		t.Error("nothing was said")
	}
}

func TestMotionIsContinuousAcrossAReset(t *testing.T) {
	velocity := r3.Vec{X: 12, Z: -2}
	for name, c := range map[string]struct {
		firmware Firmware
		local    bool
	}{"PX4": {PX4, true}, "ArduPilot": {ArduPilot, true}, "ArduPilot with only a height": {ArduPilot, false}} {
		b := flying(t, c.firmware)
		b.run(2*time.Second, func() {
			truth := r3.Add(r3.Vec{Z: -5}, r3.Scale(b.at.Seconds(), velocity))
			p, boot := truth, uint32((time.Minute + b.at).Milliseconds())
			if b.at >= time.Second {
				p = r3.Add(p, r3.Vec{Y: 4, Z: 1.5})
			}
			b.say(&common.MessageGlobalPositionInt{TimeBootMs: boot, Alt: 5e5, RelativeAlt: int32(-1000 * p.Z), Vz: -200})
			if c.local {
				b.say(&common.MessageLocalPositionNed{
					TimeBootMs: boot, X: float32(p.X), Y: float32(p.Y), Z: float32(p.Z), Vx: 12, Vz: -2,
				})
			}
			m := b.State().Motion
			if math.Abs(m.Height+truth.Z) > 0.01 || c.local && r3.Norm(r3.Sub(m.PositionNED, truth)) > 0.01 {
				t.Fatalf("%s at %v: %+v, want %v", name, b.at, m, truth)
			}
		})
	}
}

func TestOdometryStartsInTheAutopilotsFrameAndNeverChasesIt(t *testing.T) {
	b := flying(t, ArduPilot)
	jumpTo := func(north float32) {
		b.at += 20 * ms
		b.say(&common.MessageLocalPositionNed{TimeBootMs: uint32((time.Minute + b.at).Milliseconds()), X: north})
	}
	jumpTo(0)
	for _, north := range []float32{3, 7} {
		jumpTo(north)
		b.must(b.SendOdometry(b.at, Odometry{PositionNED: b.State().Motion.PositionNED, BodyToNED: r3.Rotation{Real: 1}}))
		if got := lastOf[*common.MessageOdometry](b).X; got != 3 {
			t.Errorf("with the autopilot at %v m, the odometry is at %v m", north, got)
		}
	}
}

// PX4's own log of its flight has one reset in the air, of its heading at 12.2 s.
func TestResetsInRealFlights(t *testing.T) {
	for name, want := range map[string][]time.Duration{
		"flights/steps/px4.tlog":            {12 * time.Second},
		"flights/steps/arducopter.tlog":     nil,
		"flights/hexagon/flight.tlog":       nil,
		"real/logs/tlog/copter_flight.tlog": nil,
	} {
		log, err := os.ReadFile(testenv.Shared(t, filepath.FromSlash(name)))
		check(t, err)
		b, samples := newBench(t, Options{}), 0
		var found []time.Duration
		// The log's own stamps are noise between the frames.
		for chunk := range slices.Chunk(log, 256) {
			b.at += ms
			b.resetWarning = timer{}
			b.Receive(b.at, chunk)
			samples += len(b.Attitudes())
			for _, text := range b.told("reset its") {
				t.Log(name, b.telemetry.attitude.Boot, text)
				found = append(found, b.telemetry.attitude.Boot.Truncate(time.Second))
			}
		}
		if samples < 500 || !slices.Equal(found, want) {
			t.Errorf("%s: resets at %v among %d attitudes, want %v", name, found, samples, want)
		}
	}
}
