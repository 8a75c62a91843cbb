package vision_test

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/weber/weber/vision"
)

// readDeep saves a picture in 16 bits, and opens it.
func readDeep(t *testing.T, img *image.Gray, level func(x, y int, grey float64) float64) *image.Gray {
	deep := image.NewGray16(img.Rect)
	for i, grey := range img.Pix {
		x, y := i%img.Stride, i/img.Stride
		deep.SetGray16(x, y, color.Gray16{Y: uint16(level(x, y, float64(grey)))})
	}
	deep.SetGray16(3, 3, color.Black) // a dead pixel, and a stuck one
	deep.SetGray16(9, 3, color.White)
	var file bytes.Buffer
	if err := png.Encode(&file, deep); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "deep.png")
	if err := os.WriteFile(path, file.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return readPicture(t, path)
}

func TestSixteenBitsInANarrowBand(t *testing.T) {
	p := newPainting(1, 160)
	p.add(t, "4x4_50", vision.MarkerStyle{}, 3, 6, 1)
	img, detector := p.paint(), newDetector(t, "4x4_50")
	for _, band := range []struct{ black, span float64 }{{29554, 700}, {7900, 90}, {3000, 120}, {60000, 5000}, {500, 30}} {
		// A round object with a soft edge lies in a corner, and covers up to a fifth of the picture.
		for _, object := range []struct{ radius, level float64 }{{-5, 0}, {10, 65000}, {30, 45000}, {78, 65000}, {50, 0}} {
			if math.Abs(object.level-band.black) < 1500 && object.radius > 0 {
				continue // so near a level counts as part of the scene
			}
			read := readDeep(t, img, func(x, y int, grey float64) float64 {
				share := min(max(object.radius-math.Hypot(float64(x), float64(y)), 0)/5, 1)
				return (1-share)*(band.black+grey*band.span/255) + share*object.level
			})
			got := must(t)(detector.Detect(read))
			if len(got) != 1 || cornerError(got[0], p.sheets[0].Marker) > 0.3 {
				t.Errorf("%+v beside %+v: got %v, want %v", band, object, got, p.sheets[0].Marker)
			}
		}
	}
}

func TestSixteenBitsOfPlainPaperAreNotStretched(t *testing.T) {
	p := newPainting(1, 160)
	p.add(t, "4x4_50", vision.MarkerStyle{}, 3, 6, 20)
	img := p.paint()
	read := readDeep(t, img, func(_, _ int, grey float64) float64 { return 257 * grey })
	if below := 4 * img.Stride; !bytes.Equal(read.Pix[below:], img.Pix[below:]) {
		t.Error("the greys changed")
	}
}
