package lensfit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/setup/bundle"
	"github.com/weber/weber/internal/testenv"
)

func lens(model calib.Model, focal float64, distortion ...float64) calib.Lens {
	return calib.Lens{Model: model, Width: 1280, Height: 720, Fx: focal, Fy: focal * 0.998, Cx: 652, Cy: 351, Distortion: distortion}
}

var (
	ordinary  = lens(calib.PlumbBob, 900, -0.12, 0.05, 0.001, -0.0007, 0)
	barrel    = lens(calib.PlumbBob, 700, -0.21, 0.06, 0.0007, -0.0004, -0.006)
	telephoto = lens(calib.PlumbBob, 3000, 0.1, 0, 0, 0, 0)
	fisheye   = lens(calib.Equidistant, 380, -0.02, 0.004, -0.001, 0.0001) // 200° across
)

// views shows a board of 8x6 corners all over the image, tilted by up to tilt, with 0.15 px of noise.
func views(l calib.Lens, count int, tilt float64, seed uint64) (all []View) {
	random := rand.New(rand.NewPCG(seed, 0))
	for len(all) < count {
		ray, _ := l.Unproject(r2.Vec{X: 1280 * random.Float64(), Y: 720 * random.Float64()})
		turn := bundle.Exp(r3.Vec{X: tilt * (2*random.Float64() - 1), Y: tilt * (2*random.Float64() - 1), Z: random.Float64() - 0.5})
		if tilt > 0 {
			turn = geom.Compose(bundle.Exp(r3.Scale(math.Acos(ray.Z), r3.Unit(r3.Cross(r3.Vec{Z: 1}, ray)))), turn)
		}
		pose := bundle.Pose{Rotation: turn, Translation: r3.Scale(l.Fx/(35+25*random.Float64()), ray)}
		view := View{Name: fmt.Sprint(len(all))}
		for i := range 48 {
			corner := r2.Vec{X: float64(i % 8), Y: float64(i / 8)}
			px, ok := l.Project(pose.Apply(r3.Vec{X: corner.X - 3.5, Y: corner.Y - 2.5}))
			if ok && px.X > 0 && px.X < 1280 && px.Y > 0 && px.Y < 720 {
				px = r2.Add(px, r2.Vec{X: 0.15 * random.NormFloat64(), Y: 0.15 * random.NormFloat64()})
				view.Board, view.Pixels = append(view.Board, corner), append(view.Pixels, px)
			}
		}
		if len(view.Board) >= 36 {
			all = append(all, view)
		}
	}
	return all
}

// bearingError is the RMS angle between the two lenses' rays.
func bearingError(got, want calib.Lens) float64 {
	var angles []float64
	for _, ray := range reached(want) {
		px, _ := want.Project(ray)
		if other, ok := got.Unproject(px); ok {
			angles = append(angles, r3.Norm(r3.Sub(other, ray)))
		}
	}
	return rms(angles)
}

func TestFitFindsTheLensAndItsModel(t *testing.T) {
	for _, want := range []calib.Lens{barrel, telephoto, fisheye} {
		r, err := Fit(views(want, 14, 0.6, 1), 1280, 720, "")
		miss := bearingError(r.Lens, want)
		if err != nil || r.Lens.Model != want.Model || math.Abs(r.Lens.Fx/want.Fx-1) > 0.01 || miss > 3*r.BearingRMS || r.Dropped != nil {
			t.Errorf("want %v, got %+v, %v; bearings miss by %v", want, r, err, miss)
		}
		noise := 0.15 * math.Sqrt2
		if r.FitPixels > noise || r.HeldOutPixels <= r.FitPixels || r.HeldOutPixels > 1.5*noise {
			t.Errorf("focal %v: errors of %v and, held out, %v px", want.Fx, r.FitPixels, r.HeldOutPixels)
		}
	}
}

func TestBadViewsAndCornersAreLeftOut(t *testing.T) {
	all := views(ordinary, 12, 0.6, 2)
	for i := range all[3].Pixels { // a bent board
		all[3].Pixels[i].Y += 5 * math.Sin(all[3].Board[i].X)
	}
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(all[7].Pixels), func(i, j int) { all[7].Pixels[i], all[7].Pixels[j] = all[7].Pixels[j], all[7].Pixels[i] })
	all[5].Pixels[20].X += 6
	r, err := Fit(all, 1280, 720, calib.RationalPolynomial)
	var names []string
	for _, dropped := range r.Dropped {
		names = append(names, dropped.Name)
	}
	if slices.Sort(names); err != nil || !slices.Equal(names, []string{"3", "7"}) || r.FitPixels > 0.22 || len(r.Lens.Distortion) != 8 || math.Abs(r.Lens.Fx/900-1) > 0.01 {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestHopelessViewsAreRefused(t *testing.T) {
	for want, all := range map[string][]View{"at least 3": views(ordinary, 2, 0.6, 1), "do not fix the lens": views(ordinary, 8, 0, 1)} {
		if r, err := Fit(all, 1280, 720, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %+v, %v", want, r, err)
		}
	}
	r, err := Fit(views(fisheye, 10, 0.6, 1), 1280, 720, calib.PlumbBob)
	if !strings.Contains(fmt.Sprint(r.Warnings, err), "try --model equidistant") {
		t.Errorf("a fisheye as a pinhole: %+v, %v", r, err)
	}
}

func TestUncertaintyIsHonest(t *testing.T) {
	testenv.Long(t)
	for _, want := range []calib.Lens{ordinary, barrel, telephoto, fisheye} {
		var misses, stated []float64
		for seed := range uint64(30) {
			r, err := Fit(views(want, 20, 0.6, seed), 1280, 720, "")
			if err != nil || r.Lens.Model != want.Model {
				t.Fatalf("focal %v, seed %d: %v, %v", want.Fx, seed, r.Lens, err)
			}
			misses, stated = append(misses, bearingError(r.Lens, want)), append(stated, r.BearingRMS)
		}
		t.Logf("focal %v: bearings miss by %.3f°, and %.3f° is stated", want.Fx, rms(misses)/degree, rms(stated)/degree)
		if ratio := rms(misses) / rms(stated); ratio < 0.5 || ratio > 1.5 {
			t.Errorf("focal %v: the true error is %.2f times the stated one", want.Fx, ratio)
		}
	}
}

func TestCollectorKeepsDifferentPoses(t *testing.T) {
	c := Collector{Width: 1280, Height: 720}
	base := views(ordinary, 1, 0.3, 1)[0]
	shifted := func(name string, x float64) View {
		view := View{Name: name, Board: base.Board}
		for _, px := range base.Pixels {
			view.Pixels = append(view.Pixels, r2.Add(px, r2.Vec{X: x}))
		}
		return view
	}
	for _, view := range []View{shifted("moving", 0), shifted("still", 0.1), {}, shifted("again", 1)} {
		c.Add(view)
	}
	if picked := c.Pick(5); len(picked) != 1 || picked[0].Name != "still" {
		t.Errorf("one pose gave %d views, the first %q", len(picked), picked[0].Name)
	}
	before := c.Coverage().Share()
	for x := 2.0; x <= 400; x += 2 {
		c.Add(shifted(fmt.Sprint(x), x))
	}
	picked := c.Pick(3)
	gap := func(i int) float64 { return picked[i+1].Pixels[0].X - picked[i].Pixels[0].X }
	if c.Count() < 8 || len(picked) != 3 || gap(0) < 150 || gap(1) < 150 || c.Coverage().Share() <= before {
		t.Errorf("a sweep gave %d poses, and gaps of %v and %v px", c.Count(), gap(0), gap(1))
	}
}
