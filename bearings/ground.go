package bearings

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// Ground says whether the plane of the beacons may overrule the autopilot about where down is.
//
// An autopilot cannot tell a lasting tilt from an accelerometer's bias while it hovers, and one whose
// attitude wanders is usually wrong on average too, by degrees. Bearings cannot show that error.
// But flat ground is rarely so far from level, so when such an autopilot flies over beacons that lie
// in one nearly level plane, that plane is the better guide.
type Ground string

// The choices. The zero Ground is GroundAuto.
const (
	GroundAuto   Ground = "auto"   // as far as the autopilot's attitude is seen to wander
	GroundLevel  Ground = "level"  // always: the beacons are known to lie level
	GroundSloped Ground = "sloped" // never
)

// priors are what is believed, before the flight, about the two sources of a plane's apparent slope. Angles are
// standard deviations on each axis.
var priors = struct {
	// levelShare of sites are level to within level, and the others slope by about sloped.
	levelShare, level, sloped float64
	// The attitude's lasting error is soundBias, and biasPerWander times what it wanders beyond soundWander, as variances add.
	soundBias, biasPerWander, soundWander float64
	// worseShare of vehicles have worseBias besides, which their wander has yet to show, or never will.
	worseShare, worseBias float64
	// steadyMemory, in seconds, averages the plane, and memory the wander, and the plane too when the noise
	// of its roll, in rad/s, reaches rolling.
	steadyMemory, memory, rolling float64
}{
	levelShare: 0.8, level: 0.3 * degree, sloped: 5 * degree,
	soundBias: 0.03 * degree, biasPerWander: 1.7, soundWander: 0.21 * degree,
	worseShare: 0.04, worseBias: 1.5 * degree,
	steadyMemory: 1.5, memory: 10, rolling: 0.02,
}

// leveller estimates the lasting error of the attitude from the beacons' plane.
type leveller struct {
	ground Ground
	// age is how long the means have run, in seconds: of the rotation that would level the plane,
	// the inverse of that one's variance, and the variance of the attitude's wander.
	age            float64
	slope          r3.Vec
	weight, wander float64
	// correction is the small rotation that is applied to every estimate, and variance that of its error on each axis.
	correction r3.Vec
	variance   float64
}

// weigh updates the posterior of the lasting error, whose prior is Gaussian, given a slope whose prior is a mixture.
func (l *leveller) weigh(f *Formation, dt float64) {
	l.age += dt
	rolling := min(1, math.Sqrt(f.noises.roll.variance)/priors.rolling)
	gain := dt / min(l.age, dt+priors.steadyMemory+rolling*priors.memory)
	slope, noise := f.plane()
	l.weight += gain * (1/noise - l.weight)
	l.slope = geom.AddScaled(l.slope, gain/noise/l.weight, r3.Sub(slope, l.slope))
	l.wander += (square(stationary(&f.noises.attitude)) - l.wander) * dt / min(l.age, priors.memory)

	bias := square(priors.soundBias) + square(priors.biasPerWander)*max(0, l.wander-square(priors.soundWander))
	levelShare := priors.levelShare
	switch l.ground {
	case GroundLevel:
		levelShare, bias = 1, square(priors.sloped)
	case GroundSloped:
		l.correction, l.variance = r3.Vec{}, bias+priors.worseShare*square(priors.worseBias)
		return
	}
	shown, worse := l.posterior(levelShare, bias), l.posterior(levelShare, bias+square(priors.worseBias))
	l.correction = r3.Scale(shown.share, l.slope)
	// That the autopilot is worse than it has shown is too little to steer by, but only a level plane rules it out.
	doubt := priors.worseShare * worse.evidence / (priors.worseShare*worse.evidence + (1-priors.worseShare)*shown.evidence)
	l.variance = (1-doubt)*shown.variance + doubt*(worse.variance+square(worse.share-shown.share)*r3.Norm2(l.slope)/2)
}

// belief is a posterior of the lasting error: the share of the slope that is its mean, its variance on each axis,
// and how likely the slope was under its prior.
type belief struct{ share, variance, evidence float64 }

// posterior is for a prior of the given variance. Under each kind of site, a share of the slope is the attitude's.
func (l *leveller) posterior(levelShare, bias float64) belief {
	var total, share, shareSquared float64
	for _, h := range [...]struct{ prior, sigma float64 }{{levelShare, priors.level}, {1 - levelShare, priors.sloped}} {
		variance := bias + square(h.sigma) + 1/l.weight
		weight := h.prior * (math.Exp(-r3.Norm2(l.slope)/(2*variance))/variance + 1e-300)
		total, share, shareSquared = total+weight, share+weight*bias/variance, shareSquared+weight*square(bias/variance)
	}
	share, shareSquared = share/total, shareSquared/total
	return belief{share, bias*(1-share) + (shareSquared-square(share))*r3.Norm2(l.slope), total}
}

// plane returns the small rotation that levels the least-squares plane of the known beacons, and its variance on
// each axis, which is great where they are few, rough or nearly in a line.
func (f *Formation) plane() (slope r3.Vec, variance float64) {
	const unknown = 30 * degree
	var byX, byY, byZ r3.Vec
	var count float64
	middle := f.middle()
	for i := range f.tracks {
		if f.tracks[i].known {
			p := r3.Sub(f.filter.vec(offsetState(i)), middle)
			byX, byY, byZ = geom.AddScaled(byX, p.X, p), geom.AddScaled(byY, p.Y, p), geom.AddScaled(byZ, p.Z, p)
			count++
		}
	}
	// The plane is z = north·x + east·y.
	determinant := byX.X*byY.Y - byX.Y*byX.Y
	north, east := (byY.Y*byZ.X-byX.Y*byZ.Y)/determinant, (byX.X*byZ.Y-byX.Y*byZ.X)/determinant
	// Each height is as uncertain as the scatter about the plane shows, and no less than a range's lasting error.
	const lasting = 0.002
	scatter := max(0, byZ.Z-north*byZ.X-east*byZ.Y)/max(count-3, 1) + square(lasting)*r3.Norm2(r3.Add(f.filter.vec(origin), middle))
	variance = scatter * (byX.X + byY.Y) / (2 * determinant)
	if count < 3 || !(variance > 0 && variance < square(unknown) && math.Hypot(north, east) < unknown) {
		return r3.Vec{}, square(unknown)
	}
	return r3.Vec{X: -east, Y: north}, variance
}
