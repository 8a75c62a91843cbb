package autopilot

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

const (
	// maxTries, retryEvery apart, outlast the second of setpoints that PX4 wants before OFFBOARD.
	maxTries   = 6
	retryEvery = 400 * time.Millisecond
)

// ErrRefused is wrapped by the error that reports a mode request that was not granted.
var ErrRefused = errors.New("the autopilot did not change mode")

// request is the progress of one wish for a mode.
type request struct {
	mode Mode
	// from holds the modes at the first try.
	from  modes
	tries int
	// rejections counts the modes that PX4 has turned down, each for the next substitute.
	rejections int
	retry      timer
	settled    bool
	failed     bool
	// answer and text are the autopilot's latest acknowledgement and most telling status text.
	answer, text string
	textWarns    bool
}

func (r *request) open() bool { return r.mode != "" && !r.settled }

func (r *request) settle() { r.settled = true }

func (r *request) refused() Mode {
	if r.failed {
		return r.mode
	}
	return ""
}

func (r *request) hear(text string, warning bool) {
	if r.open() && (warning || !r.textWarns) {
		r.text, r.textWarns = text, warning
	}
}

// Request states the mode that is wanted now; call it in every step. The zero Mode wants nothing.
//
// A wish is sent at once and repeated a few times, until the autopilot reports that mode. It is dropped
// the moment that the mode changes to any other, and never taken up again while it stands, so it
// cannot undo the pilot's switch. When the tries run out, one call returns an error that wraps [ErrRefused].
//
// Where PX4 rejects Return or Hold, as it does without a global position, Hold and then Position mode stand in.
func (s *Session) Request(now time.Duration, mode Mode) error {
	s.advance(now)
	r := &s.request
	if mode != r.mode {
		*r = request{mode: mode}
	}
	if !r.open() || s.options.ReadOnly || s.mode.name == "" {
		return nil
	}
	custom, ok := customModes[s.firmware][mode]
	if !ok {
		r.settle()
		return fmt.Errorf("there is no mode %q; ask for guided, hold, land or return", mode)
	}
	if r.rejections > 0 {
		custom = px4Substitutes[mode][r.rejections-1]
	}
	if r.tries == 0 {
		r.from = s.mode.modes
	}
	if s.mode.modes == (modes{custom, custom}) {
		r.settle()
		return nil
	}
	if !r.retry.due(now, retryEvery) {
		return nil
	}
	if r.tries == maxTries {
		r.settled, r.failed = true, true
		return r.refusal(modeName(s.firmware, custom), s.mode.name)
	}
	m := common.MessageCommandLong{
		Command: common.MAV_CMD_DO_SET_MODE, Confirmation: uint8(r.tries),
		Param1: float32(common.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED), Param2: float32(custom),
	}
	if s.firmware == PX4 {
		m.Param2, m.Param3 = float32(custom/px4Main&0xFF), float32(custom/px4Sub)
	}
	r.tries++
	s.finder.committed = true
	s.command(now, m)
	return s.takeError()
}

// followRequest ends the tries on any change of mode: either the wish is met, or somebody else has chosen.
func (s *Session) followRequest() {
	if s.request.tries > 0 && s.mode.modes != s.request.from {
		s.request.settle()
	}
}

// modeAcknowledged never settles a request: PX4 accepts some that it then does not carry out.
func (s *Session) modeAcknowledged(m *common.MessageCommandAck) {
	r := &s.request
	if m.Command != common.MAV_CMD_DO_SET_MODE {
		return
	}
	r.answer = strings.ToLower(strings.ReplaceAll(strings.TrimPrefix(m.Result.String(), "MAV_RESULT_"), "_", " "))
	rejected := s.firmware == PX4 && m.Result == common.MAV_RESULT_TEMPORARILY_REJECTED
	if substitutes := px4Substitutes[r.mode]; rejected && r.open() && r.tries > 0 && r.rejections < len(substitutes) {
		s.warn("PX4 rejects the %s mode, as it does without a global position; asking for %s",
			r.mode, modeName(PX4, substitutes[r.rejections]))
		r.rejections, r.retry = r.rejections+1, timer{}
	}
}

// forUs accepts the zeros of firmware that leaves a reply's target out.
func (s *Session) forUs(system, component uint8) bool {
	return (system == 0 || system == s.encoder.System) && (component == 0 || component == ourComponent)
}

func (r *request) refusal(wanted, flown string) error {
	why := "no answer came"
	if r.answer != "" {
		why = "its answer was: " + r.answer
	}
	if r.text != "" {
		why += fmt.Sprintf("; it said %q", r.text)
	}
	return fmt.Errorf("%w from %s to %s after %d requests (%s)", ErrRefused, flown, wanted, r.tries, why)
}
