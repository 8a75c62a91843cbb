package bearings

import (
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// gimbalMemory is the angle, in radians, through which a gimbal turns before its error is a new one. Most
// of it is the camera's seat on the head, which lasts; the rest is its encoders' and its horizon's.
const gimbalMemory = 60

// Stabilise says that a camera is on a gimbal, and how that has turned it. Call it before each frame.
//
// Its bearings then owe nothing to the body's turning, so its lateness is not learned, and each Measurement's Sigma
// must hold what the gimbal's own turning adds. The error of its mount is learned, as beacons cross its picture.
func (f *Formation) Stabilise(camera int, cameraToBody r3.Rotation) {
	if camera < 0 || camera >= len(f.views) {
		return
	}
	v := &f.views[camera]
	if f.started && v.stabilised {
		keep := fade(geom.Between(v.Mount.CameraToBody, cameraToBody), gimbalMemory)
		for state := v.mount; state < v.mount+3; state++ {
			f.filter.decay(state, keep)
			f.filter.p[state][state] += (1 - keep*keep) * square(model.mountSigma)
		}
	}
	f.started = f.started && v.stabilised
	v.Mount.CameraToBody, v.stabilised = cameraToBody, true
}

// teachesGimbal reports whether a measurement may correct a gimbal's μ. One that is unlikely, as 1 in 20 are,
// more probably shows what the beacons did while the gimbal turned, which takes the filter a while to settle.
func (f *Formation) teachesGimbal(m Measurement) bool {
	const likely, settling = 6, 500 * time.Millisecond
	if !f.view.stabilised {
		return false
	}
	normalised, _ := f.innovation(m)
	if normalised > likely {
		f.view.doubted = f.at + settling
	}
	return f.at > f.view.doubted
}

// carrierToNED is the attitude of what μ is fixed in: the body, or on a gimbal the camera.
func (f *Formation) carrierToNED() r3.Rotation {
	if f.view.stabilised {
		return f.view.toNED(f.bodyToNED)
	}
	return f.bodyToNED
}
