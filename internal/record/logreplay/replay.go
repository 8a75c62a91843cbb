package logreplay

import (
	"context"
	"errors"
	"fmt"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/logsummary"
	"github.com/weber/weber/internal/record/recorder"
	"github.com/weber/weber/internal/record/report"
	"github.com/weber/weber/recordings"
)

// Config says what to replay. All its functions must be set.
type Config struct {
	// Mission.Link.System chooses the vehicle in a telemetry log.
	Mission    mission.Mission
	Video, Log string
	// Detections says that Video is a user's detections, a line of JSON for each frame.
	Detections bool
	// Start is the autopilot's clock at the first frame's exposure, or nil to have it found.
	Start *time.Duration
	// Record, if set, is a new folder in which the replay is kept as a dry run.
	Record string
	// MaxError, if set, asks for a verdict against that limit in metres.
	MaxError float64
	// Run chooses, counting from 1, among the runs of a log whose clock restarts; zero chooses by Start.
	Run int

	// Bearing is given each measurement, and Step each turn of the step function.
	Bearing func(Bearing) error
	Step    func(flight.Step) error
	// Watch, if set, is given the mission once its lens is sized, and returns who is to see each picture and step.
	Watch func(mission.Mission) ([]flight.Observer, error)
	Warn  func(text string)
	// Progress is given each frame's index, and how many frames there are, or zero.
	Progress func(index, total int)
}

// Bearing is a beacon's direction from the lens in one frame.
type Bearing struct {
	Frame int
	// Exposure is on the autopilot's clock.
	Exposure     time.Duration
	ID           int
	DirectionNED r3.Vec
}

// Result is what a replay found.
type Result struct {
	// Start is the given one or the found one; only the latter has a StartSigma.
	Start, StartSigma time.Duration
	// Run counts from 1.
	Run int
	// Frames counts those that were read, and Unmatched those of them for which the log has no attitude.
	Frames, Unmatched int
	// BadLines counts the detections that were skipped.
	BadLines int
	// Bearings counts the measurements of each of the mission's beacons.
	Bearings []int
	// Commands counts the steps that would have sent a setpoint.
	Commands int
	// Verdict is the report's, where the Config has a MaxError.
	Verdict *report.Verdict
}

// slowRate is the rate of attitude, in Hz, below which the bearings suffer.
const slowRate = 9

// Run replays the video with the log. Where the start cannot be found, its error wraps an align.NoMatch.
func Run(ctx context.Context, c Config) (result Result, err error) {
	summary, err := c.surveyLog(ctx)
	if err != nil {
		return result, err
	}
	warn := onceEach(c.Warn) // the video may be read twice
	v, err := c.open(ctx, warn)
	if err != nil {
		return result, err
	}
	defer func() { err = errors.Join(err, v.close()) }()
	c.Mission.Camera.Lens = v.lens

	var run int
	var known []shot
	if c.Start != nil {
		result.Start = *c.Start
		if run, err = c.chooseRun(summary.Runs, result.Start); err != nil {
			return result, err
		}
	} else {
		match, shots, err := c.findStart(ctx, v, summary.Runs)
		if err != nil {
			return result, err
		}
		result.Start, result.StartSigma, run, known = match.Start.Round(100*time.Microsecond), match.Sigma, match.Run, shots
		if known == nil || c.Watch != nil || c.Record != "" { // the known shots have no pictures
			known = nil
			again, err := c.open(ctx, warn)
			if err != nil {
				return result, err
			}
			_, v = v.close(), again // It was only read from.
		}
	}
	result.Run, result.Bearings = run+1, make([]int, len(c.Mission.Beacons))
	span := summary.Runs[run]
	if span.Rate() < slowRate {
		c.Warn(fmt.Sprintf("%s has attitude at only %.1f Hz, so bearings will be off while the vehicle tilts; an onboard log has more", c.Log, span.Rate()))
	}

	var observers []flight.Observer
	if c.Watch != nil {
		if observers, err = c.Watch(c.Mission); err != nil {
			return result, err
		}
	}
	if c.Record != "" {
		var recording *recorder.Recorder
		options := recorder.Options{DryRun: true, Block: true, NoVideo: c.Detections}
		if recording, err = recorder.New(c.Record, c.Mission, options); err != nil {
			return result, err
		}
		defer func() { err = endRecording(recording, err) }()
		observers = append(observers, recording)
	}
	log, err := recordings.OpenLogOf(c.Log, c.Mission.Link.System)
	if err != nil {
		return result, err
	}
	p := newPlayer(c, newLogPlayer(log, run, widestGap(span), result.Start), span, &result)
	p.observers = observers
	if err := errors.Join(p.play(ctx, known, v), log.Close()); err != nil {
		return result, err
	}
	result.BadLines = v.badLines()
	return result, c.judge(result, summary.Runs, p.first, p.last)
}

func (c Config) surveyLog(ctx context.Context) (logsummary.Summary, error) {
	summary, err := logsummary.Read(ctx, c.Log, c.Mission.Link.System, nil)
	if err != nil {
		return summary, err
	}
	if err := summary.NeedAttitude(c.Log); err != nil {
		return summary, err
	}
	if c.Run < 0 || c.Run > len(summary.Runs) {
		return summary, fmt.Errorf(`%s has no run %d; "weber log" lists its %d`, c.Log, c.Run, len(summary.Runs))
	}
	for _, flaw := range summary.Flaws() {
		c.Warn(c.Log + ": " + flaw)
	}
	if len(summary.OtherSystems) > 0 && c.Mission.Link.System == 0 {
		c.Warn(fmt.Sprintf("%s holds several vehicles; using system %d, so give --system for one of %v", c.Log, summary.System, summary.OtherSystems))
	}
	return summary, nil
}

// judge says what is missing from a replay whose frames were exposed from first to last.
func (c Config) judge(result Result, runs []logsummary.Run, first, last time.Duration) error {
	span := runs[result.Run-1]
	switch {
	case last < span.First || first > span.Last:
		return c.noOverlap(runs, result.Start)
	case result.Unmatched == result.Frames:
		return fmt.Errorf("%s has no attitude within %v on both sides of any frame; use a log with more, such as the onboard one", c.Log, widestGap(span).Round(time.Millisecond))
	case result.Unmatched > 0:
		c.Warn(fmt.Sprintf("%d of %d frames have no attitude and give no bearings; the log covers %s, and its longest gap is %.3f s",
			result.Unmatched, result.Frames, span.Span(), span.LongestGap.Seconds()))
	}
	var unseen []int
	for i, count := range result.Bearings {
		if count == 0 {
			unseen = append(unseen, c.Mission.Beacons[i].ID)
		}
	}
	if len(unseen) > 0 {
		c.Warn(fmt.Sprintf("beacons %v were never seen; check their ids, and that the markers are of %s", unseen, c.Mission.Marker.Dictionary))
	}
	return nil
}
