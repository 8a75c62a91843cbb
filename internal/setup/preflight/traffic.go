package preflight

import (
	"cmp"
	"fmt"
	"time"

	"github.com/weber/weber/autopilot"
)

const (
	// trafficSpan is how much of the latest traffic is judged. It leaves out the start, when the rates are being set.
	trafficSpan = 3 * time.Second
	// Attitude is interpolated between samples, and the share goodAttitude of those asked for should come.
	leastAttitudeRate, goodAttitude = 15, 0.8
	// The clocks' offset is uncertain by up to half of a round trip. Past worstRoundTrip,
	// a mode request could arrive after the pilot has chosen another mode.
	goodRoundTrip, worstRoundTrip = 40 * time.Millisecond, 100 * time.Millisecond
	// goodLoss and worstLoss are shares of the frames. Setpoints are not repeated, and PX4 allows half a second without.
	goodLoss, worstLoss = 0.05, 0.3
	// fullLine is the share of a line beyond which frames wait for each other.
	fullLine = 0.9

	fasterLink = "raise the baud rate at both ends, to 921600, with no radio between them"
)

// count is a reading of the link's counters.
type count struct {
	at time.Duration
	autopilot.Traffic
}

// traffic is the evidence of what the link carries each way.
type traffic struct {
	budget autopilot.Budget
	// counts span trafficSpan, the newest last.
	counts []count
}

func (t *traffic) add(now time.Duration, session *autopilot.Session) {
	t.budget, t.counts = session.Budget(), append(t.counts, count{now, session.Traffic()})
	for now-t.counts[0].at > trafficSpan {
		t.counts = t.counts[1:]
	}
}

func (t *traffic) ends() (first, last count) {
	if len(t.counts) == 0 {
		return first, last
	}
	return t.counts[0], t.counts[len(t.counts)-1]
}

// load words some bytes over the span as a rate, and returns the share of the line that they take, or 0.
func (t *traffic) load(bytes int) (text string, share float64) {
	first, last := t.ends()
	rate := float64(bytes) / max(last.at-first.at, time.Millisecond).Seconds()
	if text = fmt.Sprintf("%.1f kB/s", rate/1000); t.budget.Capacity > 0 {
		share = rate / t.budget.Capacity
		text += fmt.Sprintf(", %.0f%% of %.0f baud", 100*share, 10*t.budget.Capacity)
	}
	return text, share
}

func (t *traffic) uplinkItem(aiding bool) Item {
	first, last := t.ends()
	load, _ := t.load(last.SentBytes - first.SentBytes)
	// The span is too short to count losses in, and the last request may still be on its way.
	lost := float64(max(last.Probes-1-last.Answered, 0)) / float64(max(last.Probes, 1))
	item := passed("uplink", "%s; %.0f%% of round trips lost; room for %.0f setpoints",
		load, 100*lost, t.budget.Setpoints)
	if aiding {
		item.Found += fmt.Sprintf(" and %.0f of odometry", t.budget.Odometry)
	}
	item.Found += " a second"
	const lossy = "check the wires and their ground, the flow control at both ends, and what else uses the link"
	switch {
	case t.budget.Short:
		return item.but(Fail, "the link cannot carry this mission; "+fasterLink)
	case lost > worstLoss:
		return item.but(Fail, lossy)
	case t.budget.Congested:
		return item.but(Warn, "round trips were slow at the full rates, so they are lowered; "+fasterLink)
	case lost > 2*goodLoss:
		return item.but(Warn, lossy)
	}
	return item
}

func (t *traffic) downlinkItem() Item {
	first, last := t.ends()
	load, share := t.load(last.ReceivedBytes - first.ReceivedBytes)
	missing := last.Lost - first.Lost
	lost := float64(missing) / float64(max(missing+last.Frames-first.Frames, 1))
	item := passed("downlink", "%s; %.0f%% of frames lost", load, 100*lost)
	switch {
	case share > fullLine && !t.budget.Congested:
		return item.but(Fail, "the line is full; turn off forwarding to this port, or "+fasterLink)
	case lost > goodLoss:
		return item.but(Warn, "unless a router filters them, check the wires, and that nothing else reads the port")
	}
	return item
}

func (k *link) attitudeItem() Item {
	asked, got := cmp.Or(k.budget.Attitude, 50), k.stats.AttitudeRate
	fix := fmt.Sprintf("%.0f were asked for; use 921600 baud, see that the autopilot hears weber, "+
		"and stop ground stations from setting this port's rates", asked)
	if k.state.Firmware == autopilot.PX4 {
		fix += ". PX4 slows all of a port's streams to fit its MAV_n_RATE, which is 1200 B/s for MAV_0, " +
			"and a twentieth of the baud rate if 0"
	}
	item := passed("attitude", "%.0f samples a second", got)
	switch {
	case got >= goodAttitude*asked:
		return item
	case got < leastAttitudeRate:
		return item.but(Fail, "%s", fix)
	}
	return item.but(Warn, "%s", fix)
}

func (k *link) clockItem() Item {
	const name = "clock sync"
	_, last := k.ends()
	if !k.state.Clock.Synced || last.Answered == 0 {
		return passed(name, "the autopilot does not answer TIMESYNC").
			but(Fail, "check the wire from this computer's TX to the autopilot's RX, any router between them, "+
				"and link.signing_key")
	}
	item := passed(name, "round trip %.1f ms", last.RoundTrip.Seconds()*1000)
	switch {
	case last.RoundTrip > worstRoundTrip:
		return item.but(Fail, "over %v, a late command could undo the pilot's switch; "+fasterLink, worstRoundTrip)
	case last.RoundTrip > goodRoundTrip:
		return item.but(Warn, "over %v blurs each frame's time; "+fasterLink, goodRoundTrip)
	}
	return item
}
