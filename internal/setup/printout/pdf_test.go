package printout

import (
	"bytes"
	"fmt"
	"image"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/internal/setup/board"
	"github.com/weber/weber/internal/testenv"
	"github.com/weber/weber/vision"
)

func poppler(t *testing.T, document []byte, command ...string) []byte {
	t.Helper()
	if _, err := exec.LookPath(command[0]); err != nil {
		testenv.Missing(t, command[0]+" is missing; install poppler-utils")
	}
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdin = bytes.NewReader(document)
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	return out
}

// rasterise returns the pages, at the given number of pixels a millimetre.
func rasterise(t *testing.T, sheet Sheet, paper Paper, scale float64) (pages []*image.Gray) {
	t.Helper()
	document, count, err := PDF([]Sheet{sheet}, paper)
	if err != nil {
		t.Fatal(err)
	}
	out := bytes.NewBuffer(poppler(t, document, "pdftoppm", "-gray", "-r", fmt.Sprint(25.4*scale), "-"))
	for range count {
		var w, h int
		if _, err := fmt.Fscanf(out, "P5\n%d %d\n255\n", &w, &h); err != nil {
			t.Fatal(err)
		}
		pages = append(pages, &image.Gray{Pix: out.Next(w * h), Stride: w, Rect: image.Rect(0, 0, w, h)})
	}
	return pages
}

// glue joins the tiles as the cut marks on each say, without asking the layout where they are.
func glue(pages []*image.Gray, columns int, scale float64) *image.Gray {
	marks := func(length int, at func(int) uint8) (first, last int) {
		for i := range length {
			if at(i) < 230 {
				if last = i; first == 0 {
					first = i
				}
			}
		}
		return first, last
	}
	page, beside := pages[0], int((margin-3)*scale)
	left, right := marks(page.Rect.Dx(), func(x int) uint8 { return page.GrayAt(x, beside).Y })
	top, bottom := marks(page.Rect.Dy(), func(y int) uint8 { return page.GrayAt(beside, y).Y })
	w, h := right-left, bottom-top
	whole := image.NewGray(image.Rect(0, 0, w*columns, h*len(pages)/columns))
	for i, page := range pages {
		for y := range h {
			copy(whole.Pix[whole.PixOffset(i%columns*w, i/columns*h+y):][:w], page.Pix[page.PixOffset(left, top+y):])
		}
	}
	return whole
}

func TestMarkersComeBackAtTrueSize(t *testing.T) {
	for _, c := range []struct {
		dictionary, paper string
		id, pages         int
		size, scale       float64
	}{
		{"DICT_4X4_50", "a4", 3, 1, 0.15, 4},
		{"DICT_APRILTAG_36h11", "Letter", 586, 1, 0.05, 4},
		{"DICT_5X5_100", "letter", 42, 4, 0.25, 3},
		{"DICT_4X4_50", "a4", 6, 8, 0.4, 2},
	} {
		paper, _ := ParsePaper(c.paper)
		sheet, err := Marker(c.dictionary, vision.MarkerStyle{}, c.id, c.size)
		if err != nil {
			t.Fatal(err)
		}
		pages := rasterise(t, sheet, paper, c.scale)
		img := pages[0]
		shorter := float64(min(img.Rect.Dx(), img.Rect.Dy())) / c.scale
		if len(pages) != c.pages || math.Abs(shorter-paper.Width) > 1 {
			t.Fatalf("%+v: %d pages of %v", c, len(pages), img.Rect)
		}
		if len(pages) > 1 {
			img = glue(pages, sheet.layout(paper).columns, c.scale)
		}
		detector, err := vision.NewDetector(c.dictionary)
		if err != nil {
			t.Fatal(err)
		}
		markers, err := detector.Detect(img)
		if detector.Close(); err != nil || len(markers) != 1 || markers[0].ID != c.id {
			t.Fatalf("%+v: found %v, %v", c, markers, err)
		}
		// Each seam is rounded to a pixel, and so is each edge.
		for k, corner := range markers[0].Corners {
			side := r2.Norm(r2.Sub(corner, markers[0].Corners[(k+1)%4]))
			if math.Abs(side-1000*c.size*c.scale) > 1.5+float64(c.pages/4) {
				t.Errorf("%+v: a side measures %.2f mm", c, side/c.scale)
			}
		}
		if quiet := markers[0].Corners[0]; min(quiet.X, quiet.Y) < (sheet.quiet-1)*c.scale {
			t.Errorf("%+v: the marker begins at %v, without its quiet zone", c, quiet)
		}
	}
}

func TestBoardsComeBackAtTrueSize(t *testing.T) {
	for _, b := range []board.Board{
		{Columns: 10, Rows: 7, Square: 0.025},
		{Columns: 8, Rows: 6, Square: 0.028, Marker: 0.02, Dictionary: "DICT_4X4_50"},
	} {
		sheet, err := Board(b)
		if err != nil {
			t.Fatal(err)
		}
		finder, err := board.NewFinder(b)
		if err != nil {
			t.Fatal(err)
		}
		pages := rasterise(t, sheet, Paper{210, 297}, 3)
		view, err := finder.Find(pages[0])
		if finder.Close(); err != nil || len(pages) != 1 || len(view.Pixels) != (b.Columns-1)*(b.Rows-1) || finder.Layout() != b {
			t.Fatalf("%s: %d pages, %d corners, %v", b, len(pages), len(view.Pixels), err)
		}
		row := r2.Norm(r2.Sub(view.Pixels[b.Columns-2], view.Pixels[0])) / 3
		if math.Abs(row-1000*b.Square*float64(b.Columns-2)) > 0.3 {
			t.Errorf("%s: a row measures %.2f mm", b, row)
		}
	}
}

func TestLabelAndRuler(t *testing.T) {
	sheet, _ := Marker("DICT_4X4_50", vision.MarkerStyle{}, 3, 0.15)
	document, _, err := PDF([]Sheet{sheet}, Paper{210, 297})
	text := string(poppler(t, document, "pdftotext", "-", "-"))
	if err != nil || !strings.Contains(strings.Join(strings.Fields(text), " "), "DICT_4X4_50 id 3 150 mm") {
		t.Errorf("the label reads %q, %v", text, err)
	}
	page, longest := rasterise(t, sheet, Paper{210, 297}, 4)[0], 0
	for y := 4 * (297 - footer); y < page.Rect.Dy(); y++ {
		for x, run := 0, 0; x < page.Rect.Dx(); x++ {
			if run++; page.GrayAt(x, y).Y > 230 {
				run = 0
			}
			longest = max(longest, run)
		}
	}
	if longest < 399 || longest > 403 {
		t.Errorf("the ruler measures %.1f mm", float64(longest)/4)
	}
}

func TestGhostlyIDs(t *testing.T) {
	for name, want := range map[string][]int{"DICT_4X4_50": {17, 34, 37}, "DICT_ARUCO_ORIGINAL": {0}, "DICT_6X6_50": nil} {
		var got []int
		for id := range 50 {
			if ghostly, err := Ghostly(name, id); ghostly || err != nil {
				got = append(got, id)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}
