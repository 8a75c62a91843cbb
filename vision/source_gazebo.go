package vision

import (
	"context"
	"errors"
	"image"
	"time"

	"github.com/weber/weber/internal/base/gz"
)

// gazeboCamera reads a camera's topic in Gazebo, and dates its frames on the wall like any other camera.
type gazeboCamera struct{ topic *gz.Camera }

func openGazebo(topic string) (camera, error) {
	world, err := gz.Find(context.Background(), topic)
	if err == nil {
		topic, err = world.Camera(topic)
	}
	if err != nil {
		return nil, err
	}
	return gazeboCamera{gz.OpenCamera(topic)}, nil
}

func (c gazeboCamera) read(dst *image.Gray) (captured time.Time, ok bool, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), pullWait)
	defer cancel()
	picture, err := c.topic.Next(ctx)
	if errors.Is(err, context.DeadlineExceeded) {
		return captured, false, nil
	} else if err != nil {
		return captured, false, err
	}
	*dst = *picture.Gray
	return time.Now(), true, nil
}

func (c gazeboCamera) close() { c.topic.Close() }
