package mountdata

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/internal/setup/mountfit"
	"github.com/weber/weber/recordings/folder"
)

// addStep keeps what one step of the flight loop was given. Its frame is stamped as if the
// mission had no delay, so that the fitted lag is the whole of camera.delay.
func addStep(rec *mountfit.Recording, carrier *mountfit.Carrier, in control.Input, delay time.Duration) {
	in.Attitudes, rec.OnGimbal = carrier.Attitudes(in.Attitudes, in.Gimbal), carrier.Gimbal.Present
	n := len(rec.Attitudes)
	if n > 0 && len(in.Attitudes) > 0 && in.Attitudes[0].Boot < rec.Attitudes[n-1].Boot-time.Second {
		rec.Frames, rec.Attitudes = nil, nil
		rec.Warnings = append(rec.Warnings, "the autopilot restarted; only what came after that is used")
	}
	rec.Attitudes = append(rec.Attitudes, in.Attitudes...)
	if in.Frame != nil && in.Vehicle.Clock.Synced {
		rec.Frames = append(rec.Frames, mountfit.Frame{Boot: in.Vehicle.Clock.BootAt(in.Frame.Exposure + delay), Sightings: in.Frame.Sightings})
	}
}

// FromFlight reads one camera's frames from a flight folder, and returns the mission flown, with only that camera.
// The name may be empty if there was no other.
func FromFlight(dir, name string) (rec mountfit.Recording, m mission.Mission, err error) {
	flight, err := folder.Open(dir)
	if err != nil {
		return rec, m, err
	}
	m = transcribe.Mission(flight.Header.Mission)
	m.Path = dir
	camera, err := m.FindCamera(name)
	if err != nil {
		return rec, m, err
	}
	m = m.WithCameras(m.Cameras()[camera])
	rec.Lens = m.Camera.Lens
	steps, err := flight.Steps()
	if err != nil {
		return rec, m, err
	}
	defer func() { _ = steps.Close() }()
	carrier := mountfit.Carrier{Gimbal: m.Camera.Gimbal}
	for kept := 0; kept < maxFrames; {
		step, err := steps.Next()
		if errors.Is(err, io.EOF) {
			return rec, m, nil
		} else if err != nil {
			return rec, m, err
		}
		in := transcribe.Input(step.Input)
		if in.Frame != nil && in.Frame.Camera != camera {
			in.Frame = nil
		}
		if addStep(&rec, &carrier, in, m.Camera.Delay); in.Frame != nil && len(in.Frame.Sightings) > 0 {
			kept++
		}
	}
	rec.Warnings = append(rec.Warnings, fmt.Sprintf("only the first %d frames with markers are used", maxFrames))
	return rec, m, nil
}
