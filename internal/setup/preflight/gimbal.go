package preflight

import (
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/mission"
)

// goodReports a second keep a frame from waiting long for its attitude. A still gimbal's may be counted a little short.
const goodReports = 9

// gimbal is the evidence of a camera's gimbal.
type gimbal struct {
	news autopilot.Gimbal
	// arrivals are those of its reports in the last few seconds.
	arrivals  []time.Duration
	fromNorth bool
}

func (g *gimbal) add(in control.Input) {
	const window = 3 * time.Second
	if in.Gimbal == nil {
		return
	}
	g.news = *in.Gimbal
	for _, report := range g.news.Attitudes {
		g.arrivals, g.fromNorth = append(g.arrivals, in.Now), report.FromNorth
	}
	for len(g.arrivals) > 0 && in.Now-g.arrivals[0] > window {
		g.arrivals = g.arrivals[1:]
	}
}

func (g *gimbal) items(m mission.Mission, now time.Duration) []Item {
	const name = "gimbal"
	config, _ := m.Gimbal()
	n := len(g.arrivals)
	if !config.Present {
		return nil
	}
	if n < 2 || now-g.arrivals[n-1] > estimator.GimbalTimeout {
		return []Item{passed(name, "no attitude comes from a gimbal").but(Fail,
			"power it and set the autopilot's MNT parameters; for a camera on the body, remove camera.gimbal")}
	}
	hz, from := float64(n-1)/max((g.arrivals[n-1]-g.arrivals[0]).Seconds(), 0.01), "the heading"
	if g.fromNorth {
		from = "north"
	}
	item := passed(name, "its attitude comes at %.0f Hz, with the yaw from %s", hz, from)
	if hz < goodReports {
		item = item.but(Warn, "frames wait for it; set it to report at 10 Hz or more, or use a faster link")
	}
	if !config.Point {
		return []Item{item}
	}
	least, most := g.news.Least, g.news.Most
	pointing := passed("pointing", "the manager offers a pitch of %.0f° to %.0f°, and a yaw of %.0f° to %.0f°",
		least.Pitch/degree, most.Pitch/degree, least.Yaw/degree, most.Yaw/degree)
	switch g.news.Control {
	case "":
		pointing = passed("pointing", "no gimbal manager offers it, so the group must fit one picture").
			but(Warn, `set the autopilot's MNT parameters, or write "gimbal: {point: false}"`)
	case autopilot.GimbalWithheld:
		pointing = passed("pointing", "the gimbal is not weber's").but(Warn, "engage again to take it")
	}
	return []Item{item, pointing}
}
