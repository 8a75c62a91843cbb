package preflight

import (
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/weber/weber/internal/flight/control"
)

const (
	// memory is how long a sighting or a camera's fault counts, so that a long flight's list stays current.
	memory = 30 * time.Second
	// stale is the age at which the latest frame or message no longer shows a working device.
	stale = 2 * time.Second
	// Below leastFPS the loop cannot be trusted, and below goodFPS it has little margin.
	leastFPS, goodFPS = 5, 15
	// goodLag is the longest delay at which every law is known to be stable.
	goodLag = 250 * time.Millisecond
)

// camera is the evidence of the frames' timing.
type camera struct {
	// recent holds the frames of the last three seconds, without their sightings.
	recent []control.Frame
	// ages parallels it: the time from each exposure to the end of its search.
	ages    []time.Duration
	fault   string
	faultAt time.Duration
}

func (c *camera) add(now time.Duration, frame control.Frame) {
	frame.Sightings = nil
	c.recent, c.ages = append(c.recent, frame), append(c.ages, now-frame.Exposure)
	for frame.Arrival-c.recent[0].Arrival > 3*time.Second {
		c.recent, c.ages = c.recent[1:], c.ages[1:]
	}
}

// age is the median time from exposure to the end of the search, or the mission's delay while there are no frames.
func (c *camera) age(delay time.Duration) time.Duration {
	if len(c.ages) == 0 {
		return max(delay, 0)
	}
	return slices.Sorted(slices.Values(c.ages))[len(c.ages)/2]
}

// timing returns the frame rate and the mean time from exposure to arrival.
func (c *camera) timing() (fps float64, lag time.Duration) {
	for _, f := range c.recent {
		lag += (f.Arrival - f.Exposure) / time.Duration(len(c.recent))
	}
	if span := c.recent[len(c.recent)-1].Arrival - c.recent[0].Arrival; span > 0 {
		fps = float64(len(c.recent)-1) / span.Seconds()
	}
	return fps, lag
}

func (l *List) cameraItems() []Item {
	if err := l.setup.CameraErr; err != nil {
		return []Item{{Name: "frames", Verdict: Fail, Found: err.Error()}}
	}
	return []Item{l.framesItem(), l.lensItem()}
}

func (l *List) framesItem() Item {
	const name = "frames"
	c := &l.camera
	if c.fault != "" && l.now-c.faultAt < memory {
		return Item{Name: name, Verdict: Fail, Found: c.fault}
	}
	if l.setup.File {
		return passed(name, "%s is a file, and no camera", l.setup.Source).but(Warn, "check again with the camera that will fly")
	}
	if len(c.recent) == 0 || l.now-c.recent[len(c.recent)-1].Arrival > stale {
		return passed(name, "%s delivers no new picture", l.setup.Source).
			but(Fail, "check the camera's cable and power, and that its lens is not covered")
	}
	fps, lag := c.timing()
	item := passed(name, "%s: %.1f a second, %d ms old on arrival", l.setup.Source, fps, lag.Milliseconds())
	const faster = "shorten the exposure (cameras slow down in poor light), choose a smaller camera.size, or free the processor"
	switch {
	case fps < leastFPS:
		return item.but(Fail, "guidance needs %d a second or more; "+faster, leastFPS)
	case fps < goodFPS || fps < 0.8*l.mission.Camera.FPS:
		return item.but(Warn, "camera.fps is %g, and %d or more flies best; "+faster, l.mission.Camera.FPS, goodFPS)
	case lag > goodLag:
		return item.but(Warn, "keep the delay under %v: turn off the camera's or the stream's buffering", goodLag)
	}
	return item
}

func (l *List) lensItem() Item {
	const name = "calibration"
	if err := l.setup.LensErr; err != nil {
		return Item{Name: name, Verdict: Fail, Found: err.Error()}
	}
	c := l.mission.Camera
	if warnings := l.mission.Warnings; len(warnings) > 0 {
		return Item{Name: name, Verdict: Warn, Found: strings.Join(warnings, ". ")}
	}
	return passed(name, "%s suits the %dx%d frames", filepath.Base(c.Calibration), c.Lens.Width, c.Lens.Height)
}
