package flight

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/wire"
	"github.com/weber/weber/internal/mission"
)

func TestAbortGivesTheGimbalBack(t *testing.T) {
	var sent bytes.Buffer
	l, err := NewLoop(mission.Mission{}, &sent, Options{})
	if err != nil {
		t.Fatal(err)
	}
	l.Session().Gimbal()
	vehicle := wire.Encoder{System: 1, Component: 1}
	for _, m := range []message.Message{
		&common.MessageHeartbeat{Type: common.MAV_TYPE_QUADROTOR, Autopilot: common.MAV_AUTOPILOT_PX4},
		&common.MessageGimbalManagerInformation{CapFlags: common.GIMBAL_MANAGER_CAP_FLAGS_HAS_PITCH_AXIS},
	} {
		l.Receive(0, vehicle.Append(nil, m))
	}
	if err := l.Session().PointGimbal(0, &autopilot.GimbalAim{Pitch: -1}); err != nil {
		t.Fatal(err)
	}

	if done, err := l.Abort(time.Second); !done || err != nil {
		t.Fatal(done, err)
	}
	var holders []float32
	new(wire.Splitter).Split(sent.Bytes(), func(f wire.Frame) {
		m, ok := f.Message().(*common.MessageCommandLong)
		if ok && m.Command == common.MAV_CMD_DO_GIMBAL_MANAGER_CONFIGURE {
			holders = append(holders, m.Param1)
		}
	})
	const claim, release = 1, -3
	if !slices.Equal(holders, []float32{claim, release}) {
		t.Errorf("the gimbal's manager was told %v, want a claim and a release", holders)
	}
}
