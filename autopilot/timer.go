package autopilot

import "time"

// timer paces periodic work. Its zero value is due at once.
type timer struct{ next time.Duration }

func (t *timer) ready(now time.Duration) bool { return now >= t.next }

// due is ready, and then starts the next period.
func (t *timer) due(now, period time.Duration) bool {
	if now < t.next {
		return false
	}
	t.next = now + period
	return true
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

// stamp is the host time at which something last happened. Its zero value means never.
type stamp struct {
	at   time.Duration
	ever bool
}

func stampAt(now time.Duration) stamp { return stamp{now, true} }

func (s stamp) within(now, age time.Duration) bool { return s.ever && now-s.at <= age }

func (s stamp) olderThan(now, age time.Duration) bool { return s.ever && now-s.at > age }
