package rerun

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"reflect"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/report"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
)

// Tolerance is how far a number may stray, absolutely or as a share of its size, when the
// flight was flown on a processor that rounds differently. Otherwise every bit must agree.
const Tolerance = 1e-6

// Detector finds the markers in a camera's recorded JPEG, given where they are expected.
type Detector func(camera int, jpeg []byte, expected []bearings.Sighting) ([]bearings.Sighting, error)

// Options say what to change.
type Options struct {
	// Detect, if set, takes the place of the recorded sightings wherever the video has the frame.
	Detect Detector
	// Each, if set, is given every step as replayed.
	Each func(folder.Step) error
	// Audience sees every step as replayed, with its recorded picture.
	Audience Audience
}

// Result sums up a replay.
type Result struct {
	Steps   int     `json:"steps"`
	Seconds float64 `json:"seconds"`
	// OpenLoop is true when the mission or the sightings were changed: the recorded vehicle never answered these commands.
	OpenLoop  bool    `json:"open_loop"`
	Tolerance float64 `json:"tolerance"`
	// Differing counts the steps whose output is not the recorded one, and First is the earliest of them.
	Differing int         `json:"differing_steps"`
	First     *Difference `json:"first_difference"`
	// The largest changes are between setpoints of one kind; OtherKind counts the steps where the kind changed.
	LargestVelocity     folder.Number `json:"largest_velocity_change"`
	LargestAcceleration folder.Number `json:"largest_acceleration_change"`
	OtherKind           int           `json:"other_kind_steps"`
	// States counts the replayed steps in each state.
	States map[string]int `json:"states"`
	Video  *Redetection   `json:"video,omitempty"`
	// Verdict is the report's on the replayed steps, where a Request has a MaxError.
	Verdict *report.Verdict `json:"verdict,omitempty"`
	// Flaws says what the recording lacks.
	Flaws []string `json:"flaws"`
}

type replay struct {
	options  Options
	pipeline *control.Pipeline
	video    *transcribe.Videos
	// earlier moves each exposure back by what a changed mission adds to its camera's delay.
	earlier map[int]time.Duration
	began   time.Duration
	result  Result
}

// Run replays a flight under a mission, which Flown gives unless it is to be changed.
func Run(ctx context.Context, f *folder.Flight, m mission.Mission, options Options) (Result, error) {
	r := replay{
		options:  options,
		pipeline: control.New(m, transcribe.Options(f.Header)),
		result:   Result{States: map[string]int{}, OpenLoop: options.Detect != nil || Changed(f, m)},
		earlier:  map[int]time.Duration{},
	}
	cameras, flown := m.Cameras(), f.Header.Mission.AllCameras()
	for i := range min(len(cameras), len(flown)) {
		r.earlier[i] = cameras[i].Delay - flown[i].Delay
	}
	if f.Header.Arithmetic != transcribe.Arithmetic() {
		r.result.Tolerance = Tolerance
	}
	if options.Detect != nil {
		video, err := transcribe.OpenVideos(f)
		if errors.Is(err, fs.ErrNotExist) {
			return Result{}, fmt.Errorf("%s has no %s to detect markers in; replay it without --from-video", f.Dir, folder.VideoFile)
		}
		if err != nil {
			return Result{}, err
		}
		defer func() { _ = video.Close() }()
		r.video, r.result.Video = video, new(Redetection)
	}
	if err := r.options.Audience.open(f); err != nil {
		return Result{}, err
	}
	defer r.options.Audience.close()
	health, err := transcribe.Walk(ctx, f, r.step)
	r.result.Flaws = append([]string{}, transcribe.Flaws(health)...)
	return r.result, err
}

func (r *replay) step(step folder.Step) error {
	in := transcribe.Input(step.Input)
	flown := step.Input.Frame
	if in.Frame != nil {
		in.Frame.Exposure -= r.earlier[in.Frame.Camera]
		if r.video != nil {
			if err := r.redetect(*flown, in.Frame); err != nil {
				return err
			}
		}
		step.Input = transcribe.StoreInput(in)
	}
	recorded := step.Output
	step.Output = transcribe.StoreOutput(r.pipeline.Step(in))
	r.tally(step, recorded)
	r.options.Audience.show(step, flown)
	if r.options.Each == nil {
		return nil
	}
	return r.options.Each(step)
}

func (r *replay) tally(step folder.Step, recorded folder.Output) {
	res := &r.result
	if res.Steps == 0 {
		r.began = step.Input.Now
	}
	lostBefore := step.N - res.Steps
	res.Steps++
	res.Seconds = (step.Input.Now - r.began).Seconds()
	res.States[step.Output.State]++
	c := comparison{tolerance: res.Tolerance, describe: res.First == nil}
	if c.same(reflect.ValueOf(recorded), reflect.ValueOf(step.Output)) {
		return
	}
	res.Differing++
	if res.First == nil {
		res.First = &Difference{Step: step.N, Seconds: step.Input.Now.Seconds(), LostBefore: lostBefore, Fields: c.fields}
	}
	was, is := recorded.Setpoint, step.Output.Setpoint
	if was.Kind != is.Kind {
		res.OtherKind++
		return
	}
	res.LargestVelocity = largest(res.LargestVelocity, was.VelocityNED, is.VelocityNED)
	res.LargestAcceleration = largest(res.LargestAcceleration, was.AccelerationNED, is.AccelerationNED)
}

func largest(soFar folder.Number, a, b folder.Vector) folder.Number {
	return folder.Number(math.Max(float64(soFar), r3.Norm(r3.Sub(transcribe.Vector(a), transcribe.Vector(b)))))
}
