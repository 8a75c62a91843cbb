package vehicle

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/geom"
)

func TestVelocityErrorHasItsSizeAndWandersSlowly(t *testing.T) {
	e := newEstimator(rand.New(rand.NewPCG(1, 0)), 0.3)
	var size, change meanSquare
	var last r3.Vec
	for boot := time.Duration(0); boot < 20*time.Minute; boot += 5 * Tick {
		e.step(boot, &airframe{}, aids{gps: true, coast: time.Second}, (5 * Tick).Seconds())
		if boot%time.Second == 0 {
			size.add(r3.Norm(geom.Horizontal(e.velocity)))
			change.add(r3.Norm(geom.Horizontal(r3.Sub(e.velocity, last))))
			last = e.velocity
		}
	}
	within(t, "the RMS error", size.root(), 0.27, 0.33)
	within(t, "its RMS change in a second", change.root(), 0.07, 0.15)
}

func TestUnaidedVehicleLeavesGuidedMode(t *testing.T) {
	for _, c := range []struct {
		firmware autopilot.Firmware
		after    float64
		mode     Mode
	}{{autopilot.PX4, 5, Altitude}, {autopilot.ArduPilot, 8, Land}} {
		r := newRig(t, Config{Firmware: c.firmware, VelocityError: 0.05})
		r.engage()
		r.SetGPS(false)
		still := r.command(velocityMask, r3.Vec{})
		r.run(c.after-0.3, still)
		r.wantMode(Guided)
		within(t, "the drift", r3.Norm(geom.Horizontal(r.body.position)), 0.2, 5)
		r.run(0.6, still)
		r.wantMode(c.mode)
		if r.Switch(Guided) {
			t.Errorf("%s took the guided mode with no position", c.firmware)
		}
	}
}

func TestOpticalFlowOutlastsGPS(t *testing.T) {
	for _, firmware := range bothFirmwares {
		r := newRig(t, Config{Firmware: firmware, VelocityError: 0.05, OpticalFlow: true})
		r.engage()
		r.SetGPS(false)
		r.run(12, r.command(velocityMask, r3.Vec{X: 1}))
		r.wantMode(Guided)
		within(t, "the speed", r.body.velocity.X, 0.8, 1.2)
		if r.estimatorFlags()&common.ESTIMATOR_POS_HORIZ_ABS != 0 {
			t.Errorf("%s claims a global position on optical flow", firmware)
		}
	}
}

// sendOdometry sends the exact motion, in a frame with an origin of its own.
func (r *rig) sendOdometry() {
	p, q := r.body.position, r.body.bodyToNED()
	v := geom.Inverse(q).Rotate(r.body.velocity)
	r.send(&common.MessageOdometry{
		TimeUsec: r.bootUs(), FrameId: common.MAV_FRAME_LOCAL_FRD, ChildFrameId: common.MAV_FRAME_BODY_FRD,
		X: float32(p.X + 30), Y: float32(p.Y), Z: float32(p.Z), Vx: float32(v.X), Vy: float32(v.Y), Vz: float32(v.Z),
		Q: [4]float32{float32(q.Real), float32(q.Imag), float32(q.Jmag), float32(q.Kmag)},
	})
}

func TestVisionStandsInForGPSOnlyIfSetUp(t *testing.T) {
	for firmware, parameters := range map[autopilot.Firmware]map[string]float64{
		autopilot.PX4:       {"EKF2_EV_CTRL": 5},
		autopilot.ArduPilot: {"VISO_TYPE": 1, "EK3_SRC1_POSXY": 6},
	} {
		config := Config{Firmware: firmware, VelocityError: 0.05, NoGPS: true}
		r := newRig(t, config)
		r.send(&common.MessageSetGpsGlobalOrigin{TargetSystem: 1})
		r.run(1, r.sendOdometry)
		if r.estimator.hasPosition {
			t.Errorf("%s fused vision with default parameters", firmware)
		}

		config.Parameters = parameters
		r = newRig(t, config)
		if r.run(1, r.sendOdometry); r.estimator.hasPosition != r.px4 {
			t.Errorf("with no origin, %s's position is valid: %v", firmware, r.estimator.hasPosition)
		}
		r.send(&common.MessageSetGpsGlobalOrigin{TargetSystem: 1})
		r.engage(r.sendOdometry)
		still := r.command(velocityMask, r3.Vec{})
		r.run(12, still, r.sendOdometry)
		r.wantMode(Guided)
		within(t, "the aided drift", r3.Norm(geom.Horizontal(r.body.position)), 0, 0.3)
		if r.run(9, still); r.Truth().Mode == Guided {
			t.Errorf("%s stayed in the guided mode after the odometry stopped", firmware)
		}
	}
}
