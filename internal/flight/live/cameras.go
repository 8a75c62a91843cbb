package live

import (
	"context"
	"errors"
	"fmt"

	"github.com/weber/weber/internal/base/source"
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/vision"
)

// Feed is a camera's frames, and what finds the markers in them.
type Feed struct {
	Source   vision.Source
	Detector detect.Detector
}

// feeds parallels the mission's cameras.
func (c Config) feeds() []Feed { return append([]Feed{{c.Source, c.Detector}}, c.Others...) }

// WithFeeds returns the flight on these feeds, which parallel the mission's cameras.
func (c Config) WithFeeds(feeds []Feed) Config {
	c.Source, c.Detector, c.Others = feeds[0].Source, feeds[0].Detector, feeds[1:]
	return c
}

// withDetectors gives each feed that has no detector the mission's.
func (c Config) withDetectors() (_ Config, err error) {
	feeds := c.feeds()
	if cameras := len(c.Mission.Cameras()); len(feeds) != cameras {
		return c, fmt.Errorf("the mission has %d cameras, and %d are open", cameras, len(feeds))
	}
	for i := 0; i < len(feeds) && err == nil; i++ {
		if feeds[i].Detector == nil {
			feeds[i].Detector, err = detect.New(c.Mission)
		}
	}
	return c.WithFeeds(feeds), err
}

// CloseFeeds closes the sources and detectors of a flight that is not going to be run.
func (c Config) CloseFeeds() (err error) {
	for _, feed := range c.feeds() {
		if feed.Detector != nil {
			feed.Detector.Close()
		}
		if feed.Source != nil {
			err = errors.Join(err, feed.Source.Close())
		}
	}
	return err
}

// Opening is what came of opening one of a mission's cameras. Camera is nil if Err is not.
type Opening struct {
	Camera *Camera
	// Err says why it could not be opened, and LensErr why its calibration does not suit its frames.
	Err, LensErr error
}

// OpenCameras tries each of the mission's cameras, and returns the mission with the lenses sized that could be.
func OpenCameras(ctx context.Context, m mission.Mission, open Opener) (mission.Mission, []Opening) {
	cameras := m.Cameras()
	openings := make([]Opening, len(cameras))
	for i, c := range cameras {
		o := &openings[i]
		spec, _ := source.Parse(c.Source) // OpenCamera reports a bad one
		switch {
		case c.Source == "":
			o.Err = unnamedCamera(m.Path, c)
		case len(cameras) > 1 && (spec.Kind == source.GazeboTopic || source.IsGazeboStream(c.Source)):
			o.Err = errors.New("a camera in Gazebo sets the flight's clock, and so must be the only one; give --camera")
		default:
			o.Camera, o.Err = OpenCamera(ctx, c, open)
		}
		if o.Camera != nil {
			var alone mission.Mission
			alone, o.LensErr = o.Camera.Fit(m.WithCameras(c))
			cameras[i], m.Warnings = alone.Camera, alone.Warnings
		}
	}
	return m.WithCameras(cameras...), openings
}

func unnamedCamera(path string, c mission.Camera) error {
	if c.Name != "" {
		return fmt.Errorf("%s gives camera %s no source; set one: %s", path, c.Name, source.Spellings)
	}
	return fmt.Errorf("%s names no camera; set camera.source or give --source: %s", path, source.Spellings)
}
