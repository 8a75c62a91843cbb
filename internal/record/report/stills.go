package report

import (
	"bytes"
	"context"
	"encoding/base64"
	"html/template"
	"image"
	"image/jpeg"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/image/draw"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/overlay"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
	"github.com/weber/weber/vision"
)

// maxStills of stillSide pixels keep a report under a few megabytes.
const maxStills, stillSide, stillQuality = 60, 480, 60

// still is the camera's latest frame at an event.
type still struct {
	step      folder.Step
	bodyToNED r3.Rotation
	// Seconds is its exposure, and Source the picture with what was found in it.
	Seconds float64
	Source  template.URL
	// Camera names the one that took it, among several.
	Camera string
}

// viewfinder keeps the latest frame.
type viewfinder struct {
	attitudes bearings.History
	latest    *still
}

func (v *viewfinder) add(step folder.Step) {
	in := transcribe.Input(step.Input)
	for _, sample := range in.Attitudes {
		v.attitudes.Add(sample.Boot, sample.BodyToNED)
	}
	if in.Frame != nil && !v.hasBetter(step.Input.Frame) {
		bodyToNED, _ := v.attitudes.At(in.Vehicle.Clock.BootAt(in.Frame.Exposure))
		v.latest = &still{step: step, bodyToNED: bodyToNED, Seconds: in.Frame.Exposure.Seconds()}
	}
}

// hasBetter reports whether another camera has only just shown more markers than this frame does.
func (v *viewfinder) hasBetter(frame *folder.Frame) bool {
	if v.latest == nil {
		return false
	}
	kept := v.latest.step.Input.Frame
	recent := frame.Arrival-kept.Arrival < time.Second/4
	return recent && kept.Camera != frame.Camera && len(kept.Sightings) > len(frame.Sightings)
}

// chooseStills takes the rows that are to have a picture. Where there are too many, changes of state come first,
// and the rest are spread over the flight.
func (l *timeline) chooseStills() map[*still]bool {
	var changes, others []*still
	for _, e := range l.Entries {
		if e.Still != nil && e.Change {
			changes = append(changes, e.Still)
		} else if e.Still != nil {
			others = append(others, e.Still)
		}
	}
	chosen := map[*still]bool{}
	for _, wanted := range [][]*still{changes, others} {
		room := min(len(wanted), maxStills-len(chosen))
		for i := range room {
			chosen[wanted[i*(len(wanted)-1)/max(room-1, 1)]] = true
		}
	}
	return chosen
}

// develop gives the chosen rows their pictures, and takes Still from the others. A video that is absent or
// damaged costs only pictures.
func (l *timeline) develop(ctx context.Context, dir string) error {
	f, err := folder.Open(dir)
	if err != nil {
		return err
	}
	chosen, m := l.chooseStills(), transcribe.Mission(f.Header.Mission)
	videos := map[int]*folder.Video{}
	for camera := range m.Cameras() {
		if video, err := f.VideoOf(camera); err == nil {
			videos[camera] = video
			defer func() { _ = video.Close() }()
		}
	}
	for i := range l.Entries {
		s := l.Entries[i].Still
		if l.Entries[i].Still = nil; !chosen[s] || ctx.Err() != nil {
			continue
		}
		delete(chosen, s)
		if video := videos[s.step.Input.Frame.Camera]; video != nil && s.paint(m, video) {
			l.Entries[i].Still, s.Camera = s, m.Cameras()[s.step.Input.Frame.Camera].Label()
		}
	}
	return ctx.Err()
}

// find returns the frame's picture and what to draw on it, or a bare one from just after if the recorder dropped that.
func (s *still) find(m mission.Mission, video *folder.Video) (picture []byte, scene overlay.Scene) {
	frame := s.step.Input.Frame
	if picture, _ = video.Find(frame.Stamp); picture != nil {
		found := transcribe.Input(s.step.Input).Frame
		scene = overlay.Describe(m, *found, transcribe.Output(s.step.Output), s.bodyToNED)
		scene.Lines = nil
	} else if next, err := video.Next(); err == nil && (next.Arrival-frame.Arrival).Abs() < time.Second {
		picture, s.Seconds = next.JPEG, next.Exposure.Seconds()
	}
	return picture, scene
}

func (s *still) paint(m mission.Mission, video *folder.Video) bool {
	picture, scene := s.find(m, video)
	full, err := vision.DecodeJPEG(picture)
	if err != nil {
		return false
	}
	size := full.Bounds().Size()
	scale := min(1, stillSide/float64(max(size.X, size.Y)))
	small := image.NewGray(image.Rect(0, 0, max(1, int(scale*float64(size.X))), max(1, int(scale*float64(size.Y)))))
	draw.BiLinear.Scale(small, small.Rect, full, full.Bounds(), draw.Src, nil)
	var out bytes.Buffer
	painted := new(overlay.Painter).Paint(small, scene.Scaled(scale))
	if jpeg.Encode(&out, painted, &jpeg.Options{Quality: stillQuality}) != nil {
		return false
	}
	s.Source = template.URL("data:image/jpeg;base64," + base64.StdEncoding.EncodeToString(out.Bytes()))
	return true
}

// link leads from the report to a file of the flight.
type link struct{ Name, Href string }

// videoLinks lists the flight's videos, by paths from the folder of the report.
func videoLinks(dir, report string) (links []link) {
	dir, _ = filepath.Abs(dir)
	from, _ := filepath.Abs(filepath.Dir(report))
	files, _ := os.ReadDir(dir)
	for _, file := range files {
		path, err := filepath.Rel(from, filepath.Join(dir, file.Name()))
		kind := filepath.Ext(path)
		windows := strings.HasPrefix(file.Name(), strings.TrimSuffix(folder.WindowsFile, ".mkv"))
		if err == nil && (kind == ".mkv" || kind == ".mp4") && !windows {
			links = append(links, link{file.Name(), (&url.URL{Path: filepath.ToSlash(path)}).String()})
		}
	}
	return links
}
