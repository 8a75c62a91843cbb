package logreplay

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/record/logsummary"
)

const (
	// tick is the longest time between two steps, as in flight.
	tick = 20 * time.Millisecond
	// After longPause with no frame the step function has long given up, and the rest of the pause is skipped.
	longPause = 15 * time.Second
	// maxWarnings of the step function's are passed on; every one is in its steps.
	maxWarnings = 10
)

// player steps the step function through the frames.
type player struct {
	config   Config
	log      *logPlayer
	span     logsummary.Run
	pipeline *control.Pipeline
	result   *Result
	// observers see each step, and the picture of the frame being played.
	observers []flight.Observer
	picture   *image.Gray
	// history has the attitudes that the step function has.
	history bearings.History
	warned  []string
	// now is the last step's time, if started; first and last are exposures.
	now, first, last time.Duration
	started          bool
}

func newPlayer(c Config, f *logPlayer, span logsummary.Run, result *Result) *player {
	pipeline := control.New(c.Mission, control.Options{DryRun: true})
	return &player{config: c, log: f, span: span, result: result, pipeline: pipeline}
}

// play takes the known shots, and then the rest of the video.
func (p *player) play(ctx context.Context, known []shot, v *video) error {
	for _, s := range known {
		find := func([]bearings.Sighting) ([]bearings.Sighting, error) { return s.Sightings, nil }
		err := p.frame(ctx, s.index, s.Time, find)
		if err != nil {
			return err
		}
	}
	for {
		if err := v.next(ctx); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		p.picture = v.frame.Gray
		if err := p.frame(ctx, v.frame.Index, v.frame.Time, v.track); err != nil {
			return err
		}
		if p.last > p.span.Last+time.Second {
			p.config.Warn(fmt.Sprintf("the log ends before the video does, so the replay stops at frame %d", v.frame.Index))
			return nil
		}
		p.config.Progress(v.frame.Index, v.frame.Total)
	}
	return nil
}

// frame steps up to a frame's arrival. Its time is on the video's clock.
func (p *player) frame(ctx context.Context, index int, at time.Duration, find func(expected []bearings.Sighting) ([]bearings.Sighting, error)) error {
	exposure := p.result.Start + at
	if p.result.Frames++; p.result.Frames == 1 {
		p.first = exposure
	}
	if p.last = exposure; exposure < p.span.First || exposure > p.span.Last {
		p.result.Unmatched++
		return nil
	}
	arrival := exposure + p.config.Mission.Camera.Delay
	for limit := min(arrival, p.now+longPause); p.started && p.now+tick < limit; {
		if err := p.step(ctx, p.now+tick, nil); err != nil {
			return err
		}
	}
	sightings, err := find(p.pipeline.Expect(exposure))
	if err != nil {
		return err
	}
	return p.step(ctx, arrival, &control.Frame{Index: index, Exposure: exposure, Arrival: arrival, Sightings: sightings})
}

func (p *player) step(ctx context.Context, now time.Duration, frame *control.Frame) error {
	in, texts, err := p.log.at(ctx, now)
	if err != nil {
		return err
	}
	for _, a := range in.Attitudes {
		p.history.Add(a.Boot, a.BodyToNED)
	}
	if frame != nil {
		// The step function would extrapolate a little way into a gap, not knowing it for one.
		if bodyToNED, ok := p.history.At(frame.Exposure); ok && frame.Exposure <= p.log.played {
			in.Frame = frame
			if err := p.measure(frame, bodyToNED); err != nil {
				return err
			}
		} else {
			p.result.Unmatched++
		}
	}
	out := p.pipeline.Step(in)
	p.now, p.started = now, true
	if out.Setpoint.Kind != "" {
		p.result.Commands++
	}
	for _, event := range out.Events {
		if event.Warning && len(p.warned) < maxWarnings && !slices.Contains(p.warned, event.Text) {
			p.warned = append(p.warned, event.Text)
			p.config.Warn(fmt.Sprintf("at %.1f s: %s", now.Seconds(), event.Text))
		}
	}
	step := flight.Step{Input: in, Output: out, Notices: texts}
	for _, o := range p.observers {
		if in.Frame != nil && p.picture != nil {
			o.Image(p.picture, *in.Frame)
		}
		o.Step(step)
	}
	return p.config.Step(step)
}

// measure reports the frame's bearings at its stated exposure. The step function's own may differ a little,
// since it goes on correcting the camera's delay. A marker that is in view twice has no one bearing.
func (p *player) measure(frame *control.Frame, bodyToNED r3.Rotation) error {
	m := p.config.Mission
	camera := bearings.Camera{Lens: m.Camera.Lens, Mount: m.Camera.Mount}
	for i, beacon := range m.Beacons {
		matches := func(s bearings.Sighting) bool { return s.ID == beacon.ID }
		first := slices.IndexFunc(frame.Sightings, matches)
		if first < 0 || slices.ContainsFunc(frame.Sightings[first+1:], matches) {
			continue
		}
		if direction, ok := camera.Bearing(frame.Sightings[first].Corners, bodyToNED); ok {
			p.result.Bearings[i]++
			b := Bearing{Frame: frame.Index, Exposure: frame.Exposure, ID: beacon.ID, DirectionNED: direction}
			err := p.config.Bearing(b)
			if err != nil {
				return err
			}
		}
	}
	return nil
}
