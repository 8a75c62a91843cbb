package bearings

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// A lasting misfit of trustedMisfit pixels or less is that of a good calibration. From doubtedMisfit on, the shape is not relied on.
const trustedMisfit, doubtedMisfit = 0.13, 0.2

// rigidity judges whether the beacons look like one rigid group.
//
// The filter tells a tilt from a shift by the group's perspective, which is a matter of tenths of a pixel.
// A wrong calibration, or a bearing that errs, bends the group by as much, and would be read as degrees of tilt.
// So while the group does not fit, its shape is let loose, and the autopilot's attitude is taken as it comes.
type rigidity struct {
	// misfit is the mean square, in pixels, of that part of the residuals which lasts from frame to frame.
	misfit float64
	// doubt runs from zero, for a group that fits, to one.
	doubt float64
}

// weighRigidity reads what a frame's corrections have left of the resting beacons' bearings.
func (f *Formation) weighRigidity(resting []Measurement, lens r3.Vec, dt float64) {
	if len(resting) == 0 {
		return
	}
	const residualMemory, misfitMemory, doubtMemory = 0.3, 1.0, 60.0
	var lasting float64
	for _, o := range resting {
		t := &f.tracks[o.Beacon]
		residual := r3.Scale(f.camera.Lens.Fx, r3.Sub(o.BearingNED, r3.Unit(f.expect(o.Beacon, lens))))
		// Noise drops out of the product with earlier residuals.
		lasting += r3.Dot(residual, t.residual) / float64(len(resting))
		t.residual = r3.Add(t.residual, r3.Scale(dt/(dt+residualMemory), r3.Sub(residual, t.residual)))
	}
	g := &f.rigidity
	g.misfit += (lasting - g.misfit) * dt / (dt + misfitMemory)
	// A loose shape fits anything, so doubt fades slowly. It fades sooner at the start, when the shape was still being learned.
	faded := g.doubt - dt/min(doubtMemory, 1+f.leveller.age)
	g.doubt = min(1, max(0, faded, (math.Sqrt(max(0, g.misfit))-trustedMisfit)/(doubtedMisfit-trustedMisfit)))
}
