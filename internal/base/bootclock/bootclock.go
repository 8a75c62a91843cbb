// Package bootclock tells a reboot of the autopilot from telemetry that is late, repeated or out of order.
// Both make its clock seem to fall back. Live flight and the log reader share these rules.
package bootclock

import "time"

const (
	// Leap is the least fall that may be a reboot: none is over sooner.
	Leap = time.Second
	// MaxDelay is the longest that a link's buffers are taken to hold a message.
	MaxDelay = 30 * time.Second
)

// MayHaveRestarted reports whether a clock that read latest, and after a silence reads boot, may have started again.
// It has not if the old clock goes on. The silence is zero where it is unknown.
func MayHaveRestarted(latest, boot, silence time.Duration) bool {
	// A clock that started again has run for no longer than the silence. But a simulator's runs fast, and a log may
	// lack the silence, so one that is nearer to zero than to the old clock counts too.
	fall := latest - boot
	return fall > Leap && (boot <= silence+Leap || boot < fall || fall > MaxDelay)
}

// Superseded reports whether a message is older than the newest of its kind. That one is not
// believed if it lies ahead of the attitude's clock, or one wild time would bar all that follow.
func Superseded(boot, newest, attitude time.Duration) bool {
	return boot < newest && newest <= attitude+Leap
}

// Links tells by MAVLink's sequence numbers whether a message with no time, such as a heartbeat,
// came with the late ones. The zero value is ready for use.
type Links struct {
	// prompt and late are the latest numbers among the timely messages and among the late ones.
	prompt, late uint8
	// credit is how many more timely messages may pass before the late link is forgotten.
	credit int
}

const (
	// window allows for frames that were lost or not shown, and is narrow so that the two links are seldom confused.
	window = 8
	// lateCredit covers a late link at a tenth of the other's rate.
	lateCredit = 32
)

// Timed notes a message that has a time, and whether that was late.
func (l *Links) Timed(sequence uint8, late bool) {
	switch {
	case !late:
		l.prompt, l.credit = sequence, max(l.credit-1, 0)
	case sequence-l.prompt <= window: // numbered as one stream, so the numbers tell nothing
		l.prompt = sequence
	default:
		l.late, l.credit = sequence, lateCredit
	}
}

// Late notes a message that has no time, and reports whether it follows the late ones and not the timely ones.
func (l *Links) Late(sequence uint8) bool {
	switch {
	case sequence-l.prompt <= window:
		l.prompt = sequence
	case l.credit > 0 && sequence-l.late-1 < window:
		l.late, l.credit = sequence, l.credit-1
		return true
	}
	return false
}
