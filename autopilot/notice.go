package autopilot

import (
	"fmt"
	"strings"
	"time"
	"unicode"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

const (
	// maxNotices are kept for a caller that does not collect them; the oldest go first.
	maxNotices = 64
	// textChunk is the room in one STATUSTEXT; a longer text comes in several.
	textChunk = 50
	maxText   = 10 * textChunk
)

// Notice is something that the operator should read.
type Notice struct {
	// Source is "autopilot" for its status texts, and "link" for the Session's own findings.
	Source  string
	Warning bool
	// Text holds no control characters.
	Text string
}

// Notices returns the notices that arose since the last call.
func (s *Session) Notices() []Notice {
	notices := s.notices
	s.notices = nil
	return notices
}

func (s *Session) notify(n Notice) {
	if len(s.notices) == maxNotices {
		s.notices = s.notices[1:]
	}
	s.notices = append(s.notices, n)
}

func (s *Session) warn(format string, args ...any) {
	s.notify(Notice{Source: "link", Warning: true, Text: fmt.Sprintf(format, args...)})
}

// warnOnce gives only the first warning on each topic.
func (s *Session) warnOnce(topic, format string, args ...any) {
	if s.health.warned[topic] {
		return
	}
	if s.health.warned == nil {
		s.health.warned = map[string]bool{}
	}
	s.health.warned[topic] = true
	s.warn(format, args...)
}

// texts joins the chunks of a long status text.
type texts struct {
	partial string
	id      uint16
	warning bool
	last    stamp
}

func (s *Session) receiveText(now time.Duration, m *common.MessageStatustext) {
	t := &s.texts
	if m.Id != t.id {
		s.finishText()
	}
	t.partial += m.Text
	t.id, t.warning, t.last = m.Id, m.Severity <= common.MAV_SEVERITY_WARNING, stampAt(now)
	if m.Id == 0 || len(m.Text) < textChunk || len(t.partial) >= maxText {
		s.finishText()
	}
}

// flushText gives up waiting for a chunk that was lost.
func (s *Session) flushText(now time.Duration) {
	if s.texts.last.olderThan(now, 500*time.Millisecond) {
		s.finishText()
	}
}

func (s *Session) finishText() {
	text := strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, s.texts.partial))
	if text != "" {
		s.notify(Notice{Source: "autopilot", Warning: s.texts.warning, Text: text})
		s.request.hear(text, s.texts.warning)
	}
	s.texts = texts{}
}

// SendText shows a line on the ground station, cut to MAVLink's 50 bytes.
func (s *Session) SendText(now time.Duration, warning bool, text string) error {
	s.advance(now)
	m := &common.MessageStatustext{Severity: common.MAV_SEVERITY_INFO, Text: strings.ToValidUTF8(text[:min(len(text), textChunk)], "")}
	if warning {
		m.Severity = common.MAV_SEVERITY_WARNING
	}
	s.write(now, m)
	return s.takeError()
}

// SendValue publishes a number for ground stations and logs, under a name of at most 10 bytes.
func (s *Session) SendValue(now time.Duration, name string, value float64) error {
	s.advance(now)
	if len(name) > 10 || !fitsFloat32(value) {
		return fmt.Errorf("cannot send %s = %v; give a name of at most 10 bytes and a finite value", name, value)
	}
	s.write(now, &common.MessageNamedValueFloat{TimeBootMs: s.bootMS(now), Name: name, Value: float32(value)})
	return s.takeError()
}
