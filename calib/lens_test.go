package calib

import (
	"flag"
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	os.Exit(m.Run())
}

var fourteen = []float64{-0.21, 0.06, 0.0007, -0.0004, -0.006, 0.02, -0.01, 0.003, 0.001, -0.002, 0.0015, 0.0005, 0.02,
	-0.03}

func lensOf(model Model, distortion ...float64) Lens {
	return Lens{Model: model, Width: 1280, Height: 720, Fx: 700, Fy: 705, Cx: 640, Cy: 360, Distortion: distortion}
}

// The pixels are those of projectPoints and fisheye::projectPoints in OpenCV 4.6.
func TestProjectAgreesWithOpenCV(t *testing.T) {
	for _, c := range []struct {
		lens Lens
		want [4]float64
	}{
		{lensOf(PlumbBob, fourteen[:4]...), [4]float64{967.055400000, 162.475356000, 220.427855421, 597.891037394}},
		{lensOf(PlumbBob, fourteen[:5]...), [4]float64{966.972861600, 162.525232776, 220.988619625, 597.573354458}},
		{lensOf(RationalPolynomial, fourteen[:8]...),
			[4]float64{965.097476347, 163.658501293, 224.670550200, 595.487475039}},
		{lensOf(RationalPolynomial, fourteen[:12]...),
			[4]float64{965.173636347, 164.058800293, 224.600870054, 596.226848932}},
		{lensOf(RationalPolynomial, fourteen...),
			[4]float64{968.070439551, 162.560933006, 228.980039152, 593.429718752}},
		{lensOf(Equidistant, -0.06, 0.005, -0.005, 0.0015),
			[4]float64{951.660845339, 171.667803459, 251.586164492, 580.043373776}},
	} {
		for i, ray := range []r3.Vec{{X: 0.5, Y: -0.3, Z: 1}, {X: -0.8, Y: 0.45, Z: 1.2}} {
			want := r2.Vec{X: c.want[2*i], Y: c.want[2*i+1]}
			if got, ok := c.lens.Project(ray); !ok || r2.Norm(r2.Sub(got, want)) > 1e-8 {
				t.Errorf("%v: %v lands on %v, %t; want %v", c.lens, ray, got, ok, want)
			}
		}
	}
}

func anyLens(t *rapid.T) Lens {
	if rapid.Bool().Draw(t, "fisheye") {
		return lensOf(Equidistant, rapid.SliceOfN(rapid.Float64Range(-0.1, 0.1), 4, 4).Draw(t, "k")...)
	}
	scales := []float64{0.5, 0.3, 0.002, 0.002, 0.1, 0.5, 0.2, 0.1, 0.001, 0.0001, 0.001, 0.0001, 0.03, 0.03}
	k := make([]float64, rapid.SampledFrom([]int{0, 4, 5, 8, 12, 14}).Draw(t, "count"))
	for i := range k {
		k[i] = scales[i] * rapid.Float64Range(-1, 1).Draw(t, "k")
	}
	return lensOf(RationalPolynomial, k...)
}

func TestEveryAcceptedRayComesBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lens, around := anyLens(t), rapid.Float64Range(0, 2*math.Pi).Draw(t, "around")
		widest := 1.1
		if lens.Model == Equidistant {
			widest = 2.5
		}
		for off := 0.0; off < widest; off += 0.03 {
			ray := r3.Vec{X: math.Sin(off) * math.Cos(around), Y: math.Sin(off) * math.Sin(around), Z: math.Cos(off)}
			px, ok := lens.Project(r3.Scale(7, ray))
			if !ok || r2.Norm(px) > 1e4 {
				continue
			}
			if back, ok := lens.Unproject(px); !ok || r3.Norm(r3.Sub(back, ray)) > 1e-7 {
				t.Fatalf("%v lands on %v, which gives %v, %t", ray, px, back, ok)
			}
		}
	})
}

func TestTheBorderConvergesOrIsRefused(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lens := anyLens(t)
		for x := 0.0; x <= 1280; x += 128 {
			px := r2.Vec{X: x, Y: 719}
			if ray, ok := lens.Unproject(px); ok {
				back, ok := lens.Project(ray)
				if !ok || r2.Norm(r2.Sub(back, px)) > 1e-6 || math.Abs(r3.Norm(ray)-1) > 1e-12 {
					t.Fatalf("%v gives %v, which lands on %v, %t", px, ray, back, ok)
				}
			}
		}
	})
	// Five rounds of OpenCV's iteration leave this corner many pixels out.
	wide := lensOf(PlumbBob, -0.38, 0.17, 0, 0, -0.02)
	ray, ok := wide.Unproject(r2.Vec{})
	if back, _ := wide.Project(ray); !ok || r2.Norm(back) > 1e-6 {
		t.Errorf("the corner of a wide lens comes back as %v, %t", back, ok)
	}
}

