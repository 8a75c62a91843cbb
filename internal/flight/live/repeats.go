package live

import (
	"hash/maphash"
	"image"
	"math"
	"slices"
	"sync"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
)

// remembered pictures cover a driver that goes round its stale buffers.
const remembered = 8

// stillness is how far the autopilot's estimate may wander while the vehicle truly rests, in radians and metres.
var stillness = struct{ turnInAir, shiftInAir, tiltOnGround float64 }{
	// At 7 m either is a few pixels, and a tenth of a metre is all that a frozen camera can then cost.
	turnInAir: 0.3 * math.Pi / 180, shiftInAir: 0.1,
	// Heading and position drift on the ground while the estimator aligns, so only the tilt counts there.
	tiltOnGround: 2 * math.Pi / 180,
}

// repeats tells a frozen camera from a still scene. A sensor's noise never gives the same bytes twice.
// A renderer or an encoder does, so its repeat is stale only if the vehicle has moved since it first came.
type repeats struct {
	noisy  bool
	seed   maphash.Seed
	recent []seenPicture

	mu   sync.Mutex
	pose vehiclePose
}

type seenPicture struct {
	sum   uint64
	pose  vehiclePose
	stale bool
}

type vehiclePose struct {
	// bodyToNED is zero until an attitude has come.
	bodyToNED   r3.Rotation
	positionNED r3.Vec
	inAir       bool
}

// Step tells the camera what the vehicle does. Any goroutine may call it.
func (c *Camera) Step(step flight.Step) { c.repeats.Step(step) }

func (*repeats) Wire(time.Duration, bool, []byte) {}
func (*repeats) Image(*image.Gray, control.Frame) {}

func (r *repeats) Step(step flight.Step) {
	state, attitudes := step.Input.Vehicle, step.Input.Attitudes
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.pose.positionNED, r.pose.inAir = state.Motion.PositionNED, state.InAir; len(attitudes) > 0 {
		r.pose.bodyToNED = attitudes[len(attitudes)-1].BodyToNED
	}
}

func (r *repeats) isFresh(img *image.Gray) bool {
	r.mu.Lock()
	now := r.pose
	r.mu.Unlock()
	sum := r.fingerprint(img)
	i := slices.IndexFunc(r.recent, func(p seenPicture) bool { return p.sum == sum })
	if i < 0 {
		if len(r.recent) == remembered {
			r.recent = slices.Delete(r.recent, 0, 1)
		}
		r.recent = append(r.recent, seenPicture{sum: sum, pose: now})
		return true
	}
	seen := &r.recent[i]
	if seen.pose.bodyToNED == (r3.Rotation{}) {
		seen.pose = now
	}
	seen.stale = seen.stale || r.noisy || now.farFrom(seen.pose)
	return !seen.stale
}

// fingerprint hashes every eighth row, which crosses every block that an encoder may have changed.
func (r *repeats) fingerprint(img *image.Gray) uint64 {
	var hash maphash.Hash
	hash.SetSeed(r.seed)
	for y := range (img.Rect.Dy() + 7) / 8 {
		_, _ = hash.Write(img.Pix[8*y*img.Stride:][:img.Rect.Dx()]) // it cannot fail
	}
	return hash.Sum64()
}

func (p vehiclePose) farFrom(then vehiclePose) bool {
	if then.bodyToNED == (r3.Rotation{}) {
		return false
	}
	if !p.inAir {
		down := func(p vehiclePose) r3.Vec { return geom.Inverse(p.bodyToNED).Rotate(r3.Vec{Z: 1}) }
		return r3.Dot(down(p), down(then)) < math.Cos(stillness.tiltOnGround)
	}
	turn := geom.Compose(geom.Inverse(then.bodyToNED), p.bodyToNED)
	shift := geom.Length(r3.Sub(p.positionNED, then.positionNED))
	return math.Abs(turn.Real) < math.Cos(stillness.turnInAir/2) || shift > stillness.shiftInAir
}
