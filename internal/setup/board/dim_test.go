package board

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/internal/setup/lensfit"
	"github.com/weber/weber/internal/testenv"
	"github.com/weber/weber/vision"
)

// darken gives a picture a mean level of 13, corners with a quarter of the middle's light, and noise of that
// many levels.
func darken(img *image.Gray, noise float64, random *rand.Rand) *image.Gray {
	w, h := img.Rect.Dx(), img.Rect.Dy()
	levels, sum := make([]float64, w*h), 0.0
	for i := range levels {
		u, v := 2*float64(i%w)/float64(w)-1, 2*float64(i/w)/float64(h)-1
		levels[i] = float64(img.Pix[i]) / (1 + 1.5*(u*u+v*v))
		sum += levels[i]
	}
	dark := image.NewGray(img.Rect)
	for i, level := range levels {
		dark.Pix[i] = uint8(max(math.Round(level*13*float64(w*h)/sum+noise*random.NormFloat64()), 0))
	}
	return dark
}

func TestBoardsInPoorLight(t *testing.T) {
	for _, c := range []struct {
		board   Board
		corners int
	}{{Board{Columns: 8, Rows: 6}, 35}, {charuco(8, 6), 35}} {
		img := darken(picture(t, c.board, false, image.Pt(50, 40)), 2, rand.New(rand.NewPCG(1, 2)))
		view, err := finderFor(t, c.board).Find(img)
		var squares float64
		for _, px := range view.Pixels {
			squares += r2.Norm2(r2.Vec{X: math.Remainder(px.X-49.5, squarePixels),
				Y: math.Remainder(px.Y-39.5, squarePixels)})
		}
		rms := math.Sqrt(squares / float64(len(view.Pixels)))
		if err != nil || len(view.Pixels) < c.corners*9/10 || rms > 0.5 {
			t.Errorf("%s: %d corners, %.2f px RMS, %v", c.board, len(view.Pixels), rms, err)
		}
	}
}

func TestPhotographsInPoorLight(t *testing.T) {
	if os.Getenv("WEBER_LONG") == "" {
		t.Skip("set WEBER_LONG=1 to search darkened copies of the photographs")
	}
	for set, b := range map[string]Board{
		"chessboard_pinhole": {Columns: 10, Rows: 7, Square: 0.025},
		"chessboard_fisheye": {Columns: 16, Rows: 10, Square: 0.026},
		"charuco_opencv":     {Columns: 5, Rows: 7, Square: 0.04, Marker: 0.02, Dictionary: "DICT_6X6_250"},
	} {
		source, err := vision.Open(testenv.Shared(t, "real", "calibration", "sets", set), vision.SourceOptions{})
		if err != nil {
			t.Fatal(err)
		}
		var bright, dark slides
		random := rand.New(rand.NewPCG(1, 2))
		for frame, err := source.Next(t.Context()); err == nil; frame, err = source.Next(t.Context()) {
			img := *frame.Gray
			img.Pix = slices.Clone(img.Pix)
			bright.pictures, dark.pictures = append(bright.pictures, &img),
				append(dark.pictures, darken(&img, 2, random))
		}
		var found [2]int
		var fits [2]lensfit.Result
		for i, pictures := range []*slides{&bright, &dark} {
			g, err := finderFor(t, b).Gather(t.Context(), pictures, false, func(Progress) {})
			if err == nil {
				found[i] = g.Found
				fits[i], err = lensfit.Fit(g.Pick(50), g.Width, g.Height, "")
			}
			if err != nil {
				t.Fatalf("%s: %d boards, %v", set, found[i], err)
			}
		}
		was, is := fits[0].Lens, fits[1].Lens
		apart := max(math.Abs(is.Fx-was.Fx), math.Abs(is.Cx-was.Cx), math.Abs(is.Cy-was.Cy))
		t.Logf("%s: %d and %d boards of %d; fx, cx and cy within %.1f px; %.2f and %.2f px held out", set,
			found[0], found[1], len(dark.pictures), apart, fits[0].HeldOutPixels, fits[1].HeldOutPixels)
		// The fit's own uncertainty, in pixels, is what a set can be held to.
		if found[1] < found[0]*9/10 || is.Model != was.Model || apart > 2*fits[1].BearingRMS*is.Fx {
			t.Errorf("%s: in poor light the lens is %+v, and in good light %+v", set, is, was)
		}
	}
}

func TestFewOfTheMissedFilesAreNamed(t *testing.T) {
	var g Gathering
	for i := range 68 {
		g.Missed = append(g.Missed, fmt.Sprint(i, ".png"))
	}
	if text := g.MissedText(); strings.Count(text, ".png") != 5 || !strings.Contains(text, "63 more") {
		t.Error(text)
	}
}
