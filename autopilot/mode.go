package autopilot

import (
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/internal/base/flightmode"
)

// PX4 keeps its main mode in the third byte of custom_mode, and its sub-mode in the fourth.
const (
	px4Main     = 1 << 16
	px4Sub      = 1 << 24
	px4Position = 3 * px4Main
	px4Auto     = 4 * px4Main
	px4Offboard = 6 * px4Main
)

// customModes gives each purpose its mode. ArduPilot holds in BRAKE, since LOITER
// follows the throttle stick, wherever the pilot has left it.
var customModes = map[Firmware]map[Mode]uint32{
	PX4:       {ModeGuided: px4Offboard, ModeHold: px4Auto + 3*px4Sub, ModeReturn: px4Auto + 5*px4Sub, ModeLand: px4Auto + 6*px4Sub},
	ArduPilot: {ModeGuided: 4, ModeHold: 17, ModeReturn: 6, ModeLand: 9},
}

// px4Substitutes stand in for a mode that PX4 rejects, in turn. Hold and Return need a global
// position, which a vehicle that has never had GPS lacks; Position mode needs a transmitter instead.
var px4Substitutes = map[Mode][]uint32{
	ModeHold:   {px4Position},
	ModeReturn: {customModes[PX4][ModeHold], px4Position},
}

func modeName(firmware Firmware, custom uint32) string {
	if firmware == PX4 {
		return flightmode.PX4(custom)
	}
	return flightmode.Copter(custom)
}

// modes is the mode that the autopilot flies, and the one that it was last told to fly.
// They differ while a PX4 failsafe stands in for the second.
type modes struct{ flown, intended uint32 }

// modeTracker follows the flight mode.
type modeTracker struct {
	modes
	name  string
	heard time.Duration
	armed bool
	// critical is the heartbeat's sign of a failsafe.
	critical bool
	// reported is when CURRENT_MODE last told the intended mode. PX4 1.14 and most boards with 1.15 lack it.
	reported stamp
	// offered is when a setpoint was last sent, without which PX4 refuses OFFBOARD.
	offered stamp
	poll    timer
}

// reportLife is four periods of CURRENT_MODE, which PX4 sends twice a second and on every change.
const reportLife = 2 * time.Second

// modeGap is a silence in which the pilot can have chosen OFFBOARD, and a failsafe have left it, unseen.
const modeGap = 400 * time.Millisecond

func (t *modeTracker) heartbeat(now time.Duration, firmware Firmware, m *common.MessageHeartbeat) {
	t.armed = m.BaseMode&common.MAV_MODE_FLAG_SAFETY_ARMED != 0
	t.critical = m.SystemStatus == common.MAV_STATE_CRITICAL
	if !t.reported.within(now, reportLife) || m.CustomMode != t.flown {
		t.intended = t.infer(now, firmware, m.CustomMode)
	}
	t.flown, t.name, t.heard = m.CustomMode, modeName(firmware, m.CustomMode), now
}

// infer gives the intended mode from a heartbeat alone. The critical state shows a failsafe, but on PX4 1.14
// also a mere warning, under which the pilot goes on changing modes. Where that leaves it open whether PX4
// waits to return to OFFBOARD, it is taken to.
func (t *modeTracker) infer(now time.Duration, firmware Firmware, flown uint32) uint32 {
	unseen := now-t.heard > modeGap && t.offered.within(t.heard, time.Second)
	switch {
	case firmware != PX4 || !t.critical || !slices.Contains(px4FailsafeModes, flightmode.PX4(flown)):
		return flown
	case t.intended == 0, unseen:
		// The failsafe may have begun before this session, perhaps because an earlier one died.
		return px4Offboard
	}
	return t.intended
}

// px4FailsafeModes are those that a failsafe can choose.
var px4FailsafeModes = []string{"POSCTL", "ALTCTL", "STABILIZED", "HOLD", "RTL", "LAND", "TERMINATION"}

func (t *modeTracker) current(now time.Duration, m *common.MessageCurrentMode) {
	t.flown, t.name, t.heard = m.CustomMode, modeName(PX4, m.CustomMode), now
	if m.IntendedCustomMode != 0 {
		t.intended, t.reported = m.IntendedCustomMode, stampAt(now)
	}
}

func (t *modeTracker) guidedPending() bool {
	return t.intended == px4Offboard && t.flown != px4Offboard
}

func (s *Session) guided() bool {
	return s.mode.name != "" && s.mode.flown == customModes[s.firmware][ModeGuided]
}

// askMode polls the heartbeat of a PX4 that lacks CURRENT_MODE while the mode matters.
// Its own heartbeat could be a second late with the pilot's switch, and its rate cannot be set.
func (s *Session) askMode(now time.Duration) {
	matters := s.guided() || s.request.open() || s.mode.offered.within(now, time.Second)
	if s.firmware == PX4 && s.mode.armed && matters && !s.mode.reported.within(now, reportLife) &&
		s.mode.poll.due(now, seconds(1/s.plan().polls)) {
		s.askMessage(now, idHeartbeat)
	}
}
