package preflight

import (
	"slices"
	"strings"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/mission"
)

// Combine returns the setup of a mission's cameras together, given each one's.
func Combine(cameras []Setup) Setup {
	if len(cameras) == 1 {
		return cameras[0]
	}
	return Setup{Cameras: cameras}
}

// newParts returns a list for each of several cameras, which judges its frames, lens and mount as if it were alone.
func newParts(m mission.Mission, setup Setup) (parts []*List) {
	if len(m.OtherCameras) == 0 {
		return nil
	}
	m.Warnings = nil
	for i, c := range m.Cameras() {
		own := setup
		if i < len(setup.Cameras) {
			own = setup.Cameras[i]
		}
		own.Bench = setup.Bench
		parts = append(parts, New(m.WithCameras(c), own))
	}
	return parts
}

// stepParts shows each camera's list the step, less the frames and notices of the others.
func (l *List) stepParts(step flight.Step) {
	for i, part := range l.parts {
		own := step
		if frame := step.Input.Frame; frame != nil && frame.Camera != i {
			own.Input.Frame = nil
		}
		own.Notices = slices.DeleteFunc(slices.Clone(step.Notices), func(n flight.Notice) bool {
			return !strings.HasPrefix(n.Text, part.mission.Camera.Label())
		})
		part.Step(own)
	}
}

// partItems judges each of several cameras, in items that bear its name.
func (l *List) partItems() (items []Item) {
	for _, part := range l.parts {
		own, mount := part.judgeCamera()
		for _, item := range append(own, mount.items(part.mission, part.setup.Bench)...) {
			item.Name += " " + part.mission.Camera.Name
			items = append(items, item)
		}
	}
	if warnings := l.mission.Warnings; len(warnings) > 0 {
		items = append(items, Item{Name: "calibration", Verdict: Warn, Found: strings.Join(warnings, ". ")})
	}
	return items
}

func (l *List) judgeCamera() ([]Item, mountEvidence) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.cameraItems(), l.mount
}
