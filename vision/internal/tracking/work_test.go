package tracking

import (
	"image"
	"math/rand/v2"
	"testing"

	"github.com/weber/weber/vision/internal/fiducial"
)

const testCells = 6

var testCodes = []uint64{0x4cad, 0x59f0, 0xb4cc}

func newTestTracker(t *testing.T) (*Tracker, *fiducial.Engine) {
	t.Helper()
	engine, err := fiducial.New(fiducial.Family{Bits: testCells - 2, Codes: testCodes, Border: 1})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(engine.Close)
	return New(engine, []int{0, 1, 2}), engine
}

func fill(img *image.Gray, r image.Rectangle, level uint8) {
	r = r.Intersect(img.Rect)
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			img.Pix[y*img.Stride+x] = level
		}
	}
}

// paint draws a code with its border and margin.
func paint(img *image.Gray, code uint64, at image.Point, cell int) {
	square := image.Rect(0, 0, testCells*cell, testCells*cell).Add(at)
	fill(img, square.Inset(-cell), 220)
	fill(img, square, 30)
	for bit := range 16 {
		if code>>bit&1 == 1 {
			fill(img, image.Rect(0, 0, cell, cell).Add(at).Add(image.Pt(1+bit%4, 1+bit/4).Mul(cell)), 220)
		}
	}
}

func TestClutterCostsBoundedWork(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	grain := func(size int) func(*image.Gray) {
		return func(img *image.Gray) {
			for y := 0; y < img.Rect.Dy(); y += size {
				for x := 0; x < img.Rect.Dx(); x += size {
					fill(img, image.Rect(x, y, x+size, y+size), uint8(random.Uint32()))
				}
			}
		}
	}
	for name, clutter := range map[string]func(*image.Gray){
		"noise": grain(1), "gravel": grain(4),
		"thousands of near misses": func(img *image.Gray) {
			for y := 2; y < img.Rect.Dy(); y += 16 {
				for x := 2; x < img.Rect.Dx(); x += 16 {
					paint(img, testCodes[2]^0x0020, image.Pt(x, y), 2)
				}
			}
		},
	} {
		img := image.NewGray(image.Rect(0, 0, 1280, 720))
		clutter(img)
		paint(img, testCodes[0], image.Pt(300, 200), 6)
		tracker, engine := newTestTracker(t)
		hint := fiducial.Marker{Corners: quad{{X: 300, Y: 200}, {X: 336, Y: 200}, {X: 336, Y: 236}, {X: 300, Y: 236}}}
		for frame := range 10 {
			found, err := tracker.Track(img, []fiducial.Marker{hint})
			if err != nil || len(found) != 1 || found[0].ID != 0 {
				t.Fatalf("%s, frame %d: got %d markers, %v", name, frame, len(found), err)
			}
			most := fiducial.Work{Pixels: 1280 * 720 * 3 / 2, Blobs: 3000, Fits: 25}
			if frame == 0 {
				most = fiducial.Work{Pixels: 4 * 1280 * 720, Blobs: 30000, Fits: 220}
			}
			work := engine.TakeWork()
			if work.Pixels > most.Pixels || work.Blobs > most.Blobs || work.Fits > most.Fits {
				t.Errorf("%s, frame %d: the work was %+v, over %+v", name, frame, work, most)
			}
		}
	}
}

func TestWorkFollowsBeaconsNotPixels(t *testing.T) {
	workAt := func(scale int) fiducial.Work {
		img := image.NewGray(image.Rect(0, 0, 640*scale, 360*scale))
		for id, code := range testCodes {
			paint(img, code, image.Pt(100+150*id, 150).Mul(scale), 4*scale)
		}
		tracker, engine := newTestTracker(t)
		for frame := range 25 {
			if found, err := tracker.Track(img, nil); err != nil || len(found) != 3 {
				t.Fatalf("at scale %d, frame %d: got %v, %v", scale, frame, found, err)
			}
			if frame == 0 {
				engine.TakeWork()
			}
		}
		return engine.TakeWork()
	}
	if small, large := workAt(1), workAt(6); large.Pixels > 2*small.Pixels || large.Fits > 2*small.Fits {
		t.Errorf("36 times the pixels took the work from %+v to %+v", small, large)
	}
}

func TestPatrolFindsABeaconTooSmallForTheSweeps(t *testing.T) {
	img := image.NewGray(image.Rect(0, 0, 1280, 720))
	paint(img, testCodes[0], image.Pt(300, 200), 20)
	tracker, _ := newTestTracker(t)
	for frame := range 100 {
		found, err := tracker.Track(img, nil)
		if err != nil {
			t.Fatal(err)
		}
		if len(found) == 2 {
			return
		}
		if frame == 0 {
			paint(img, testCodes[1], image.Pt(1250, 690), 2)
		}
	}
	t.Error("the small beacon was never found")
}
