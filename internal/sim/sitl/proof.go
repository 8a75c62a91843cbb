package sitl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/wire"
)

// ErrNotSimulator is wrapped by the refusal to command an autopilot that may be a real one.
var ErrNotSimulator = errors.New("the autopilot has not proved to be a software simulator, so nothing was set or armed")

var errCrowded = errors.New("a second autopilot is on this link and may be a real one, so nothing more is sent; give the simulator a port of its own")

// listenFor is long enough, on the wall clock, for every autopilot on a link to be heard.
const listenFor = 1500 * time.Millisecond

// company notices a second autopilot, which would get the commands that are meant for the simulator.
type company struct {
	system uint8
	// rewinds counts the backward steps of the clock. One is a reboot; more are two clocks under one system id.
	rewinds int
	found   bool
}

func (c *company) hear(f wire.Frame) {
	if f.ID != (*common.MessageHeartbeat)(nil).GetID() {
		return
	}
	m, ok := f.Message().(*common.MessageHeartbeat)
	if ok && m.Type != common.MAV_TYPE_GCS && m.Autopilot != common.MAV_AUTOPILOT_INVALID {
		c.system = cmp.Or(c.system, f.System)
		c.found = c.found || f.System != c.system
	}
}

func (c *company) clockStepped(step time.Duration) {
	if step < -100*time.Millisecond {
		c.rewinds++
		c.found = c.found || c.rewinds > 1
	}
}

// marks are parameters that tell a simulator. Only a simulator's firmware has the first;
// the second is not zero where a simulation runs on a real flight controller.
var marks = map[autopilot.Firmware]struct{ simulated, onHardware string }{
	autopilot.PX4:       {"SIM_BAT_DRAIN", "SYS_HITL"},
	autopilot.ArduPilot: {"SIM_SPEEDUP", "SIM_OH_MASK"},
}

// prove finds the autopilot, and demands both a simulator's truth and a simulator's parameters of it.
// Until it has succeeded, the harness sends only requests for information.
func (s *simulator) prove(ctx context.Context) error {
	err := s.until(ctx, "a multicopter's heartbeat", 30*time.Second, func() bool { return s.state.Firmware != "" })
	if err != nil {
		return err
	}
	asked := time.Now()
	err = s.repeat(ctx, "the true pose", 15*time.Second, s.askTruth, func() bool { return len(s.track.poses) > 10 })
	if errors.Is(err, errTimeout) {
		return fmt.Errorf("%w: it sends no true pose (PX4: HIL_STATE_QUATERNION, ArduPilot: SIM_STATE); "+
			"use \"weber fly\" for a real vehicle", ErrNotSimulator)
	}
	if err != nil {
		return err
	}
	mark := marks[s.state.Firmware]
	values, err := s.read(ctx, mark.simulated, mark.onHardware)
	if err != nil {
		return err
	}
	for _, name := range []string{mark.simulated, mark.onHardware} {
		if _, ok := values[name]; !ok {
			return fmt.Errorf("%w: it has no parameter %s; use \"weber fly\" for a real vehicle", ErrNotSimulator, name)
		}
	}
	if v := values[mark.onHardware]; v != 0 {
		return fmt.Errorf("%w: %s is %v, so it runs on a flight controller; use a SITL build", ErrNotSimulator, mark.onHardware, v)
	}
	return s.until(ctx, "other autopilots", math.MaxInt64/2, func() bool { return time.Since(asked) > listenFor })
}
