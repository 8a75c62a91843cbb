package livepage

import (
	"bytes"
	"encoding/json"
	"image"
	"image/jpeg"
	"slices"
	"strconv"
	"time"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/overlay"
)

const (
	// A frame is shrunk by a whole factor until neither side is above maxSide.
	maxSide     = 800
	jpegQuality = 60
	// staleView is the age past which a picture would mislead a viewer that has just come.
	staleView = 2 * time.Second
	// stepWait is how long a picture waits for the step that takes its frame, which may never come.
	stepWait = 300 * time.Millisecond
)

// picture is a copy of a frame.
type picture struct {
	gray     image.Gray
	found    control.Frame
	coverage *Coverage
}

func (p *picture) fill(img *image.Gray, found control.Frame, coverage *Coverage) {
	p.gray = image.Gray{
		Pix: append(p.gray.Pix[:0], img.Pix...), Stride: img.Stride, Rect: image.Rectangle{Max: img.Rect.Size()},
	}
	p.found, p.coverage = found, coverage
	p.found.Sightings = slices.Clone(found.Sightings)
}

// readyAt reports whether the picture is to be annotated from this step.
func (p *picture) readyAt(step flight.Step) bool {
	frame := step.Input.Frame
	return p.coverage != nil || (frame != nil && frame.Arrival >= p.found.Arrival) ||
		step.Input.Now > p.found.Arrival+stepWait
}

// encodedView is the answer that every viewer gets.
type encodedView struct {
	id   string
	made time.Time
	body []byte
}

// view is the View of page/types.js. The browser draws the annotations, in the full frame's pixels.
type view struct {
	ID     string `json:"id"`
	Width  int    `json:"width"`
	Height int    `json:"height"`
	JPEG   []byte `json:"jpeg"`
	Marks  []mark `json:"marks,omitempty"`
}

type mark struct {
	Kind   string `json:"kind"`
	ID     int    `json:"id"`
	Points []pair `json:"points"`
}

// viewMaker compresses and annotates pictures, on one goroutine.
type viewMaker struct {
	mission   mission.Mission
	attitudes bearings.History
	small     image.Gray
	jpeg      bytes.Buffer
}

func (m *viewMaker) note(step flight.Step) {
	for _, a := range step.Input.Attitudes {
		m.attitudes.Add(a.Boot, a.BodyToNED)
	}
}

func (m *viewMaker) encode(p *picture, step flight.Step) *encodedView {
	m.jpeg.Reset()
	shrink(&m.small, &p.gray)
	if err := jpeg.Encode(&m.jpeg, &m.small, &jpeg.Options{Quality: jpegQuality}); err != nil {
		return nil
	}
	made := time.Now()
	v := view{
		ID:    strconv.FormatInt(made.UnixNano(), 36),
		Width: p.gray.Rect.Dx(), Height: p.gray.Rect.Dy(), JPEG: m.jpeg.Bytes(),
	}
	if p.coverage != nil {
		v.add("corners", 0, p.coverage.Corners...)
	} else {
		bodyToNED, _ := m.attitudes.At(step.Input.Vehicle.Clock.BootAt(p.found.Exposure))
		v.annotate(overlay.Describe(m.mission, p.found, step.Output, bodyToNED))
	}
	body, _ := json.Marshal(v) // nothing in a view can fail to encode
	return &encodedView{v.ID, made, body}
}

func (v *view) annotate(scene overlay.Scene) {
	for _, s := range scene.Strangers {
		v.add("stranger", s.ID, s.Corners[:]...)
	}
	for _, s := range scene.Beacons {
		v.add("visible", s.ID, s.Corners[:]...)
	}
	for _, spot := range scene.Inferred {
		v.add("inferred", spot.ID, spot.Pixel)
	}
	if scene.Target != nil {
		v.add("point", 0, *scene.Target)
	}
	if scene.Beneath != nil {
		v.add("vehicle", 0, *scene.Beneath)
	}
}

func (v *view) add(kind string, id int, pixels ...r2.Vec) {
	points := make([]pair, len(pixels))
	for i, px := range pixels {
		points[i] = pixel(px)
	}
	v.Marks = append(v.Marks, mark{kind, id, points})
}

// shrink averages square blocks of src into dst.
//
//go:norace
func shrink(dst, src *image.Gray) {
	factor := max(1, (max(src.Rect.Dx(), src.Rect.Dy())+maxSide-1)/maxSide)
	w, h := src.Rect.Dx()/factor, src.Rect.Dy()/factor
	*dst = image.Gray{Pix: slices.Grow(dst.Pix[:0], w*h)[:w*h], Stride: w, Rect: image.Rect(0, 0, w, h)}
	for y := range h {
		for x := range w {
			sum := 0
			for row := range factor {
				for _, grey := range src.Pix[(y*factor+row)*src.Stride+x*factor:][:factor] {
					sum += int(grey)
				}
			}
			dst.Pix[y*w+x] = uint8(sum / (factor * factor))
		}
	}
}
