package vision

import (
	"context"
	"errors"
	"fmt"
	"image"
	"time"

	"github.com/weber/weber/internal/base/rosbag"
)

// bagSource reads a ROS 2 bag's pictures, timed by their header stamps.
type bagSource struct {
	path   string
	topic  rosbag.Topic
	reader *rosbag.Reader
	gray   image.Gray
	index  int
	origin time.Duration
	last   time.Duration
}

func openBag(name string) (Source, error) {
	bag, err := rosbag.Open(name)
	if err != nil {
		return nil, err
	}
	topic, err := bag.Pictures()
	if err != nil {
		return nil, err
	}
	origin, err := bag.Start(topic)
	if err != nil {
		return nil, err
	}
	return &bagSource{path: bag.Path, topic: topic, reader: bag.Read(topic), origin: origin}, nil
}

// Next names the bag in the frame of a picture that cannot be used, and then goes on, as a folder does.
func (s *bagSource) Next(ctx context.Context) (Frame, error) {
	if err := ctx.Err(); err != nil {
		return Frame{}, err
	}
	message, err := s.reader.Next()
	if err != nil {
		return Frame{}, err
	}
	frame := Frame{Index: s.index, Total: s.topic.Messages, Time: message.Stamp() - s.origin}
	s.index++
	if err = message.Picture(&s.gray, decodeImage); err == nil && frame.Time < s.last {
		err = fmt.Errorf("its stamp is %v before that of the picture before it", s.last-frame.Time)
	}
	if err != nil {
		if !errors.Is(err, rosbag.ErrEncoding) {
			frame.Path = s.path
		}
		return frame, fmt.Errorf("%s: picture %d of %s: %w", s.path, frame.Index, s.topic.Name, err)
	}
	frame.Gray, s.last = &s.gray, frame.Time
	return frame, nil
}

func (s *bagSource) Close() error { return s.reader.Close() }
