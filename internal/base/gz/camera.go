package gz

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"io"
	"slices"
	"time"

	"github.com/weber/weber/internal/base/guard"
)

// Picture is a camera's frame in grey, with the simulated time at which it was rendered.
type Picture struct {
	Gray  *image.Gray
	Stamp time.Duration
}

// Camera listens to a topic of pictures, and keeps only the newest unread one.
type Camera struct {
	newest chan Picture
	stop   context.CancelFunc
	done   chan struct{}
	err    error
}

// OpenCamera subscribes to the topic, which is also what makes Gazebo render it.
func OpenCamera(topic string) *Camera {
	ctx, stop := context.WithCancel(context.Background())
	c := &Camera{newest: make(chan Picture, 1), stop: stop, done: make(chan struct{})}
	go func() {
		defer close(c.done)
		defer guard.Recover("Gazebo's camera")
		c.err = io.ErrUnexpectedEOF // unless follow returns
		c.err = follow(ctx, topic, func(line []byte) error {
			picture, err := decodePicture(line)
			if err != nil {
				return fmt.Errorf("%s: %w", topic, err)
			}
			select {
			case <-c.newest:
			default:
			}
			c.newest <- picture
			return nil
		})
	}()
	return c
}

// Next waits for a picture.
func (c *Camera) Next(ctx context.Context) (Picture, error) {
	select {
	case picture := <-c.newest:
		return picture, nil
	case <-c.done:
		return Picture{}, c.err
	case <-ctx.Done():
		return Picture{}, ctx.Err()
	}
}

// Close stops listening.
func (c *Camera) Close() {
	c.stop()
	<-c.done
}

// channels has the offsets of red, green and blue in a pixel of each format, and the pixel's size.
var channels = map[string][4]int{
	"L_INT8": {0, 0, 0, 1}, "RGB_INT8": {0, 1, 2, 3}, "BGR_INT8": {2, 1, 0, 3},
	"RGBA_INT8": {0, 1, 2, 4}, "BGRA_INT8": {2, 1, 0, 4},
}

// decodePicture reads a gz.msgs.Image. The pixels are cut out first, as the JSON decoder would take ten times as long.
func decodePicture(line []byte) (Picture, error) {
	before, rest, found := bytes.Cut(line, []byte(`"data":"`))
	pixels, after, _ := bytes.Cut(rest, []byte(`"`))
	var message struct {
		Header              struct{ Stamp stamp }
		Width, Height, Step int32
		PixelFormatType     string
	}
	if !found || json.Unmarshal(slices.Concat(before, []byte(`"data":""`), after), &message) != nil {
		return Picture{}, errors.New("its messages are not pictures; name a camera's image topic")
	}
	data, err := base64.StdEncoding.AppendDecode(nil, pixels)
	width, height, step := int(message.Width), int(message.Height), int(message.Step)
	at, known := channels[message.PixelFormatType]
	switch {
	case !known:
		return Picture{}, fmt.Errorf("pixels of %.30q are not read; give the camera the format L8 or R8G8B8",
			message.PixelFormatType)
	case err != nil || width < 1 || height < 1 || step/at[3] < width || len(data)/height < step:
		return Picture{}, fmt.Errorf("a picture of %dx%d has %d bytes in rows of %d", width, height, len(data), step)
	}
	// Each grey level is written at or before the pixel that it comes from.
	for y := range height {
		row, grey := data[y*step:], data[y*width:][:width]
		if at[3] == 1 {
			copy(grey, row)
			continue
		}
		for x := range grey {
			pixel := row[x*at[3]:]
			grey[x] = uint8((77*int(pixel[at[0]]) + 150*int(pixel[at[1]]) + 29*int(pixel[at[2]])) >> 8)
		}
	}
	gray := &image.Gray{Pix: data[:width*height], Stride: width, Rect: image.Rect(0, 0, width, height)}
	return Picture{gray, message.Header.Stamp.duration()}, nil
}
