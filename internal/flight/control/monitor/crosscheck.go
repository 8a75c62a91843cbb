package monitor

import (
	"fmt"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/mission"
)

// agreement says when two cameras contradict each other about one beacon.
var agreement = struct {
	// share of the beacon's range is more than a mount's error, or any motion within span, can part two sightings by.
	share float64
	span  time.Duration
	// count contradictions in a row, each within memory of the last, rule out a misread marker.
	count  int
	memory time.Duration
}{share: 0.25, span: 150 * time.Millisecond, count: 5, memory: time.Second}

// crossCheck notices two cameras that see one beacon in different places: their cables are swapped, one is
// mounted otherwise than the mission says, or the marker has a copy. Unlike mountGuard, it needs no motion.
type crossCheck struct {
	// last has each camera's last sighting of each beacon.
	last map[[2]int]sighting
	// count contradictions have come in a row, the last at host time at, which reason describes.
	count  int
	at     time.Duration
	reason string
}

type sighting struct {
	boot     time.Duration
	placeNED r3.Vec
}

func (c *crossCheck) watch(m mission.Mission, frame estimator.MeasuredFrame, now time.Duration) {
	if len(m.OtherCameras) == 0 {
		return
	}
	if c.last == nil {
		c.last = map[[2]int]sighting{}
	}
	if now-c.at > agreement.memory {
		c.count = 0
	}
	for _, o := range frame.Observations {
		if o.Range == 0 {
			continue
		}
		place := geom.AddScaled(o.OriginNED, o.Range, o.BearingNED)
		c.last[[2]int{frame.Camera, o.Beacon}] = sighting{frame.Boot, place}
		for camera := range 1 + len(m.OtherCameras) {
			other, seen := c.last[[2]int{camera, o.Beacon}]
			apart := geom.Length(r3.Sub(place, other.placeNED))
			if !seen || (frame.Boot-other.boot).Abs() > agreement.span || apart <= agreement.share*o.Range {
				continue
			}
			cameras := m.Cameras()
			c.count, c.at = c.count+1, now
			c.reason = fmt.Sprintf("cameras %s and %s see beacon %d in different places; "+
				"check their sources and mounts, and that its marker has no copy",
				cameras[min(camera, frame.Camera)].Name, cameras[max(camera, frame.Camera)].Name, m.Beacons[o.Beacon].ID)
		}
	}
}

// contradiction describes one that has lasted until now, or is empty.
func (c *crossCheck) contradiction(now time.Duration) string {
	if c.count < agreement.count || now-c.at > agreement.memory {
		return ""
	}
	return c.reason
}