func TestRefusals(t *testing.T) {
	// r(1 − 0.5r² + 0.1r⁴) rises until r = 1, falls until √2, and then rises again.
	folding := lensOf(PlumbBob, -0.5, 0.1, 0, 0)
	pole := lensOf(RationalPolynomial, 0, 0, 0, 0, 0, -1, 0, 0)
	fisheye := lensOf(Equidistant, -1.0/3, 0, 0, 0)
	for _, c := range []struct {
		lens Lens
		ray  r3.Vec
		want bool
	}{
		{folding, r3.Vec{X: 0.999, Z: 1}, true}, {folding, r3.Vec{X: 1.001, Z: 1}, false},
		{folding, r3.Vec{X: 1.6, Z: 1}, false},
		{pole, r3.Vec{Y: 0.9, Z: 1}, true}, {pole, r3.Vec{Y: 1.5, Z: 1}, false},
		{fisheye, r3.Vec{X: math.Tan(0.999), Z: 1}, true}, {fisheye, r3.Vec{X: math.Tan(1.001), Z: 1}, false},
		{lensOf(Equidistant), r3.Vec{X: 1, Z: -0.2}, true}, {lensOf(Equidistant), r3.Vec{Z: -1}, false},
		{lensOf(PlumbBob), r3.Vec{Z: -1}, false}, {lensOf(PlumbBob), r3.Vec{}, false}, {fisheye, r3.Vec{}, false},
		{lensOf(PlumbBob), r3.Vec{X: math.NaN(), Z: 1}, false}, {fisheye, r3.Vec{X: 1, Z: math.NaN()}, false},
	} {
		if px, ok := c.lens.Project(c.ray); ok != c.want {
			t.Errorf("%v: %v gives %v, %t", c.lens.Distortion, c.ray, px, ok)
		}
	}
	for _, lens := range []Lens{folding, fisheye, {}} {
		for _, px := range []r2.Vec{{X: 640 + 0.7*700, Y: 360}, {X: math.NaN()}, {Y: math.Inf(1)}} {
			if ray, ok := lens.Unproject(px); ok {
				t.Errorf("%v: %v gives %v", lens, px, ray)
			}
		}
	}
}

func TestCentreIsTheSquaresCentre(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lens := rapid.SampledFrom([]Lens{lensOf(RationalPolynomial, fourteen...),
			lensOf(Equidistant, -0.06, 0.005, 0, 0)}).Draw(t, "lens")
		centre := r3.Vec{X: rapid.Float64Range(-1, 1).Draw(t, "x"), Y: rapid.Float64Range(-0.5, 0.5).Draw(t, "y"), Z: 2}
		tilt := r3.NewRotation(rapid.Float64Range(-0.9, 0.9).Draw(t, "tilt"), r3.Vec{X: 1, Y: 2, Z: 0.5})
		var corners [4]r2.Vec
		for i, c := range []r3.Vec{{X: -0.3, Y: -0.3}, {X: 0.3, Y: -0.3}, {X: 0.3, Y: 0.3}, {X: -0.3, Y: 0.3}} {
			corners[i], _ = lens.Project(r3.Add(centre, tilt.Rotate(c)))
		}
		if got, ok := lens.Centre(corners); !ok || r3.Norm(r3.Sub(got, r3.Unit(centre))) > 1e-9 {
			t.Fatalf("got %v, %t; want %v", got, ok, r3.Unit(centre))
		}
		corners[0], corners[1] = corners[1], corners[0]
		for _, bad := range [][4]r2.Vec{corners, {}} {
			if _, ok := lens.Centre(bad); ok {
				t.Fatalf("%v has a centre", bad)
			}
		}
	})
}

func TestForSize(t *testing.T) {
	lens := lensOf(PlumbBob, fourteen[:5]...)
	_, _, err := lens.ForSize(640, 480)
	if err == nil || !strings.Contains(err.Error(), "1280x720") || !strings.Contains(err.Error(), "640x480") {
		t.Errorf("another aspect: %v", err)
	}
	if _, warning, err := lens.ForSize(1280, 720); warning != "" || err != nil {
		t.Errorf("the same size: %q, %v", warning, err)
	}
	for _, size := range [][2]int{{640, 360}, {854, 480}, {1920, 1080}} {
		scaled, warning, err := lens.ForSize(size[0], size[1])
		if err != nil || !strings.Contains(warning, "crops") {
			t.Fatalf("%v: %q, %v", size, warning, err)
		}
		before, _ := lens.Unproject(r2.Vec{X: 1279.5, Y: -0.5})
		after, ok := scaled.Unproject(r2.Vec{X: float64(size[0]) - 0.5, Y: -0.5})
		if !ok || r3.Norm(r3.Sub(before, after)) > 1e-9 {
			t.Errorf("%v: the image's corner looks along %v, not %v", size, after, before)
		}
	}
	lens.Width, lens.Height = 0, 0
	sized, warning, err := lens.ForSize(1280, 720)
	if sized.Width != 1280 || sized.Fx != 700 || warning != "" || err != nil {
		t.Errorf("no size: %v, %q, %v", sized, warning, err)
	}
	if _, warning, err := lens.ForSize(1920, 1080); err != nil || !strings.Contains(warning, "1280x720") {
		t.Errorf("no size, and larger frames: %q, %v", warning, err)
	}
	if _, _, err := lens.ForSize(640, 480); err == nil {
		t.Error("a centre outside the frames was accepted")
	}
}

func TestMappingDoesNotAllocate(t *testing.T) {
	for _, lens := range []Lens{lensOf(RationalPolynomial, fourteen...), lensOf(Equidistant, -0.06, 0.005, 0, 0)} {
		if n := testing.AllocsPerRun(10, func() {
			ray, _ := lens.Unproject(r2.Vec{X: 100, Y: 80})
			lens.Project(ray)
		}); n != 0 {
			t.Errorf("%s allocates %v times", lens.Model, n)
		}
	}
}

func BenchmarkLens(b *testing.B) {
	for _, lens := range []Lens{lensOf(PlumbBob, fourteen[:5]...), lensOf(Equidistant, -0.06, 0.005, 0, 0)} {
		b.Run(string(lens.Model)+"/project", func(b *testing.B) {
			for b.Loop() {
				lens.Project(r3.Vec{X: 0.5, Y: -0.3, Z: 1})
			}
		})
		b.Run(string(lens.Model)+"/unproject", func(b *testing.B) {
			for b.Loop() {
				lens.Unproject(r2.Vec{X: 100, Y: 80})
			}
		})
	}
}
