package autopilot

import (
	"errors"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/internal/base/wire"
)

const (
	// noiseBytes without a frame among them are more than joining a stream in mid-frame explains.
	noiseBytes = 2 * wire.MaxFrame
	// patience is how long a link may be silent at the start before a warning says so.
	patience = 5 * time.Second
)

// health notices a link that carries no usable MAVLink.
type health struct {
	started    stamp
	soundBytes int
	// rejected is why the latest frame from an autopilot's component failed its signature.
	rejected error
	// unsignedPX4 is true once a PX4 has sent a heartbeat with no signature.
	unsignedPX4 bool
	warned      map[string]bool
}

// authentic reports whether a frame may be accepted.
func (s *Session) authentic(f wire.Frame) bool {
	if s.encoder.Signer == nil {
		if f.Signed && f.ID == idHeartbeat && s.finder.target == (address{f.System, f.Component}) {
			s.warnOnce("signed", "the autopilot signs its messages and may ignore ours; set link.signing_key")
		}
		return true
	}
	err := s.encoder.Signer.Verify(f)
	if err != nil && f.Component == 1 {
		s.health.rejected = err
		if f.ID == idHeartbeat && !f.Signed {
			m, ok := f.Message().(*common.MessageHeartbeat)
			s.health.unsignedPX4 = ok && firmwareOf(m.Autopilot) == PX4
		}
	}
	return err == nil
}

func (s *Session) checkHealth(now time.Duration) {
	h := &s.health
	if !h.started.ever {
		h.started = stampAt(now)
	}
	if s.firmware != "" {
		if _, baud := s.options.Endpoint.Serial(); s.plan().Short && baud != 0 {
			s.warnOnce("short", "%d baud cannot carry this mission; raise the rate at both ends, to 921600", baud)
		}
		return
	}
	late := h.started.olderThan(now, patience)
	noisy := s.splitter.Skipped > 4*h.soundBytes
	switch {
	case noisy && (late || s.splitter.Skipped > noiseBytes):
		s.warnOfNoise()
	case h.rejected != nil && h.started.olderThan(now, patience/2):
		fix := "give the autopilot and link.signing_key the same key"
		if errors.Is(h.rejected, wire.ErrReplayed) {
			fix = "check this computer's date, and set up the autopilot's signing again"
		} else if h.unsignedPX4 {
			fix = "PX4 cannot sign up to v1.17, so remove link.signing_key; on a later one, set MAV_SIGN_CFG and the key"
		}
		s.warnOnce("silence", "the autopilot's messages are %v, so they are ignored; %s", h.rejected, fix)
	case late && s.options.System != 0:
		s.warnOnce("silence", "no PX4 or ArduPilot multicopter with system id %d heard on %s; check link.system and the endpoint",
			s.options.System, s.linkName())
	case late && !s.finder.first.ever:
		s.warnOnce("silence", "no PX4 or ArduPilot multicopter heard on %s; check the endpoint, the wiring, "+
			"and that the autopilot sends MAVLink on that port", s.linkName())
	}
}

func (s *Session) warnOfNoise() {
	if baud := s.options.Endpoint.baud; baud != 0 {
		s.warnOnce("silence", "%s delivers bytes, but no MAVLink, at %d baud; give the baud rate of the autopilot's port "+
			"(PX4: SER_TEL2_BAUD, ArduPilot: SERIAL2_BAUD)", s.options.Endpoint.address, baud)
		return
	}
	s.warnOnce("silence", "%s delivers bytes, but no MAVLink; check the baud rate of any serial port on the way", s.linkName())
}

func (s *Session) linkName() string {
	if s.options.Endpoint == (Endpoint{}) {
		return "the link"
	}
	return s.options.Endpoint.String()
}
