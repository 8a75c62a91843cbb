package recordings

import (
	"math"
	"slices"
	"strings"
	"time"
	"unicode"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
)

const (
	// An attitude more than leap from the one before is accepted only if the next one agrees.
	leap = time.Second
	// maxHeld bounds the samples that wait for that next attitude.
	maxHeld = 1024
	// twinGap is how close two different messages must be to be taken for the same sample.
	twinGap      = 3 * time.Millisecond
	maxTextBytes = 1024
)

// sink takes what a decoder finds, drops what cannot be true, and keeps the attitudes in order.
type sink struct {
	info Info
	// ready may be taken from index taken on. held begins with an attitude whose time is unconfirmed.
	ready, held []Sample
	taken       int

	run int
	// latest is the time of the last attitude that was let through, and message its source.
	latest  time.Duration
	message string
	status  Sample
	// homeDown is the take-off point's z in the estimator's frame.
	homeDown  float64
	homeKnown bool
}

func (s *sink) take() (Sample, bool) {
	if s.taken == len(s.ready) {
		s.ready, s.taken = s.ready[:0], 0
		return Sample{}, false
	}
	s.taken++
	return s.ready[s.taken-1], true
}

// now is the time for a message that carries none.
func (s *sink) now() time.Duration {
	if len(s.held) > 0 {
		return s.held[0].Boot
	}
	return s.latest
}

func (s *sink) attitude(message string, boot time.Duration, bodyToNED r3.Rotation) {
	norm := quat.Abs(quat.Number(bodyToNED))
	if boot < 0 || !isRotation(quat.Number(bodyToNED)) {
		s.info.Implausible++
		return
	}
	if len(s.held) > 0 {
		s.release((boot - s.held[0].Boot).Abs() <= (boot - s.latest).Abs())
	}
	sample := Sample{Kind: Attitude, Boot: boot, Run: s.run,
		BodyToNED: r3.Rotation(quat.Scale(1/norm, quat.Number(bodyToNED)))}
	switch step := boot - s.latest; {
	case s.message != "" && step.Abs() > leap:
		s.held = append(s.held, sample)
	case s.message != "" && (step == 0 || message != s.message && step.Abs() < twinGap):
		return
	case s.message != "" && step < 0:
		s.info.OutOfOrder++
		return
	default:
		s.ready, s.latest = append(s.ready, sample), boot
	}
	s.message = message
	if !slices.Contains(s.info.AttitudeMessages, message) {
		s.info.AttitudeMessages = append(s.info.AttitudeMessages, message)
	}
}

func isRotation(q quat.Number) bool { return math.Abs(quat.Abs(q)-1) < 0.01 }

// release lets the held samples through, with the unconfirmed attitude if it is accepted.
func (s *sink) release(accepted bool) {
	held := s.held
	switch {
	case !accepted:
		s.info.Implausible++
		held = held[1:]
	case held[0].Boot < s.latest:
		s.run++
		fallthrough
	default:
		s.latest = held[0].Boot
	}
	for _, sample := range held {
		sample.Run = s.run
		s.ready = append(s.ready, sample)
	}
	s.held = s.held[:0]
}

// finish decides on a held attitude that no further one will confirm.
func (s *sink) finish() {
	if len(s.held) > 0 {
		step := s.held[0].Boot - s.latest
		s.release(step > 0 && step < time.Minute)
	}
}

func (s *sink) add(sample Sample) {
	if sample.Boot < 0 {
		s.info.Implausible++
		return
	}
	sample.Run = s.run
	if len(s.held) == 0 {
		s.ready = append(s.ready, sample)
		return
	}
	if s.held = append(s.held, sample); len(s.held) == maxHeld {
		s.release(true)
	}
}

// placeHome moves the take-off point, but not in flight: PX4 then corrects it in steps of
// a metre or more, which would make the height jump.
func (s *sink) placeHome(down float64) {
	if math.Abs(down) < 1e5 && (!s.homeKnown || !s.status.InAir) {
		s.homeDown, s.homeKnown = down, true
	}
}

func (s *sink) motion(m autopilot.Motion) {
	if !(r3.Norm2(m.PositionNED) < 1e14 && r3.Norm2(m.VelocityNED) < 1e6 && math.Abs(m.Height) < 1e6) {
		s.info.Implausible++
		return
	}
	s.add(Sample{Kind: Motion, Boot: m.Boot, Motion: m})
}

// setStatus passes on the status if the change makes a difference to it.
func (s *sink) setStatus(boot time.Duration, change func(status *Sample)) {
	status := s.status
	if change(&status); status != s.status {
		s.status = status
		status.Kind, status.Boot = Status, boot
		s.add(status)
	}
}

func (s *sink) text(boot time.Duration, raw string, warning bool) {
	if text := cleanText(raw); text != "" {
		s.add(Sample{Kind: Text, Boot: boot, Text: text, Warning: warning})
	}
}

// cleanText makes a C string from a log safe to print on a terminal.
func cleanText(raw string) string {
	raw, _, _ = strings.Cut(raw[:min(len(raw), maxTextBytes)], "\x00")
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, raw))
}
