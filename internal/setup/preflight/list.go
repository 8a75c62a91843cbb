package preflight

import (
	"image"
	"slices"
	"sync"
	"time"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
)

// Settle is how long it takes to find an autopilot and read its parameters, or to give up.
const Settle = 6 * time.Second

// Setup is what was learnt while opening the camera and the link.
type Setup struct {
	// Source names the camera.
	Source string
	// File is true if the source is a file, which may end before the check does.
	File bool
	// Size is that of the frames.
	Size image.Point
	// CameraErr and LinkErr say why either could not be opened.
	CameraErr, LinkErr error
	// LensErr says why the calibration does not suit Size.
	LensErr error
	// Bench is true in "weber check", where the vehicle is rocked over markers at rest.
	Bench bool
	// Cameras parallels those of a mission that has several, and stands for the fields above that describe one.
	Cameras []Setup
}

// List is a flight.Observer that gathers evidence. Any goroutine may call its methods.
type List struct {
	mission mission.Mission
	setup   Setup
	// parts is nil unless there are several cameras.
	parts []*List

	mu               sync.Mutex
	begun, concluded bool
	start, now       time.Duration
	camera           camera
	markers          markers
	link             link
	mount            mountEvidence
	gimbal           gimbal
}

// New starts a list for a mission whose lens is sized for the frames, if it can be.
func New(m mission.Mission, setup Setup) *List {
	l := &List{mission: m, setup: setup, markers: newMarkers(m), parts: newParts(m, setup)}
	l.mount.carrier.Gimbal = m.Camera.Gimbal
	return l
}

// Wire does nothing.
func (l *List) Wire(time.Duration, bool, []byte) {}

// Image does nothing.
func (l *List) Image(*image.Gray, control.Frame) {}

// Step notes a step's input and notices. Its output is not needed.
func (l *List) Step(step flight.Step) {
	l.stepParts(step)
	l.mu.Lock()
	defer l.mu.Unlock()
	in := step.Input
	if l.now = in.Now; !l.begun {
		l.begun, l.start = true, in.Now
	}
	l.link.state = in.Vehicle
	l.gimbal.add(in)
	for _, n := range step.Notices {
		switch {
		case n.Source == "camera" && n.Warning:
			l.camera.fault, l.camera.faultAt = n.Text, in.Now
		case n.Source == "camera" && !l.setup.Bench:
			l.camera.fault = "" // it is back; on the bench, that it dropped out is the finding
		case n.Source == "link" && n.Warning:
			l.link.warning = n.Text
		}
	}
	if in.Frame != nil {
		l.camera.add(in.Now, *in.Frame)
		l.markers.add(in.Now, in.Frame.Camera, in.Frame.Sightings)
	}
	if l.setup.Bench && l.setup.LensErr == nil && l.parts == nil {
		l.mount.add(in)
	}
}

// Items judges the evidence so far. It looks at the disk and may fit the mount, so keep it out of the loop.
func (l *List) Items() []Item {
	items, mount, early := l.judge()
	if l.parts == nil {
		items = append(items, mount.items(l.mission, l.setup.Bench)...)
	} else {
		items = append(l.partItems(), items...)
	}
	for i, item := range items {
		if early && item.Verdict != Pass {
			items[i].Verdict = Waiting
		}
	}
	return append(items, diskItem(l.mission, l.setup.Size, freeBytes))
}

// judge is the part of Items that holds the lock. A panic must not keep that, since the loop needs it.
func (l *List) judge() (items []Item, _ mountEvidence, early bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.parts == nil {
		items = l.cameraItems()
	}
	items = slices.Concat(items, l.markerItems(), l.linkItems(), l.gimbal.items(l.mission, l.now))
	return items, l.mount, !l.concluded && l.now-l.start < Settle
}

// Conclude is Items once no more evidence can come, so that nothing is left waiting.
func (l *List) Conclude() []Item {
	l.mu.Lock()
	l.concluded = true
	l.mu.Unlock()
	return l.Items()
}
