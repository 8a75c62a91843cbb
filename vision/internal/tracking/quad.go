package tracking

import (
	"image"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// quad is a marker's corners in pixels.
type quad [4]r2.Vec

func (q quad) centre() r2.Vec {
	return r2.Scale(0.25, r2.Add(r2.Add(q[0], q[1]), r2.Add(q[2], q[3])))
}

func (q quad) distance(other quad) float64 { return r2.Norm(r2.Sub(q.centre(), other.centre())) }

func (q quad) area() float64 { return r2.Cross(r2.Sub(q[2], q[0]), r2.Sub(q[3], q[1])) / 2 }

// length is the longest side.
func (q quad) length() float64 {
	var longest float64
	for i := range q {
		longest = max(longest, r2.Norm2(r2.Sub(q[i], q[(i+1)%4])))
	}
	return math.Sqrt(longest)
}

// breadth is the distance across the narrow way.
func (q quad) breadth() float64 { return q.area() / q.length() }

func (q quad) moved(by r2.Vec) quad {
	for i := range q {
		q[i] = r2.Add(q[i], by)
	}
	return q
}

// sane is false for corners that are not numbers, or absurdly far outside any image.
func (q quad) sane() bool {
	for _, p := range q {
		if !(math.Abs(p.X) < 1e5 && math.Abs(p.Y) < 1e5) {
			return false
		}
	}
	return true
}

// box bounds the corners, with a margin.
func (q quad) box(margin float64) image.Rectangle {
	low, high := q[0], q[0]
	for _, p := range q[1:] {
		low, high = r2.Vec{X: min(low.X, p.X), Y: min(low.Y, p.Y)}, r2.Vec{X: max(high.X, p.X), Y: max(high.Y, p.Y)}
	}
	return image.Rect(int(low.X-margin), int(low.Y-margin), int(high.X+margin)+1, int(high.Y+margin)+1)
}
