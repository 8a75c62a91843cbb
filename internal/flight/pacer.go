package flight

import (
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight/control"
)

// The buckets' depths and thresholds, in messages.
const (
	setpointDepth = 2
	// A step with no news sends only from a nearly full bucket, and so leaves room for the next frame's.
	fillerLevel = 1.75
	// odometryDepth allows for uneven frames, but never for two of these long messages at once.
	odometryDepth = 1.5
)

// pacer keeps setpoints and odometry within the link's budget. Nothing waits in it, so what leaves is new.
type pacer struct {
	setpoints, odometry bucket
	// state and kind are those of the last setpoint sent.
	state control.State
	kind  autopilot.Kind
}

// setpointDue reports whether to send a step's setpoint. Those that answer a frame or a change of state come first.
func (p *pacer) setpointDue(now time.Duration, budget autopilot.Budget, out control.Output, measured bool) bool {
	need := fillerLevel
	if measured || out.State != p.state || out.Setpoint.Kind != p.kind {
		need = 1
	}
	if out.Setpoint.Kind == "" || !p.setpoints.take(now, budget.Setpoints, setpointDepth, need) {
		return false
	}
	p.state, p.kind = out.State, out.Setpoint.Kind
	return true
}

func (p *pacer) odometryDue(now time.Duration, budget autopilot.Budget) bool {
	return p.odometry.take(now, budget.Odometry, odometryDepth, 1)
}

// bucket is a token bucket. Its zero value is full.
type bucket struct {
	spent float64
	at    time.Duration
}

// take refills the bucket at rate tokens a second, and takes one if it holds need.
func (b *bucket) take(now time.Duration, rate, depth, need float64) bool {
	b.spent, b.at = max(b.spent-rate*(now-b.at).Seconds(), 0), now
	if depth-b.spent < need {
		return false
	}
	b.spent++
	return true
}
