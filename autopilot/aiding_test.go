package autopilot

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"
)

var facingEast = Odometry{
	Boot: 90 * time.Second, PositionNED: vec(1, 2, -7), VelocityNED: vec(0.5, 0, 0), BodyToNED: fromEuler(r3.Vec{Z: math.Pi / 2}),
	PositionSigma: vec(0.5, 0.25, 1), VelocitySigma: vec(0.25, 0.25, 0.25), Resets: 3,
}

func TestOdometryUsesTheFramesThatEachFirmwareAccepts(t *testing.T) {
	for firmware, want := range map[Firmware]struct {
		frame, child common.MAV_FRAME
		velocity     r3.Vec
	}{
		PX4:       {common.MAV_FRAME_LOCAL_NED, common.MAV_FRAME_LOCAL_NED, r3.Vec{X: 0.5}},
		ArduPilot: {common.MAV_FRAME_LOCAL_FRD, common.MAV_FRAME_BODY_FRD, r3.Vec{Y: -0.5}},
	} {
		b := flying(t, firmware)
		b.must(b.SendOdometry(0, facingEast))
		m := lastOf[*common.MessageOdometry](b)
		if m.FrameId != want.frame || m.ChildFrameId != want.child || r3.Norm(r3.Sub(vec(m.Vx, m.Vy, m.Vz), want.velocity)) > 1e-6 {
			t.Errorf("%s: frames and velocity of %+v", firmware, m)
		}
		if m.TimeUsec != 90e6 || m.ResetCounter != 3 || m.PoseCovariance[0] != 0.25 || m.PoseCovariance[6] != 0.0625 {
			t.Errorf("%s: time, resets and variances of %+v", firmware, m)
		}
	}
}

// aid runs an ArduPilot that agrees to every choice of sources, and returns the sets chosen.
func (b *bench) aid(span time.Duration, fix common.GPS_FIX_TYPE, odometry bool) (sets []float32) {
	b.run(span, func() {
		for _, m := range b.commands(setSourceSet) {
			sets = append(sets, m.Param1)
			b.say(&common.MessageCommandAck{Command: setSourceSet})
		}
		b.sent = nil
		b.say(&common.MessageGpsRawInt{FixType: fix}, &common.MessageParamValue{ParamId: "EK3_SRC2_POSXY", ParamValue: externalNavigation})
		if odometry {
			b.must(b.SendOdometry(b.at, facingEast))
		}
	})
	return sets
}

func TestArduPilotsSourcesFollowGPS(t *testing.T) {
	const good, lost = common.GPS_FIX_TYPE_3D_FIX, common.GPS_FIX_TYPE_NO_FIX
	b := flying(t, ArduPilot)
	for _, phase := range []struct {
		name     string
		span     time.Duration
		fix      common.GPS_FIX_TYPE
		odometry bool
		want     []float32
	}{
		{"no GPS and no odometry", time.Second, lost, false, nil},
		{"both", time.Second, good, true, []float32{1}},
		{"GPS fails", time.Second, lost, true, []float32{2}},
		{"GPS flickers", 5 * time.Second, good, true, nil},
		{"GPS fails again", time.Second, lost, true, nil},
		{"GPS is back for good", 11 * time.Second, good, true, []float32{1}},
		{"GPS fails once more", time.Second, lost, true, []float32{2}},
		{"GPS is all that is left", time.Second, good, false, []float32{1}},
	} {
		if got := b.aid(phase.span, phase.fix, phase.odometry); !slices.Equal(got, phase.want) {
			t.Errorf("%s: chose %v, want %v", phase.name, got, phase.want)
		}
	}
}

func TestArduPilotIsNotLeftOnOdometryThatHasGone(t *testing.T) {
	b := flying(t, ArduPilot)
	b.aid(time.Second, common.GPS_FIX_TYPE_NO_FIX, true)
	b.must(b.EndOdometry(b.at))
	if got := b.aid(time.Second, common.GPS_FIX_TYPE_NO_FIX, false); len(got) == 0 || slices.Max(got) != 1 {
		t.Errorf("the end of the odometry chose %v", got)
	}

	// A session that was killed could not do that, so the next one does.
	b = newBench(t, Options{Aiding: true})
	b.say(heartbeatOf(ArduPilot, apLoiter))
	if got := b.aid(2*time.Second, common.GPS_FIX_TYPE_3D_FIX, false); !slices.Equal(got, []float32{1}) {
		t.Errorf("a new session chose %v", got)
	}
}

func TestAnOriginIsMadeUpOnlyWhereThatIsNeededAndHarmless(t *testing.T) {
	for name, c := range map[string]struct {
		has        bool
		fieldLimit float32
		given      int
		warning    string
	}{
		"it has one":             {has: true},
		"it has none":            {given: 2, warning: "the map will be wrong"},
		"its compass would mind": {fieldLimit: 50, warning: "set EK3_MAG_EF_LIM to 0"},
	} {
		b := flying(t, ArduPilot)
		b.run(10*time.Second, func() {
			b.must(b.SendOdometry(b.at, facingEast))
			b.say(&common.MessageParamValue{ParamId: "EK3_MAG_EF_LIM", ParamValue: c.fieldLimit})
			if c.has && b.at == 100*ms || len(sentOf[*common.MessageSetGpsGlobalOrigin](b)) == 2 {
				b.say(&common.MessageGpsGlobalOrigin{Latitude: 1})
			}
		})
		given, told := len(sentOf[*common.MessageSetGpsGlobalOrigin](b)), strings.Join(b.told("origin"), "")
		if given != c.given || !strings.Contains(told, c.warning) || (told == "") != c.has {
			t.Errorf("%s: given %d times, told %q", name, given, told)
		}
	}
}

func TestArduPilotHearsOfOdometryBeforeItArms(t *testing.T) {
	for _, c := range []struct {
		options     Options
		armed, want bool
	}{
		{Options{Aiding: true}, false, true},
		{Options{Aiding: true}, true, false},
		{Options{Aiding: true, ReadOnly: true}, false, false},
		{Options{}, false, false},
	} {
		b, beat := newBench(t, c.options), heartbeatOf(ArduPilot, apLoiter)
		if !c.armed {
			beat.BaseMode = 0
		}
		b.run(time.Second, func() { b.say(beat) })
		sent := sentOf[*common.MessageOdometry](b)
		if (len(sent) >= 5) != c.want || slices.ContainsFunc(sent, func(m *common.MessageOdometry) bool { return !c.want || m.Quality != -1 }) {
			t.Errorf("%+v: %d messages, or one that claims an estimate", c, len(sent))
		}
	}
}

// "weber check" may tell the user to set the second source while a session runs.
func TestASecondSourceThatIsSetLaterIsUsed(t *testing.T) {
	b, source := flying(t, ArduPilot), float32(0)
	chosen := func(span time.Duration) (sets int) {
		b.run(span, func() {
			sets += len(b.commands(setSourceSet))
			reads := sentOf[*common.MessageParamRequestRead](b)
			b.sent = nil
			for _, m := range reads {
				b.say(&common.MessageParamValue{ParamId: m.ParamId, ParamValue: source})
			}
			b.say(&common.MessageGpsRawInt{FixType: common.GPS_FIX_TYPE_NO_FIX})
			b.must(b.SendOdometry(b.at, facingEast))
		})
		return sets
	}
	if sets := chosen(5 * time.Second); sets != 0 {
		t.Errorf("%d requests for a set that is not the odometry", sets)
	}
	source = externalNavigation
	if chosen(parameterRefresh+time.Second) == 0 {
		t.Error("the set was not chosen once it was the odometry")
	}
}
