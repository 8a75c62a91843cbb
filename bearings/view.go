package bearings

import (
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// view is what the filter keeps for one camera.
type view struct {
	Camera
	// errors is the state τ, which κ and λ follow. mount is the first of μ's three, or zero for a camera that is alone.
	errors, mount int
	// delay drives τ, and optics κ and λ.
	delay, optics noise
	// pixelNoise is the standard deviation of a marker's centre.
	pixelNoise float64
	// axis is the optical axis at the filter's time.
	axis, meanAxis r3.Vec
	// at is the camera's last exposure that the filter took, and seen the last one that corrected it.
	at, seen time.Duration
	late     time.Duration
	// stabilised is true for a camera that does not turn with the body.
	stabilised bool
	// doubted is the exposure up to which its frames are not to correct μ.
	doubted time.Duration
}

// AddCamera adds a camera to that of the options, which is number 0, and returns its number.
// Add them all before the first frame: the formation starts again.
func (f *Formation) AddCamera(c Camera) int {
	f.views = append(f.views, view{Camera: c})
	f.view, f.started = &f.views[0], false
	clear(f.tracks)
	return len(f.views) - 1
}

// LatenessOf is Lateness for one of several cameras.
func (f *Formation) LatenessOf(camera int) time.Duration {
	if camera < 0 || camera >= len(f.views) {
		return 0
	}
	return f.views[camera].late
}

// MountError is the small rotation, about the body's axes, by which one of several cameras has proved to show
// directions turned. Cameras are only ever compared with each other, so it is zero for a fixed one that is alone.
func (f *Formation) MountError(camera int) r3.Vec {
	if !f.started || camera < 0 || camera >= len(f.views) || f.views[camera].mount == 0 {
		return r3.Vec{}
	}
	v := &f.views[camera]
	if v.stabilised {
		return v.Mount.CameraToBody.Rotate(f.filter.vec(v.mount))
	}
	return f.filter.vec(v.mount)
}

// layOutViews gives each camera its states, after the beacons' but for the first one's τ, κ and λ,
// and returns how many states there are in all.
func (f *Formation) layOutViews() (states int) {
	states = offsetState(len(f.tracks))
	for i := range f.views {
		v := &f.views[i]
		if v.errors = cameraErrors; i > 0 {
			v.errors, states = states, states+3
		}
		if len(f.views) > 1 || v.stabilised {
			v.mount, states = states, states+3
		}
	}
	return states
}

// start forgets all that was learned of the camera, but for its lateness.
func (v *view) start(k *kalman, exposure time.Duration) {
	v.delay, v.optics = newNoise(v.errors+delayError, 1, levels.delay), newNoise(v.errors+focalError, 2, levels.optics)
	v.pixelNoise, v.meanAxis, v.at, v.seen = 2*minPixelNoise, v.axis, exposure, exposure
	k.forget(v.errors+delayError, square(model.delaySigma))
	k.forget(v.errors+focalError, square(model.swingSigma))
	k.forget(v.errors+twistError, square(model.swingSigma))
	for axis := 0; axis < 3 && v.mount != 0; axis++ {
		k.forget(v.mount+axis, square(model.mountSigma))
	}
}

// drive adds the noise of dt seconds to the camera's states.
func (v *view) drive(k *kalman, dt float64) {
	v.delay.drive(k, dt)
	v.optics.drive(k, dt)
	for axis := 0; axis < 3 && v.mount != 0; axis++ {
		k.p[v.mount+axis][v.mount+axis] += square(model.mountWalk) * dt
	}
}

// handOver is apply for a camera's first sight of a beacon that another has placed. That compares their mounts, and
// so moves every beacon that either sees, though none has moved. The filter takes the step at once, and At gradually.
func (f *Formation) handOver(m Measurement) {
	shift := func(sign float64) {
		for i := range f.tracks {
			if t := &f.tracks[i]; t.known {
				t.easing = geom.AddScaled(t.easing, sign, f.toward(i, r3.Vec{}))
			}
		}
	}
	shift(1)
	f.apply(m)
	shift(-1)
}

// holdMounts returns a function that undoes what corrections since have taught about μ, and keeps all else that they
// taught, as Schmidt's filter does. Only two cameras' sights of one beacon compare their mounts. Any other sighting
// would turn a beacon's unmodelled motion into false certainty about them. A gimbal's may be let go.
func (f *Formation) holdMounts(butGimbal bool) (undo func()) {
	k := &f.filter
	var states []int
	for _, v := range f.views {
		if !v.stabilised || !butGimbal {
			states = append(states, v.mount, v.mount+1, v.mount+2)
		}
	}
	held := make([]float64, 0, len(states)*(len(states)+1))
	for _, i := range states {
		held = append(held, k.x[i])
		for _, j := range states {
			held = append(held, k.p[i][j])
		}
	}
	return func() {
		for _, i := range states {
			k.x[i], held = held[0], held[1:]
			for _, j := range states {
				k.p[i][j], held = held[0], held[1:]
			}
		}
	}
}
