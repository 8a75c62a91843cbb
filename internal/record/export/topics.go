package export

import (
	"math"
	"path"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/mosaic"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
)

// The levels of foxglove.Log.
const (
	levelInfo    = 2
	levelWarning = 3
)

// errorMessage gives the two figures that are plotted most, ready made.
type errorMessage struct {
	Distance folder.Number `json:"distance"`
	Sum      folder.Number `json:"s"`
}

type truthMessage struct {
	folder.Truth
	Error folder.Number `json:"error"`
}

type attitudeMessage struct {
	folder.Attitude
	Roll  folder.Number `json:"roll"`
	Pitch folder.Number `json:"pitch"`
	Yaw   folder.Number `json:"yaw"`
}

type frameMessage struct {
	folder.Frame
	Latency folder.Number `json:"latency"`
}

// foxgloveTime, logMessage and imageMessage follow Foxglove's own schemas, which its panels know by name.
type foxgloveTime struct {
	Sec  uint64 `json:"sec"`
	Nsec uint64 `json:"nsec"`
}

type logMessage struct {
	Timestamp foxgloveTime `json:"timestamp"`
	Level     int          `json:"level"`
	Message   string       `json:"message"`
	Name      string       `json:"name"`
	File      string       `json:"file"`
	Line      int          `json:"line"`
}

type imageMessage struct {
	Timestamp foxgloveTime `json:"timestamp"`
	FrameID   string       `json:"frame_id"`
	Data      []byte       `json:"data"`
	Format    string       `json:"format"`
}

// step logs everything at the step's own time, so that the file is in order; samples carry their own stamps.
func (b *bag) step(s folder.Step) error {
	now, out := s.Input.Now, s.Output
	b.publish("/output", "weber.Output", now, out)
	b.publish("/vehicle", "weber.Vehicle", now, s.Input.Vehicle)
	if out.Located {
		b.publish("/error", "weber.Error", now, errorMessage{norm(out.OffsetNED), norm(out.Sum)})
	}
	if s.Truth != nil {
		b.publish("/truth", "weber.Truth", now, truthMessage{*s.Truth, folder.Number(trueError(*s.Truth))})
	}
	for _, a := range s.Input.Attitudes {
		b.publish("/attitude", "weber.Attitude", now, withAngles(a))
	}
	for _, n := range Messages(s) {
		entry := logMessage{Timestamp: b.time(now), Level: levelInfo, Message: n.Text, Name: n.Source}
		if n.Warning {
			entry.Level = levelWarning
		}
		b.publish("/log", "foxglove.Log", now, entry)
	}
	frame := s.Input.Frame
	if frame == nil {
		return b.err
	}
	camera := path.Join("camera", cameraName(b.cameras, frame.Camera))
	b.publish("/"+camera+"/markers", "weber.Frame", now, frameMessage{*frame, folder.Number(s.Latency.Seconds())})
	if b.video != nil {
		jpeg, err := b.video.Find(*frame)
		if err != nil {
			return err
		}
		if jpeg != nil && !mosaic.Is(jpeg) {
			image := imageMessage{b.time(frame.Exposure), camera, jpeg, "jpeg"}
			b.publish("/"+camera+"/image", "foxglove.CompressedImage", now, image)
		}
	}
	return b.err
}

func (b *bag) time(host time.Duration) foxgloveTime {
	nanos := b.nanos(host)
	return foxgloveTime{Sec: nanos / 1e9, Nsec: nanos % 1e9}
}

// withAngles adds the aircraft's roll, pitch and yaw in radians.
func withAngles(a folder.Attitude) attitudeMessage {
	q := transcribe.Rotation(a.BodyToNED)
	forward, right, down := q.Rotate(r3.Vec{X: 1}), q.Rotate(r3.Vec{Y: 1}), q.Rotate(r3.Vec{Z: 1})
	return attitudeMessage{
		Attitude: a,
		Roll:     folder.Number(math.Atan2(right.Z, down.Z)),
		Pitch:    folder.Number(math.Atan2(-forward.Z, math.Hypot(forward.X, forward.Y))),
		Yaw:      folder.Number(math.Atan2(forward.Y, forward.X)),
	}
}

func norm(v folder.Vector) folder.Number { return folder.Number(r3.Norm(transcribe.Vector(v))) }
