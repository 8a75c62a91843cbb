package fiducial

/*
#cgo CXXFLAGS: -std=c++17 -O3 -Wno-psabi
#include "api.h"
*/
import "C"

import (
	"errors"
	"fmt"
	"image"
	"runtime"

	"golang.org/x/sys/cpu"
	"gonum.org/v1/gonum/spatial/r2"
)

// MaxMarkers is the most markers that one image can yield.
const MaxMarkers = 4096

var errMemory = errors.New("out of memory while looking for markers; use smaller frames")

// Marker is a fitted marker. Its pixels count from the image's first, whatever the image's bounds.
type Marker struct {
	ID      int
	Corners [4]r2.Vec
	// memory starts the next fit.
	memory C.FiducialMemory
}

// Passes are ways of looking at an octave.
type Passes int

const (
	// Halfway thresholds between the local black and white, which finds most markers.
	Halfway Passes = C.FIDUCIAL_HALFWAY
	// Darker parts a marker from what touches it, and Lighter closes a border that white has bloomed into.
	Darker  Passes = C.FIDUCIAL_DARKER
	Lighter Passes = C.FIDUCIAL_LIGHTER
	// Corners adds to Halfway the markers that a shadow crosses, and Nested those inside known ones.
	Corners Passes = C.FIDUCIAL_CORNERS
	Nested  Passes = C.FIDUCIAL_NESTED
	// Thorough is all of them.
	Thorough = Halfway | Darker | Lighter | Corners | Nested
)

// Family is a dictionary, and how its markers are printed.
type Family struct {
	// Codes holds each marker's Bits×Bits inner cells, row by row from the lowest bit, white as 1.
	Bits  int
	Codes []uint64
	// Border is the border's width in cells, and Inverted swaps black and white.
	Border   int
	Inverted bool
}

// Search says where to look, and how hard.
type Search struct {
	Region image.Rectangle
	// Octave n is the image halved n times. A marker needs about two pixels a cell.
	FirstOctave, LastOctave int
	Passes                  Passes
	// MaxBlobs bounds the quads examined at each octave and pass, and MaxFailedFits the fruitless fits in all.
	MaxBlobs, MaxFailedFits int
}

// Work counts what an Engine has done.
type Work struct{ Pixels, Blobs, Fits int64 }

// Engine holds one dictionary and reusable buffers. It is for one goroutine at a time.
type Engine struct {
	handle  *C.Fiducial
	cells   int
	markers []C.FiducialMarker
	cleanup runtime.Cleanup
}

// New uses AVX2 where the processor has it, unless GODEBUG has cpu.avx2=off.
func New(f Family) (*Engine, error) {
	if f.Bits < 4 || f.Bits > 7 || len(f.Codes) == 0 {
		return nil, fmt.Errorf("%d codes of %dx%[2]d cells are no dictionary; give 4x4 to 7x7", len(f.Codes), f.Bits)
	}
	if f.Border < 1 || f.Border > 2 {
		return nil, fmt.Errorf("a border of %d cells is not supported; give 1 or 2", f.Border)
	}
	wide := cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT
	family := C.FiducialFamily{bits: C.int(f.Bits), border: C.int(f.Border), inverted: flag(f.Inverted)}
	e := &Engine{
		handle:  C.fiducial_new(family, (*C.uint64_t)(&f.Codes[0]), C.int(len(f.Codes)), flag(wide)),
		cells:   f.Bits + 2*f.Border,
		markers: make([]C.FiducialMarker, MaxMarkers),
	}
	if e.handle == nil {
		return nil, errMemory
	}
	e.cleanup = runtime.AddCleanup(e, func(handle *C.Fiducial) { C.fiducial_free(handle) }, e.handle)
	return e, nil
}

// Cells counts the cells along a marker's side, with its border.
func (e *Engine) Cells() int { return e.cells }

// Close frees the engine. It may be called again.
func (e *Engine) Close() {
	e.cleanup.Stop()
	C.fiducial_free(e.handle)
	e.handle = nil
}

// Search appends to known the markers that are not among them.
func (e *Engine) Search(img *image.Gray, s Search, known []Marker) ([]Marker, error) {
	if err := e.check(img); err != nil {
		return nil, err
	}
	region := s.Region.Intersect(image.Rectangle{Max: img.Rect.Size()})
	if region.Empty() || len(known) >= MaxMarkers {
		return known, nil
	}
	how := C.FiducialSearch{
		left: C.int(region.Min.X), top: C.int(region.Min.Y), right: C.int(region.Max.X), bottom: C.int(region.Max.Y),
		first_octave: C.int(s.FirstOctave), last_octave: C.int(s.LastOctave), passes: C.int(s.Passes),
		most_blobs: C.int(s.MaxBlobs), most_failed_fits: C.int(s.MaxFailedFits),
	}
	for i, m := range known {
		e.markers[i] = m.toC()
	}
	count := C.fiducial_search(e.handle, (*C.uint8_t)(&img.Pix[0]), C.int(img.Rect.Dx()), C.int(img.Rect.Dy()),
		C.int(img.Stride), how, &e.markers[0], C.int(len(known)), MaxMarkers)
	if count < 0 {
		return nil, errMemory
	}
	for _, m := range e.markers[len(known):count] {
		known = append(known, fromC(m))
	}
	return known, nil
}

// Follow looks for a marker of about the predicted shape within radius pixels of the predicted place.
func (e *Engine) Follow(img *image.Gray, predicted Marker, radius float64) (m Marker, found bool, err error) {
	if err := e.check(img); err != nil {
		return Marker{}, false, err
	}
	e.markers[0] = predicted.toC()
	result := C.fiducial_follow(e.handle, (*C.uint8_t)(&img.Pix[0]), C.int(img.Rect.Dx()), C.int(img.Rect.Dy()),
		C.int(img.Stride), C.float(radius), &e.markers[0])
	if result < 0 {
		return Marker{}, false, errMemory
	}
	return fromC(e.markers[0]), result > 0, nil
}

// TakeWork returns the work since its last call.
func (e *Engine) TakeWork() Work {
	if e.handle == nil {
		return Work{}
	}
	w := C.fiducial_take_work(e.handle)
	runtime.KeepAlive(e)
	return Work{Pixels: int64(w.pixels), Blobs: int64(w.blobs), Fits: int64(w.fits)}
}

func (e *Engine) check(img *image.Gray) error {
	if e.handle == nil {
		return errors.New("the detector is closed")
	}
	return CheckImage(img)
}

func (m Marker) toC() C.FiducialMarker {
	c := C.FiducialMarker{id: C.int(m.ID), memory: m.memory}
	for i, p := range m.Corners {
		c.corners[i] = [2]C.float{C.float(p.X), C.float(p.Y)}
	}
	return c
}

func fromC(c C.FiducialMarker) Marker {
	m := Marker{ID: int(c.id), memory: c.memory}
	for i, p := range c.corners {
		m.Corners[i] = r2.Vec{X: float64(p[0]), Y: float64(p[1])}
	}
	return m
}

func flag(set bool) C.int {
	if set {
		return 1
	}
	return 0
}
