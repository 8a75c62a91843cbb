package board

import (
	"context"
	"errors"
	"image"
	"io"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/vision"
)

const squarePixels = 40

// picture draws a board with squares of 40 pixels and its top left at origin. With markerFirst, the top left square is white.
// The pattern is spelt out here, apart from the code under test.
func picture(t *testing.T, b Board, markerFirst bool, origin image.Point) *image.Gray {
	img := image.NewGray(image.Rect(0, 0, 480, 360))
	for i := range img.Pix {
		img.Pix[i] = 220
	}
	id := 0
	for i := range b.Columns * b.Rows {
		x, y := i%b.Columns, i/b.Columns
		black := ((x+y)%2 == 0) != markerFirst
		var cells *image.Gray
		if !black && b.Dictionary != "" {
			var err error
			if cells, err = vision.MarkerCells(b.Dictionary, id); err != nil {
				t.Fatal(err)
			}
			id++
		}
		for k := range squarePixels * squarePixels {
			u, v := k%squarePixels, k/squarePixels
			inMarker := cells != nil && min(u, v) >= 8 && max(u, v) < 32 && cells.GrayAt((u-8)/4, (v-8)/4).Y == 0
			if at := origin.Add(image.Pt(x*squarePixels+u, y*squarePixels+v)); (black || inMarker) && at.In(img.Rect) {
				img.Pix[img.PixOffset(at.X, at.Y)] = 30
			}
		}
	}
	return img
}

func charuco(columns, rows int) Board {
	return Board{Columns: columns, Rows: rows, Square: 0.04, Marker: 0.024, Dictionary: "DICT_4X4_50"}
}

func TestBothCharucoLayouts(t *testing.T) {
	for name, c := range map[string]struct {
		printed, told Board
		legacy        bool
		origin        image.Point
		corners       int
	}{
		"current":               {charuco(8, 6), charuco(8, 6), false, image.Pt(50, 40), 35},
		"before OpenCV 4.6":     {charuco(8, 6), charuco(8, 6), true, image.Pt(50, 40), 35},
		"odd columns, legacy":   {charuco(7, 4), charuco(7, 4), true, image.Pt(50, 40), 18},
		"sides given swapped":   {charuco(7, 5), charuco(5, 7), false, image.Pt(50, 40), 24},
		"partly out of picture": {charuco(8, 6), charuco(8, 6), true, image.Pt(-120, -80), 12},
	} {
		finder := finderFor(t, c.told)
		view, err := finder.Find(picture(t, c.printed, c.legacy, c.origin))
		if err != nil || len(view.Pixels) != c.corners || finder.Layout().Legacy != c.legacy {
			t.Errorf("%s: %d corners of %+v, %v", name, len(view.Pixels), finder.Layout(), err)
		}
		for i, px := range view.Pixels {
			want := r2.Add(r2.Scale(squarePixels, view.Board[i]), r2.Vec{X: float64(c.origin.X) - 0.5, Y: float64(c.origin.Y) - 0.5})
			if r2.Norm(r2.Sub(px, want)) > 0.1 {
				t.Errorf("%s: corner %v is at %v, not %v", name, view.Board[i], px, want)
			}
		}
	}
}

// slides is a source of the given pictures, in which nil stands for an unreadable one.
type slides struct {
	pictures []*image.Gray
	next     int
}

func (s *slides) Close() error { return nil }

func (s *slides) Next(context.Context) (vision.Frame, error) {
	if s.next++; s.next > len(s.pictures) {
		return vision.Frame{}, io.EOF
	}
	if s.pictures[s.next-1] == nil {
		return vision.Frame{}, errors.New("unreadable")
	}
	return vision.Frame{Gray: s.pictures[s.next-1], Index: s.next - 1, Path: "photo.png"}, nil
}

func TestHintsAtAWrongDescription(t *testing.T) {
	wrongDictionary := charuco(8, 6)
	wrongDictionary.Dictionary = "DICT_6X6_50"
	for want, c := range map[string][2]Board{
		"try --board chessboard:6x4": {{Columns: 7, Rows: 5}, {Columns: 8, Rows: 6}},
		"check --dictionary":         {charuco(8, 6), wrongDictionary},
		"count the squares again":    {charuco(8, 6), charuco(11, 5)},
	} {
		source := &slides{pictures: []*image.Gray{picture(t, c[0], false, image.Pt(50, 40))}}
		g, err := finderFor(t, c[1]).Gather(t.Context(), source, false, func(Progress) {})
		if err != nil || !strings.Contains(g.Hint, want) {
			t.Errorf("want %q, got %+v, %v", want, g, err)
		}
	}
}

func TestGatherPassesOverWhatDoesNotBelong(t *testing.T) {
	b := charuco(7, 5)
	at := func(x int) *image.Gray { return picture(t, b, false, image.Pt(x, 40)) }
	smaller := at(20).SubImage(image.Rect(0, 0, 400, 300)).(*image.Gray)
	source := &slides{pictures: []*image.Gray{smaller, at(20), nil, at(20), at(90), image.NewGray(image.Rect(0, 0, 480, 360))}}
	var last Progress
	g, err := finderFor(t, b).Gather(t.Context(), source, false, func(p Progress) { last = p })
	if err != nil || g.Count() != 2 || g.Width != 480 || g.Found != 4 || len(g.Missed) != 1 || len(g.Warnings) != 2 || !strings.Contains(g.Warnings[1], "400x300") {
		t.Fatalf("got %+v, %v", g, err)
	}
	if last.Poses != 2 || last.Coverage != g.Coverage() || last.Coverage.Share() == 0 {
		t.Errorf("the last progress was %+v", last)
	}
}

func TestParse(t *testing.T) {
	b, err := Parse(" Chessboard:9X6", 0.025, 0, "")
	if err != nil || b != (Board{Columns: 10, Rows: 7, Square: 0.025}) {
		t.Errorf("got %+v, %v", b, err)
	}
	for want, c := range map[string]struct {
		text           string
		square, marker float64
		dictionary     string
	}{
		"write chessboard:9x6": {"9x6", 0.025, 0, ""},
		"from 3x4":             {"chessboard:2x9", 0.025, 0, ""},
		"in metres":            {"chessboard:9x6", 25, 0, ""},
		"--square is NaN":      {"chessboard:9x6", math.NaN(), 0, ""},
		"has no markers":       {"chessboard:9x6", 0.025, 0.02, ""},
		"needs --marker":       {"charuco:8x8", 0.025, 0, "4x4_50"},
		"inside its square":    {"charuco:8x8", 0.02, 0.025, "4x4_50"},
		"has only 50":          {"charuco:12x12", 0.025, 0.02, "4x4_50"},
	} {
		_, err := Parse(c.text, c.square, c.marker, c.dictionary)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("chessboard:9x6", 0.025, 0.0, "")
	f.Add("charuco:8x8", 0.025, 0.02, "4x4_50")
	f.Fuzz(func(t *testing.T, text string, square, marker float64, dictionary string) {
		if b, err := Parse(text, square, marker, dictionary); err == nil {
			if again, err := Parse(b.String(), b.Square, b.Marker, b.Dictionary); err != nil || again != b {
				t.Fatalf("%+v reads back as %+v, %v", b, again, err)
			}
		}
	})
}

func finderFor(t *testing.T, b Board) *Finder {
	t.Helper()
	finder, err := NewFinder(b)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(finder.Close)
	return finder
}
