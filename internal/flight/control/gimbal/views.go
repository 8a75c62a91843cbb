package gimbal

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/mission"
)

// framing says where in the picture a marker should be, as a share of the way from its middle to its edge.
var framing = struct {
	// A marker is well placed within good, and of no use past edge. A group fits if all of it is within fits.
	good, fits, edge float64
	// A group is centred anew if that gains deadband, and perSecond more for each second of turning.
	deadband, perSecond float64
	// The aims lie a share of the picture's height apart, but between these angles.
	grain, finest, coarsest float64
	// steepest keeps the pitch from straight down, where the autopilots' Euler angles lose the yaw.
	steepest float64
}{
	good: 0.65, fits: 0.8, edge: 0.9, deadband: 0.05, perSecond: 0.1,
	grain: 0.1, finest: 2 * degree, coarsest: 6 * degree, steepest: 88 * degree,
}

// subject is something to look at: a direction from the vehicle's heading, with its radius in pixels, and its worth.
type subject struct {
	direction     r3.Vec
	radius, worth float64
}

// view is an aim, with the rotation that it gives from the vehicle's heading to the camera.
type view struct {
	aim      autopilot.GimbalAim
	toCamera r3.Rotation
}

// views is a grid of all the aims that a gimbal has. Searching it whole suits any lens, mount, stops and axes alike.
type views struct {
	lens        calib.Lens
	least, most autopilot.GimbalAim
	all         []view
	// rate is how fast the gimbal turns, in rad/s, its delays included.
	rate float64
}

func (vs *views) fit(c mission.Camera, least, most autopilot.GimbalAim) {
	if vs.all != nil && vs.least == least && vs.most == most {
		return
	}
	*vs = views{lens: c.Lens, least: least, most: most, rate: vs.rate}
	height := 2 * math.Atan2(float64(min(c.Lens.Width, c.Lens.Height))/2, c.Lens.Fy)
	grain := geom.Clamp(framing.grain*height, framing.finest, framing.coarsest)
	// A yaw of half a turn would not say which way round.
	const widest = 178 * degree
	for _, pitch := range steps(least.Pitch, most.Pitch, framing.steepest, grain) {
		for _, yaw := range steps(least.Yaw, most.Yaw, widest, grain) {
			toCamera := geom.Inverse(geom.Compose(geom.PitchYaw(pitch, yaw), c.Mount.CameraToBody))
			vs.all = append(vs.all, view{autopilot.GimbalAim{Pitch: pitch, Yaw: yaw}, toCamera})
		}
	}
}

// steps spreads angles evenly from least to most, both kept within ±bound, at most grain apart.
func steps(least, most, bound, grain float64) []float64 {
	if !geom.Finite(least, most) {
		return []float64{0}
	}
	least, most = geom.Clamp(least, -bound, bound), geom.Clamp(most, -bound, bound)
	n := math.Ceil((most - least) / grain)
	angles := []float64{least}
	for i := 1.0; i <= n; i++ {
		angles = append(angles, least+(most-least)*i/n)
	}
	return angles
}

// offCentre is how far toward the picture's edge a subject reaches in a view: 0 is the middle, and 1 the edge.
func (vs views) offCentre(v view, s subject) float64 {
	px, ok := vs.lens.Project(v.toCamera.Rotate(s.direction))
	if !ok {
		return math.Inf(1)
	}
	x, y := float64(vs.lens.Width)/2, float64(vs.lens.Height)/2
	return max((math.Abs(px.X-x)+s.radius)/x, (math.Abs(px.Y-y)+s.radius)/y)
}

// quality is 1 for a subject that is well placed, and falls to 0 toward the edge.
func (vs views) quality(v view, s subject) float64 {
	return geom.Clamp((framing.edge-vs.offCentre(v, s))/(framing.edge-framing.good), 0, 1)
}

// turn is the larger change of angle between two aims. It never goes round the back, where the stops are.
func turn(from, to autopilot.GimbalAim) float64 {
	return max(math.Abs(to.Pitch-from.Pitch), math.Abs(to.Yaw-from.Yaw))
}

// travel is the time that a turn is expected to take, in seconds.
func (vs views) travel(from, to autopilot.GimbalAim) float64 { return turn(from, to) / vs.rate }

// toward returns the goal if one turn can reach it, and else the best place to stop on the way and see a beacon.
func (vs views) toward(from autopilot.GimbalAim, goal view, beacons []subject) view {
	whole := vs.travel(from, goal.aim)
	if whole <= visiting.longest {
		return goal
	}
	best, most := goal, 0.0
	for _, v := range vs.all {
		gained := whole - vs.travel(v.aim, goal.aim)
		if gained < visiting.longest/3 || vs.travel(from, v.aim) > visiting.longest {
			continue
		}
		var shown float64
		for _, b := range beacons {
			shown += vs.quality(v, b)
		}
		if merit := gained * math.Sqrt(shown); better(merit, most) {
			best, most = v, merit
		}
	}
	return best
}

// centre returns the view that best centres all the subjects, and false if they fit in none.
func (vs views) centre(from autopilot.GimbalAim, all []subject) (best view, fits bool) {
	least := math.Inf(1)
	for _, v := range vs.all {
		var worst float64
		for i := 0; i < len(all) && worst <= framing.edge; i++ {
			worst = max(worst, vs.offCentre(v, all[i]))
		}
		cost, room := worst, framing.edge
		if v.aim != from {
			cost, room = worst+framing.deadband+framing.perSecond*vs.travel(from, v.aim), framing.fits
		}
		if worst <= room && better(least, cost) {
			best, least, fits = v, cost, true
		}
	}
	return best, fits
}

// richest returns the view that shows the most worth for the time that it takes, among those that show
// one of the anchors, if any are given. It returns false if none shows anything.
func (vs views) richest(from autopilot.GimbalAim, all, anchors []subject) (best view, found bool) {
	var most float64
	for _, v := range vs.all {
		anchored := len(anchors) == 0
		for i := 0; i < len(anchors) && !anchored; i++ {
			anchored = vs.offCentre(v, anchors[i]) <= framing.fits
		}
		var worth float64
		for i := 0; i < len(all) && anchored; i++ {
			worth += all[i].worth * vs.quality(v, all[i])
		}
		if rate := worth / (visiting.overhead + vs.travel(from, v.aim)); better(rate, most) {
			best, most, found = v, rate, true
		}
	}
	return best, found
}

// nearest returns the view whose aim is the least way off.
func (vs views) nearest(from autopilot.GimbalAim) view {
	off := func(v view) float64 { return math.Hypot(v.aim.Pitch-from.Pitch, v.aim.Yaw-from.Yaw) }
	best := vs.all[0]
	for _, v := range vs.all {
		if better(off(best), off(v)) {
			best = v
		}
	}
	return best
}

// better is a > b for numbers that are not negative, by more than rounding, so that a tie falls alike on any processor.
func better(a, b float64) bool { return a > b*(1+1e-9) }
