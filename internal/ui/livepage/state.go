package livepage

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/outlook"
	"github.com/weber/weber/internal/mission"
)

const (
	// The plots hold a minute of samples.
	samplePeriod = 250 * time.Millisecond
	maxSamples   = 240
	maxMessages  = 30
	// silence is how long the autopilot may be unheard before its mode and height are no longer shown.
	silence = 2 * time.Second
)

// Coverage is the progress of a lens calibration.
type Coverage struct {
	// Corners are the board's in this picture.
	Corners []r2.Vec `json:"-"`
	// Cells counts the views that reached each part of the image, by row and column.
	Cells [][]int `json:"cells"`
	Poses int     `json:"poses"`
}

// state is all that the page shows besides the picture. Its size is bounded.
type state struct {
	step     flight.Step
	watch    outlook.Watch
	ended    bool
	updated  time.Time
	heading  float64
	samples  []sample
	messages []message
	coverage *Coverage
	// frame is the latest, or nil, and latest has each camera's.
	frame  *control.Frame
	latest [mission.MaxCameras]*control.Frame

	// frames have come, the slowest of them taking worst, since the host time sampled.
	frames  int
	worst   time.Duration
	sampled time.Duration
}

type sample struct {
	T number `json:"t"`
	// Error is in metres, Latency in milliseconds, and Vehicle is taken from the point.
	Error   number `json:"error"`
	Latency number `json:"latency"`
	Vehicle pair   `json:"vehicle"`
	frames  int
}

type message struct {
	T       number `json:"t"`
	Source  string `json:"source"`
	Warning bool   `json:"warning"`
	Text    string `json:"text"`
}

func (s *state) add(step flight.Step) {
	now, out := step.Input.Now, step.Output
	if s.updated.IsZero() || now < s.sampled {
		s.samples, s.sampled = nil, now
	}
	s.step, s.updated = step, time.Now()
	s.watch.Add(step)
	if n := len(step.Input.Attitudes); n > 0 {
		forward := step.Input.Attitudes[n-1].BodyToNED.Rotate(r3.Vec{X: 1})
		s.heading = math.Atan2(forward.Y, forward.X)
	}
	for _, n := range step.Notices {
		s.messages = keep(s.messages, maxMessages, message{number(now.Seconds()), n.Source, n.Warning, n.Text})
	}
	for _, e := range out.Events {
		source := string(s.watch.Rehearsal)
		s.messages = keep(s.messages, maxMessages, message{number(now.Seconds()), source, e.Warning, e.Text})
	}
	if frame := step.Input.Frame; frame != nil && frame.Camera >= 0 && frame.Camera < len(s.latest) {
		s.latest[frame.Camera] = frame
		s.frame, s.frames, s.worst = step.Input.Frame, s.frames+1, max(s.worst, step.Latency)
	}
	if now-s.sampled < samplePeriod {
		return
	}
	next := sample{
		T: number(now.Seconds()), Error: unknown, Latency: unknown, Vehicle: pair{unknown, unknown}, frames: s.frames,
	}
	if out.Located {
		next.Error, next.Vehicle = number(r3.Norm(out.OffsetNED)), northEast(r3.Scale(-1, out.OffsetNED))
	}
	if s.frames > 0 {
		next.Latency = number(s.worst.Seconds() * 1000)
	}
	s.samples = keep(s.samples, maxSamples, next)
	s.frames, s.worst, s.sampled = 0, 0, now
}

// keep appends to a list, and drops its oldest item beyond limit.
func keep[T any](list []T, limit int, item T) []T {
	if len(list) == limit {
		list = slices.Delete(list, 0, 1)
	}
	return append(list, item)
}

// fps is the frame rate over the last two seconds.
func (s *state) fps() number {
	recent := s.samples[max(0, len(s.samples)-9):]
	if len(recent) < 2 {
		return unknown
	}
	frames := 0
	for _, sample := range recent[1:] {
		frames += sample.frames
	}
	return number(frames) / (recent[len(recent)-1].T - recent[0].T)
}
