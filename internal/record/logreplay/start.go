package logreplay

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/record/align"
	"github.com/weber/weber/internal/record/logsummary"
	"github.com/weber/weber/recordings"
)

const (
	// The video is matched a clip at a time, until one fits.
	clipLength = 40 * time.Second
	clipFrames = 5000
	// maxMisfits bounds the lively clips that are tried in vain, since each costs a pass over the log.
	maxMisfits = 10
)

// shot is a frame whose markers are already known.
type shot struct {
	index int
	align.Frame
}

// chooseRun returns the run of the log that a video with this start belongs to.
func (c Config) chooseRun(runs []logsummary.Run, start time.Duration) (int, error) {
	var during, after []int
	for i, r := range runs {
		switch {
		case c.Run != 0 && c.Run != i+1, start > r.Last:
		case start >= r.First:
			during = append(during, i)
		default:
			after = append(after, i)
		}
	}
	if len(during) > 1 {
		c.Warn(fmt.Sprintf("the autopilot's clock passes %.3f s in %d runs of %s; using run %d, so give --run for another",
			start.Seconds(), len(during), c.Log, during[0]+1))
	}
	if fitting := append(during, after...); len(fitting) > 0 {
		return fitting[0], nil
	}
	return 0, c.noOverlap(runs, start)
}

func (c Config) noOverlap(runs []logsummary.Run, start time.Duration) error {
	var spans []string
	for i, r := range runs {
		if len(spans) < 5 && (c.Run == 0 || c.Run == i+1) {
			spans = append(spans, r.Span())
		}
	}
	return fmt.Errorf("no frame of a video that starts at %.3f s has an attitude in %s, which covers %s; "+
		"correct --video-start, or leave it out to have it found", start.Seconds(), c.Log, strings.Join(spans, " and "))
}

// findStart matches the video's motion with the log's. If the first clip is enough, it
// returns that too, and the video stands at its end, so that nothing is decoded twice.
func (c Config) findStart(ctx context.Context, v *video, runs []logsummary.Run) (align.Match, []shot, error) {
	camera := bearings.Camera{Lens: v.lens, Mount: c.Mission.Camera.Mount}
	var failure align.NoMatch
	for first, misfits := true, 0; misfits < maxMisfits; first = false {
		shots, err := c.readClip(ctx, v)
		if err != nil {
			return align.Match{}, nil, err
		}
		if len(shots) == 0 {
			break
		}
		clip := make([]align.Frame, len(shots))
		for i, s := range shots {
			clip[i] = s.Frame
		}
		match, err := align.Find(clip, camera, c.attitudes(ctx, runs))
		var why align.NoMatch
		if !errors.As(err, &why) {
			if !first {
				shots = nil
			}
			return match, shots, err
		}
		if why.Cause >= align.Mismatch {
			misfits++
		}
		if why.Cause > failure.Cause {
			failure = why
		}
	}
	return align.Match{}, nil, fmt.Errorf("cannot find where %s starts in %s: %w; give --video-start, the autopilot's clock at the first frame", c.Video, c.Log, failure)
}

func (c Config) readClip(ctx context.Context, v *video) (shots []shot, err error) {
	for len(shots) == 0 || len(shots) < clipFrames && v.frame.Time-shots[0].Time < clipLength {
		if err := v.next(ctx); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		sightings, err := v.track(nil)
		if err != nil {
			return nil, err
		}
		// A frame from after a long pause would stretch the clip, and the memory that matching takes.
		if len(shots) > 0 && v.frame.Time-shots[0].Time > 2*clipLength {
			v.fresh = true
			break
		}
		shots = append(shots, shot{v.frame.Index, align.Frame{Time: v.frame.Time, Sightings: sightings}})
		c.Progress(v.frame.Index, v.frame.Total)
	}
	return shots, nil
}

func (c Config) attitudes(ctx context.Context, runs []logsummary.Run) align.Attitudes {
	return func(each func(int, time.Duration, r3.Rotation)) error {
		var run int
		smooth := smoother{emit: func(a autopilot.Attitude) { each(run, a.Boot, a.BodyToNED) }}
		_, err := logsummary.Walk(ctx, c.Log, c.Mission.Link.System, func(s recordings.Sample) error {
			if s.Kind == recordings.Attitude && s.Run < len(runs) && (c.Run == 0 || c.Run == s.Run+1) {
				if s.Run != run {
					smooth.flush()
					run = s.Run
				}
				smooth.widest = widestGap(runs[run])
				smooth.add(autopilot.Attitude{Boot: s.Boot, BodyToNED: s.BodyToNED})
			}
			return nil
		})
		smooth.flush()
		return err
	}
}
