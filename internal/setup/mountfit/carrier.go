package mountfit

import (
	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/mission"
)

// TurnIt is the motion that measures a camera on a gimbal.
const TurnIt = "turn the gimbal to and fro by 10 to 20 degrees, in pitch and then in yaw, unevenly, " +
	"with the markers in view"

// Carrier gives the attitude of what a camera is fixed to: the body, or a gimbal's head.
type Carrier struct {
	Gimbal mission.Gimbal
	body   bearings.History
}

// Attitudes returns the carrier's, given a step's news. A gimbal's are dated back by the mission's latency.
func (c *Carrier) Attitudes(body []autopilot.Attitude, news *autopilot.Gimbal) (own []autopilot.Attitude) {
	if !c.Gimbal.Present {
		return body
	}
	for _, a := range body {
		c.body.Add(a.Boot, a.BodyToNED)
	}
	if news == nil {
		return nil
	}
	newest, _ := c.body.Newest()
	for _, report := range news.Attitudes {
		head := autopilot.Attitude{Boot: report.Boot - c.Gimbal.Latency, BodyToNED: report.HeadToLevel}
		bodyToNED, known := c.body.At(min(head.Boot, newest))
		if !report.FromNorth {
			head.BodyToNED = geom.Compose(geom.PitchYaw(0, geom.Heading(bodyToNED)), head.BodyToNED)
		}
		if known {
			own = append(own, head)
		}
	}
	return own
}
