package vehicle

import (
	"math"
	"slices"
	"testing"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
)

func TestZeroAccelerationInWind(t *testing.T) {
	for firmware, want := range map[autopilot.Firmware]float64{autopilot.PX4: 2, autopilot.ArduPilot: 0} {
		r := newRig(t, Config{Firmware: firmware, Drag: 1, WindNED: r3.Vec{X: 2}})
		r.engage()
		r.run(8, r.command(accelMask, r3.Vec{}))
		within(t, string(firmware)+"'s drift", r.body.velocity.X, want-0.05, want+0.05)
	}
}

func TestArduCopterFollowsItsLastSetpoint(t *testing.T) {
	for _, c := range []struct {
		name             string
		mask             common.POSITION_TARGET_TYPEMASK
		seconds, timeout float64
		low, high        float64
	}{
		{"1 m/s", velocityMask, 5, 3, 3.3, 4.1},
		{"1 m/s²", accelMask, 1, 3, 11, 13.5},
		{"1 m/s² with a short timeout", accelMask, 1, 0.5, 1, 2.5},
	} {
		r := newRig(t, Config{Firmware: autopilot.ArduPilot, Drag: 0.35, Parameters: map[string]float64{"GUID_TIMEOUT": c.timeout}})
		r.engage()
		r.run(c.seconds, r.command(c.mask, r3.Vec{X: 1}))
		from := r.body.position.X
		r.run(10)
		within(t, "the run after "+c.name, r.body.position.X-from, c.low, c.high)
		r.wantMode(Guided)
	}
}

func TestMasks(t *testing.T) {
	type masks []common.POSITION_TARGET_TYPEMASK
	for _, c := range []struct {
		firmware          autopilot.Firmware
		followed, ignored masks
	}{
		{autopilot.PX4, masks{0x05C7, 0x0C3F, 0x0DE3, 0x09E3, 0x0D1F, 0x093B, 0x0D23}, masks{0x0DE7, 0x0DD7}},
		{autopilot.ArduPilot, masks{0xDC7, 0x9C7, 0x5C7, 0xC3F, 0x83F, 0xC07}, masks{0xDE3, 0xD1F}},
	} {
		for _, mask := range slices.Concat(c.followed, c.ignored) {
			r := newRig(t, Config{Firmware: c.firmware})
			r.engage()
			r.run(1.5, r.command(mask, r3.Vec{X: 1}))
			if moved := r.body.velocity.X > 0.5; moved != slices.Contains(c.followed, mask) {
				t.Errorf("%s with mask %#x flies at %.2f m/s", c.firmware, uint16(mask), r.body.velocity.X)
			}
		}
	}
}

func TestArduCopterTurnsTowardTravelUnlessToldNotTo(t *testing.T) {
	for mask, want := range map[common.POSITION_TARGET_TYPEMASK]float64{0xDC7: math.Pi / 2, 0x5C7: 0} {
		r := newRig(t, Config{Firmware: autopilot.ArduPilot})
		r.engage()
		r.run(5, r.command(mask, r3.Vec{Y: 1}))
		within(t, "the heading", r.body.yaw, want-0.05, want+0.05)
	}
}

func TestPX4AcceptsOffboardWithoutEnteringIt(t *testing.T) {
	r := newRig(t, Config{Firmware: autopilot.PX4})
	r.send(&common.MessageCommandLong{TargetSystem: 1, Command: common.MAV_CMD_DO_SET_MODE, Param1: 1, Param2: 6})
	acks := all[*common.MessageCommandAck](r)
	if len(acks) != 1 || acks[0].Result != common.MAV_RESULT_ACCEPTED {
		t.Errorf("the answers are %v, want one that accepts", acks)
	}
	r.wantMode(Position)
}

func TestPX4ReturnsToOffboardByItself(t *testing.T) {
	r := newRig(t, Config{Firmware: autopilot.PX4})
	r.send(&common.MessageCommandLong{TargetSystem: 1, Command: common.MAV_CMD_SET_MESSAGE_INTERVAL, Param1: 436, Param2: 20000})
	r.engage()
	r.run(0.9)
	r.wantMode(Guided)
	r.run(0.3)
	r.wantMode(Position)
	modes := all[*common.MessageCurrentMode](r)
	if *modes[len(modes)-1] != (common.MessageCurrentMode{CustomMode: 3 << 16, IntendedCustomMode: 6 << 16}) {
		t.Errorf("CURRENT_MODE is %+v, want POSCTL in place of OFFBOARD", modes[len(modes)-1])
	}
	r.run(0.2, r.command(velocityMask, r3.Vec{}))
	r.wantMode(Guided)

	r.Switch(Position)
	r.run(2, r.command(velocityMask, r3.Vec{X: 1}))
	r.wantMode(Position)
	within(t, "the speed after the pilot's switch", r3.Norm(r.body.velocity), 0, 0.01)
}

