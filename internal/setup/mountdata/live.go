package mountdata

import (
	"context"
	"errors"
	"fmt"
	"image"
	"time"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/flight/live"
	"github.com/weber/weber/internal/setup/mountfit"
)

// How long the start waits for the autopilot, and for the user to bring a marker into view.
const (
	linkPatience   = 15 * time.Second
	markerPatience = 2 * time.Minute
)

// Live watches the camera and the autopilot for duration, from the first marker that is seen, or until ctx ends.
// It runs the loop of a flight as a dry run, so that frames are stamped exactly as they will be in flight.
// Say is told of progress, on the calling goroutine.
func Live(ctx context.Context, config live.Config, duration time.Duration, say func(string)) (mountfit.Recording, error) {
	detector, err := detect.NewForAnyID(config.Mission.Marker)
	if err != nil {
		return mountfit.Recording{}, errors.Join(err, config.Source.Close(), config.Conn.Close())
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	// The frames keep their own stamps, so that the fitted lag is the whole of camera.delay.
	config.Mission.Camera.Delay = 0
	w := &watcher{duration: duration, stop: stop, say: say}
	w.carrier.Gimbal = config.Mission.Camera.Gimbal
	w.rec.Lens = config.Mission.Camera.Lens
	config.Detector, config.Options = unaided{detector}, flight.Options{DryRun: true, Observers: []flight.Observer{w}}
	err = live.Run(ctx, config)
	return w.rec, errors.Join(err, w.err)
}

// unaided ignores where the markers are expected, since that rests on the mount that is in doubt.
type unaided struct{ detect.Detector }

func (u unaided) Detect(img *image.Gray, _ []bearings.Sighting) ([]bearings.Sighting, error) {
	return u.Detector.Detect(img, nil)
}

// watcher is the flight.Observer that keeps the recording.
type watcher struct {
	rec      mountfit.Recording
	carrier  mountfit.Carrier
	duration time.Duration
	stop     func()
	say      func(string)
	// end and nextWord are host times, and zero until a marker has been seen.
	end, nextWord time.Duration
	markers       int
	err           error
}

func (*watcher) Wire(time.Duration, bool, []byte) {}
func (*watcher) Image(*image.Gray, control.Frame) {}

func (w *watcher) Step(step flight.Step) {
	in := step.Input
	for _, notice := range step.Notices {
		if notice.Warning {
			w.say(fmt.Sprintf("warning: %s: %s", notice.Source, notice.Text))
		}
	}
	if in.Frame != nil {
		w.markers = len(in.Frame.Sightings)
	}
	switch ready := in.Vehicle.Clock.Synced && len(in.Attitudes) > 0; {
	case in.Stop || w.end != 0:
	case ready && w.markers > 0:
		w.end, w.nextWord = in.Now+w.duration, in.Now
		if w.carrier.Gimbal.Present {
			w.say("Now " + mountfit.TurnIt + ".")
			break
		}
		w.say("Rock the vehicle now by 10 to 20 degrees, in roll and in pitch, unevenly, with the markers in view.")
	case in.Now > linkPatience && in.Vehicle.Firmware == "":
		w.fail("no autopilot was heard")
	case in.Now > linkPatience && !in.Vehicle.Clock.Synced:
		w.fail("the autopilot's clock could not be measured, as on a link that carries one way only")
	case in.Now > markerPatience:
		w.fail("no marker came into view while attitude arrived")
	}
	if in.Stop || w.end == 0 {
		return
	}
	addStep(&w.rec, &w.carrier, in, 0)
	if in.Now >= w.end {
		w.stop()
	} else if in.Now >= w.nextWord {
		w.nextWord += 5 * time.Second
		w.say(fmt.Sprintf("%.0f s to go, %d markers in view", (w.end - in.Now).Seconds(), w.markers))
	}
}

func (w *watcher) fail(cause string) {
	w.err = errors.New(cause + `; "weber check" says what to fix`)
	w.stop()
}
