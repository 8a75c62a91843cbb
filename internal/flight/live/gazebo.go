package live

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/weber/weber/internal/base/gz"
	"github.com/weber/weber/internal/base/source"
	"github.com/weber/weber/vision"
)

// Gazebo is the simulator in which a camera is.
type Gazebo struct {
	World gz.World
	// Topic is the camera's. It is empty for a video stream from a world with several.
	Topic string
}

// Gazebo returns the camera's simulator, or nil.
func (c *Camera) Gazebo() *Gazebo { return c.gazebo }

// joinGazebo puts a camera in Gazebo on its world's clock. A video stream needs no "gz" command,
// and may come from another computer, so it stays on the wall's clock if the world is not found.
func (c *Camera) joinGazebo(ctx context.Context, name string) error {
	stream, topic := source.IsGazeboStream(name), c.spec.Target
	if stream {
		topic = ""
	} else if c.spec.Kind != source.GazeboTopic {
		return nil
	}
	world, err := gz.Find(ctx, topic)
	if err != nil && stream && ctx.Err() == nil {
		c.warnings = append(c.warnings, fmt.Sprintf("Gazebo's clock and true poses are not used: %v", err))
		return nil
	} else if err != nil {
		return err
	}
	if topic, err = world.Camera(topic); err != nil && !stream {
		return err
	}
	clock, err := world.FollowClock(ctx)
	if err != nil {
		return err
	}
	c.gazebo, c.clock = &Gazebo{world, topic}, Clock{clock}
	openStream := c.open
	c.open = func() (vision.Source, error) {
		if !stream {
			return &topicSource{camera: gz.OpenCamera(topic), clock: clock}, nil
		}
		src, err := openStream()
		return streamSource{src, clock}, err
	}
	return nil
}

// topicSource reads a camera's topic, whose pictures carry the time of their exposure.
type topicSource struct {
	camera *gz.Camera
	clock  *gz.Clock
}

func (s *topicSource) Next(ctx context.Context) (vision.Frame, error) {
	picture, err := s.camera.Next(ctx)
	frame := vision.Frame{Gray: picture.Gray, Captured: gz.TimeOf(picture.Stamp)}
	// The picture may have overtaken the clock's own message.
	for err == nil {
		advanced := s.clock.Advanced()
		if frame.Arrived = s.clock.Now(); !frame.Arrived.Before(frame.Captured) {
			break
		}
		select {
		case <-advanced:
		case <-ctx.Done():
			err = ctx.Err()
		}
	}
	return frame, err
}

func (s *topicSource) Close() error {
	s.camera.Close()
	return nil
}

// streamSource dates a video stream's frames by what the world's clock read when they came.
type streamSource struct {
	vision.Source
	clock *gz.Clock
}

func (s streamSource) Next(ctx context.Context) (vision.Frame, error) {
	for {
		began := time.Now()
		frame, err := s.Source.Next(ctx)
		// A source's own patience runs on the wall, where a slow world is rightly silent.
		// One that has failed says so at once.
		if err != nil && time.Since(began) > stallLimit && !errors.Is(err, ctx.Err()) {
			continue
		}
		frame.Captured, frame.Arrived = s.clock.At(frame.Captured), s.clock.Now()
		return frame, err
	}
}
