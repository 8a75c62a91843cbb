package mosaic

import (
	"image"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
)

func diamond(middle r2.Vec, reach float64) [4]r2.Vec {
	x, y := middle.X, middle.Y
	return [4]r2.Vec{{X: x, Y: y - reach}, {X: x + reach, Y: y}, {X: x, Y: y + reach}, {X: x - reach, Y: y}}
}

func TestAQuadsPixelsComeBackAndFarOnesDoNot(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		frame := image.NewGray(image.Rect(0, 0, 1+random.IntN(150), 1+random.IntN(100)))
		for i := range frame.Pix {
			frame.Pix[i] = uint8(random.IntN(background))
		}
		middle, reach := r2.Vec{X: 170*random.Float64() - 10, Y: 120*random.Float64() - 10}, 1+60*random.Float64()
		l := NewLayout(frame.Rect.Size())
		l.Keep(diamond(middle, reach))
		var packed image.Gray
		l.Pack(&packed, frame)
		jpeg, err := l.Attach([]byte("\xff\xd8\xff\xd9"))
		if err == nil {
			l, err = Read(jpeg)
		}
		if err != nil {
			t.Fatal(err)
		}
		back, err := l.Unpack(&packed)
		if err != nil {
			t.Fatal(err)
		}
		for i, got := range back.Pix {
			d := r2.Sub(r2.Vec{X: float64(i % back.Stride), Y: float64(i / back.Stride)}, middle)
			out := max(d.X, -d.X) + max(d.Y, -d.Y) - reach
			if out < 0 && got != frame.Pix[i] || out > 2*block && got != background {
				t.Fatalf("in %v, the pixel %.1f outside the quad is %d, and was %d", frame.Rect, out, got, frame.Pix[i])
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	l := NewLayout(image.Pt(61, 45))
	l.Keep(diamond(r2.Vec{X: 50, Y: 30}, 20))
	jpeg, err := l.Attach([]byte("\xff\xd8\xff\xd9"))
	if err != nil {
		f.Fatal(err)
	}
	f.Add(jpeg)
	f.Add(jpeg[:24])
	f.Fuzz(func(t *testing.T, jpeg []byte) {
		l, err := Read(jpeg)
		if err != nil || len(l.kept) > 1e4 {
			return
		}
		if frame, err := l.Unpack(image.NewGray(l.bounds())); err != nil || frame.Rect.Size() != l.size {
			t.Errorf("%v unpacked with %v", l.size, err)
		}
	})
}