func TestPX4OffboardLoss(t *testing.T) {
	for want, config := range map[Mode]Config{
		Land: {NoRC: true},
		Hold: {Parameters: map[string]float64{"COM_OBL_RC_ACT": 5}},
	} {
		config.Firmware = autopilot.PX4
		r := newRig(t, config)
		r.engage()
		r.run(3)
		r.wantMode(want)
		if sinking := r.body.velocity.Z > 0.5; sinking != (want == Land) {
			t.Errorf("in %s it sinks at %.2f m/s", want, r.body.velocity.Z)
		}
	}
}

func TestSticksOverrideOffboardOnlyIfSetTo(t *testing.T) {
	for override, want := range map[float64]Mode{1: Guided, 3: Position} {
		r := newRig(t, Config{Firmware: autopilot.PX4, Parameters: map[string]float64{"COM_RC_OVERRIDE": override}})
		r.engage()
		r.FlyTo(r3.Vec{X: 5, Z: -20})
		r.wantMode(want)
	}
}

func TestArduCopterStreamsOnlyWhenAsked(t *testing.T) {
	r := newRig(t, Config{Firmware: autopilot.ArduPilot})
	r.run(2)
	within(t, "the count unasked", float64(len(all[*common.MessageAttitudeQuaternion](r))), 0, 0)
	r.send(&common.MessageCommandLong{TargetSystem: 1, Command: common.MAV_CMD_SET_MESSAGE_INTERVAL, Param1: 31, Param2: 10000})
	r.run(2)
	within(t, "the count at 100 Hz", float64(len(all[*common.MessageAttitudeQuaternion](r))), 199, 201)
}

func TestParameters(t *testing.T) {
	r := newRig(t, Config{Firmware: autopilot.ArduPilot})
	r.send(&common.MessageParamRequestRead{TargetSystem: 1, ParamId: "GUID_TIMEOUT", ParamIndex: -1})
	within(t, "GUID_TIMEOUT", float64(all[*common.MessageParamValue](r)[0].ParamValue), 3, 3)

	r = newRig(t, Config{Firmware: autopilot.PX4})
	r.send(&common.MessageParamSet{TargetSystem: 1, ParamId: "EKF2_EV_CTRL", ParamValue: math.Float32frombits(4)})
	within(t, "EKF2_EV_CTRL", r.params.get("EKF2_EV_CTRL"), 4, 4)
	within(t, "its echo's bytes", float64(math.Float32bits(all[*common.MessageParamValue](r)[0].ParamValue)), 4, 4)
}

func TestPilotTakesOffAndAutopilotLands(t *testing.T) {
	for _, firmware := range bothFirmwares {
		r := newRig(t, Config{Firmware: firmware, PositionNED: r3.Vec{X: 1}, Drag: 0.3, WindNED: r3.Vec{Y: 3}, VelocityError: 0.05})
		goal := r3.Vec{X: 2, Z: -4}
		r.FlyTo(goal)
		r.run(8)
		within(t, "the pilot's miss", r3.Norm(r3.Sub(r.body.position, goal)), 0, 0.02)
		r.Switch(Return)
		r.run(45)
		truth := r.Truth()
		if truth.InAir || truth.Armed || r3.Norm(r3.Sub(truth.PositionNED, originNED)) > 1 {
			t.Errorf("%s ended its return as %+v", firmware, truth)
		}
	}
}

func TestPX4MovesItsHomeAltitudeInFlight(t *testing.T) {
	r := newRig(t, Config{Firmware: autopilot.PX4, VelocityError: 0.3})
	r.run(20)
	var jump float64
	positions := all[*common.MessageGlobalPositionInt](r)
	for i := range positions[1:] {
		jump = max(jump, math.Abs(float64(positions[i+1].RelativeAlt-positions[i].RelativeAlt))/1000)
	}
	within(t, "the largest jump in the height above home", jump, 1, 1.5)
}
