package report

import (
	"fmt"
	"strings"

	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/recordings/folder"
)

// seldom is the share of the frames, in per cent, under which the verdict names a beacon.
const seldom = 90

// coverage counts frames, those of them that had no attitude, and those that measured each beacon.
type coverage struct {
	frames, refused int
	measured        [maxBeacons]int
}

// add counts a step, which follows before.
func (c *coverage) add(step, before folder.Step, severalCameras bool) {
	if step.Input.Frame != nil {
		c.frames++
	}
	c.refused += max(0, step.Output.RefusedFrames-before.Output.RefusedFrames)
	for i, b := range step.Output.Beacons[:min(maxBeacons, len(step.Output.Beacons))] {
		// Of several cameras, most do not face this beacon: it counts in a frame of any while one of them shows it.
		shown := step.Input.Frame != nil && control.Visibility(b.Visibility) == control.Visible
		if severalCameras && shown || !severalCameras && b.Measured {
			c.measured[i]++
		}
	}
}

// share is the percentage of the frames that gave a beacon's bearing.
func (c *coverage) share(beacon int) float64 {
	return 100 * float64(c.measured[beacon]) / float64(max(c.frames, 1))
}

// mentionCoverage judges the time in control, if there was any: on the ground, no beacon need be in view.
func (s *summary) mentionCoverage(v *Verdict) {
	if s.whole.frames == 0 {
		if s.steps > 0 {
			v.say("The camera delivered no frame")
		}
		return
	}
	judged, when := &s.whole, ""
	if s.engaged.frames > 0 {
		judged, when = &s.engaged, " while engaged"
	}
	var never, few []string
	for i, b := range s.beacons {
		if share := judged.share(i); s.whole.measured[i] == 0 {
			never = append(never, fmt.Sprint(b.ID))
		} else if share < seldom && s.gimbal.aim[0].buckets == nil { // a pointed gimbal shows them in turn
			few = append(few, fmt.Sprintf("%d (%.0f%%)", b.ID, share))
		}
	}
	if never != nil {
		v.say("Beacons never measured: %s", strings.Join(never, ", "))
	}
	if few != nil {
		v.say("Beacons measured in under %d%% of the frames%s: %s", seldom, when, strings.Join(few, ", "))
	}
	if judged.refused > 0 {
		v.say("%d of %d frames%s could not be used, for lack of an attitude at their exposure",
			judged.refused, judged.frames, when)
	}
}
