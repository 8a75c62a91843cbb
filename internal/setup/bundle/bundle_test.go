package bundle

import (
	"flag"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	os.Exit(m.Run())
}

func vector(t *rapid.T, limit float64) r3.Vec {
	v := rapid.SliceOfN(rapid.Float64Range(-limit, limit), 3, 3).Draw(t, "vector")
	return r3.Vec{X: v[0], Y: v[1], Z: v[2]}
}

func apart(a, b r3.Vec) bool { return !(r3.Norm(r3.Sub(a, b)) < 1e-6) }

func TestRotations(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		turn, point := vector(t, 1.8), vector(t, 5)
		pose := Pose{Exp(turn), vector(t, 5)}
		from := []r3.Vec{{X: 1}, {X: 1, Y: 2}}
		aligned := Align(from, []r3.Vec{pose.Rotation.Rotate(from[0]), pose.Rotation.Rotate(from[1])})
		if apart(Log(pose.Rotation), turn) || apart(Log(aligned), turn) || apart(pose.Inverse().After(pose).Apply(point), point) ||
			apart(pose.Apply(point), r3.Add(pose.Rotation.Rotate(point), pose.Translation)) {
			t.Fatalf("the identities fail for %v", pose)
		}
	})
}

func TestPlanePoseInAnyDirection(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		look := Pose{Rotation: Exp(vector(t, 1.8))}
		want := look.After(Pose{Exp(vector(t, 0.5)), r3.Add(vector(t, 1), r3.Vec{Z: 6})})
		points := []r2.Vec{{X: 1, Y: 1}, {X: 2, Y: 1}, {X: 2, Y: 2}, {X: 1, Y: 2}}
		var rays []r3.Vec
		for _, p := range points {
			rays = append(rays, r3.Unit(want.Apply(r3.Vec{X: p.X, Y: p.Y})))
		}
		if got, ok := PlanePose(points, rays); !ok || apart(got.Apply(r3.Vec{Z: 1}), want.Apply(r3.Vec{Z: 1})) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

// Each view sees the six ends of a cross of unknown size, whose variance is then 1/(6·views).
func TestSolveAndCovariance(t *testing.T) {
	const size, views = 2.5, 4
	ends := []r3.Vec{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}, {Z: 1}, {Z: -1}}
	p := Problem{Shared: []float64{1}}
	for v := range views {
		truth := Pose{Exp(r3.Vec{X: 0.3 * float64(v), Z: 0.5}), r3.Vec{Y: float64(v)}}
		term := Term{Count: 1, Size: 18, Residuals: func(shared []float64, pose Pose, out []float64) bool {
			for i, end := range ends {
				miss := r3.Sub(pose.Apply(r3.Scale(shared[0], end)), truth.Apply(r3.Scale(size, end)))
				out[3*i], out[3*i+1], out[3*i+2] = miss.X, miss.Y, miss.Z
			}
			return true
		}}
		p.Views = append(p.Views, View{Pose{Rotation: r3.Rotation{Real: 1}}, []Term{term}})
	}
	if cost := p.Solve(30); cost > 1e-12 || math.Abs(p.Shared[0]-size) > 1e-6 {
		t.Errorf("size %v at a cost of %v", p.Shared[0], cost)
	}
	if covariance, ok := p.Covariance(); !ok || math.Abs(covariance.At(0, 0)*6*views-1) > 1e-4 {
		t.Errorf("covariance %v, %t", covariance, ok)
	}
}
