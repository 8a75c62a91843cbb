package export

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"io/fs"
	"math"
	"strings"
	"syscall"
	"time"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/flight/outlook"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/overlay"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
	"github.com/weber/weber/vision"
)

// longestPause is how long a picture is held where the recording has none to follow it.
const longestPause = 2 * time.Second

// ErrNoVideo is wrapped when a flight has no pictures to export.
var ErrNoVideo = errors.New("no video was recorded")

// VideoOptions trade an annotated video's smoothness for time.
type VideoOptions struct {
	// FPS is the video's rate; zero takes the camera's. The flight keeps its speed at any rate.
	FPS float64
	// Camera names the one to show, in a flight that had several; empty is the first.
	Camera string
	// Progress, if set, is told how much of the flight has been drawn.
	Progress func(done time.Duration)
}

// Video draws what weber saw and decided on each recorded picture. The name of out chooses the format.
func Video(ctx context.Context, dir, out string, options VideoOptions) error {
	f, err := folder.Open(dir)
	if err != nil {
		return err
	}
	m, camera := transcribe.Mission(f.Header.Mission), 0
	if options.Camera != "" {
		if camera, err = m.FindCamera(options.Camera); err != nil {
			return err
		}
	}
	video, err := f.VideoOf(camera)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s: %w, or its %s was removed", dir, ErrNoVideo, folder.FileOf(camera, folder.VideoFile))
	}
	if err != nil {
		return err
	}
	defer func() { _ = video.Close() }()
	options.FPS = cmp.Or(options.FPS, min(m.Cameras()[camera].FPS, 120), 30)
	return outfile.Replace(out, func(draft string) error {
		a := annotator{mission: m, camera: camera, options: options, video: video, path: draft, dryRun: f.Header.DryRun}
		_, err := transcribe.Walk(ctx, f, a.step)
		if a.writer != nil {
			err = errors.Join(err, a.writer.Close())
		} else if err == nil {
			return fmt.Errorf("%s: %w: %s holds no picture of any step", dir, ErrNoVideo, folder.FileOf(camera, folder.VideoFile))
		}
		if err != nil && !errors.Is(err, syscall.ENOSPC) && strings.Contains(err.Error(), draft) {
			return errors.New(strings.ReplaceAll(err.Error(), draft, out))
		}
		return err
	})
}

// annotator writes at a steady rate, repeating or skipping pictures to keep each at its exposure.
type annotator struct {
	mission mission.Mission
	camera  int
	options VideoOptions
	video   *folder.Video
	path    string
	dryRun  bool

	attitudes bearings.History
	painter   overlay.Painter
	writer    *vision.VideoWriter
	shown     *image.RGBA
	origin    time.Duration
	next      int // the place in the output, counted from origin, that is to be filled next
}

func (a *annotator) step(s folder.Step) error {
	in := transcribe.Input(s.Input)
	for _, sample := range in.Attitudes {
		a.attitudes.Add(sample.Boot, sample.BodyToNED)
	}
	if in.Frame == nil || in.Frame.Camera != a.camera {
		return nil
	}
	if a.writer == nil {
		a.origin = in.Frame.Exposure
	}
	place := int(math.Round((in.Frame.Exposure - a.origin).Seconds() * a.options.FPS))
	if place < a.next {
		return nil
	}
	jpeg, err := a.video.Find(s.Input.Frame.Stamp)
	if err != nil || jpeg == nil {
		return err
	}
	img, err := vision.DecodeJPEG(jpeg)
	if err != nil || (a.shown != nil && img.Rect.Size() != a.shown.Rect.Size()) {
		return nil // a damaged picture is held over like a dropped one
	}
	if a.writer == nil {
		if a.writer, err = vision.NewVideoWriter(a.path, img.Rect.Dx(), img.Rect.Dy(), a.options.FPS); err != nil {
			return err
		}
	}
	for range min(place-a.next, int(longestPause.Seconds()*a.options.FPS)) {
		if err := a.writer.Write(a.shown); err != nil {
			return err
		}
	}
	bodyToNED, _ := a.attitudes.At(in.Vehicle.Clock.BootAt(in.Frame.Exposure))
	scene := overlay.Describe(a.mission, *in.Frame, transcribe.Output(s.Output), bodyToNED)
	if a.dryRun {
		scene.Lines[0] = "DRY RUN, nothing was commanded; " + outlook.Would(transcribe.Output(s.Output))
	}
	scene.Lines = append(scene.Lines, fmt.Sprintf("t = %.2f s, frame %d", in.Frame.Exposure.Seconds(), in.Frame.Index))
	a.shown, a.next = a.painter.Paint(img, scene), place+1
	if a.options.Progress != nil {
		a.options.Progress(in.Frame.Exposure - a.origin)
	}
	return a.writer.Write(a.shown)
}
