package bearings

import "math"

// The model behind Formation. All vectors are north-east-down, and w stands for white noise.
//
//	the vehicle     v' = n·thrust(attitude − δ) − k·v + d + w    d' = w    k' = 0
//	the group       c' = V − v + w    V' = A + w    A' = −A/T + w    Ω' = −Ω/T + w
//	each beacon     oᵢ' = Ω × (oᵢ − ō) + uᵢ + w    uᵢ' = −uᵢ/T + w
//	the autopilot   δ' = −δ/T + δ̇ + w    e' = −e/T + ė + δ × g    j = w    ψ' = w
//	                δ̇' = −δ̇/T + w    ė' = −ė/T + w
//
// A beacon lies at r = c + oᵢ from the vehicle. With n the load factor, g gravity, ω the vehicle's rate of turn,
// a the optical axis, and ã how far that has lately swung,
//
//	a bearing       is along  r + (δ + j + τ·ω + κ·a×ã + λ·ã + μ) × r
//	a range         is ‖r‖
//	a velocity      is v + e, turned by ψ about the vertical
//
// Each camera has a τ, κ and λ of its own. Where there are several, each also has μ, the error of its mount, which is
// fixed in the body. A beacon that two of them see, at once or in turn, shows how theirs differ, and so does not jump.
//
// Nothing says what kind of group this is. The strength of each noise is learned from the corrections that
// it causes (see noise), so a group that keeps its shape comes to be treated as rigid, and one that does not
// as loose. Likewise a deck that rolls turns the beacons about their own middle, and is taken up by Ω, whereas
// a wrong attitude turns them about the camera, and is taken up by δ.
const (
	origin       = 0  // c: from the vehicle to the origin of the beacons' offsets
	velocity     = 3  // v: the vehicle's, over the ground
	disturbance  = 6  // d: its acceleration that tilt does not explain, such as the wind's
	groupSpeed   = 9  // V
	groupAccel   = 12 // A
	groupTurn    = 15 // Ω
	velocityBias = 18 // e: the error of the autopilot's velocity
	tiltError    = 21 // δ: the error of the autopilot's attitude, about north and east
	errorRates   = 23 // ė and δ̇, in that order
	jitter       = 28 // j: the attitude's error that is new in each frame, such as vibration
	drag         = 30 // k, in 1/s
	headingError = 31 // ψ: the turn from north as the attitude has it to north as the velocity has it
	cameraErrors = 32 // τ, κ and λ of the first camera; see layOutViews for the others
	firstBeacon  = 35 // oᵢ and uᵢ for each beacon
	statesBeacon = 6
	// errorStates counts those of e and δ.
	errorStates = errorRates - velocityBias
)

// A camera's errors, counted from the first of them.
const (
	delayError = iota // τ: how much later frames are stamped than exposed, beyond what Lateness reports
	focalError        // κ: the focal length's, as a share of it
	twistError        // λ: the mount's, about the optical axis
)

func offsetState(beacon int) int { return firstBeacon + statesBeacon*beacon }
func ownState(beacon int) int    { return offsetState(beacon) + 3 }

const degree = math.Pi / 180

// model holds the numbers that are not learned. A walk is the standard deviation gained in a second.
var model = struct {
	// The correlation times T, in seconds: of the group's acceleration, a beacon's own velocity, the group's
	// rates of roll and pitch (its rate of turn lasts), and the autopilot's errors.
	accelMemory, ownMemory, rollMemory, errorMemory float64
	// velocityWalk, in m/s, is what the point mass leaves out of a multicopter, and climbWalk its thrust, which is not reported.
	velocityWalk, climbWalk float64
	// drag is a usual multicopter's, in 1/s, with its spread.
	drag, dragSigma float64
	// The first spreads of τ, in seconds, and of κ and λ. They are narrow, and widen only under lasting evidence:
	// otherwise they would take up a group's setting off, which comes just as the vehicle tilts to follow.
	delaySigma, swingSigma float64
	// swingNoise is the share of ã that κ and λ do not explain. As jitter, it calms a loop that has begun to swing.
	// ã is the optical axis less its mean over swingMemory seconds.
	swingNoise, swingMemory float64
	// headingSigma is the spread of ψ, in radians: what a compass leaves. Unmodelled, 20° of it would pass for the
	// group's motion, be fed forward, and send the vehicle round in a growing circle.
	headingSigma float64
	// mountSigma is the spread of μ, in radians: what a bracket and a calibration leave between two cameras.
	// mountWalk lets it follow the lens's own error, which changes as a beacon crosses the picture.
	mountSigma, mountWalk float64
	// easingMemory, in seconds, spreads out the step that comparing two cameras makes. It is slower than any law.
	easingMemory float64
	// stampNoise is the least error of a timestamp, in seconds, and the share of a turn that blurs and shears a picture.
	stampNoise float64
	// headingWalk, in radians, is that of the autopilot's heading, which turns the group about the vehicle.
	headingWalk float64
	// gyroWalk is that of δ, as a share of its spread beyond a sound autopilot's. A gyro's noise makes the error
	// rough, and without this the roughness would pass for the group's surges, and be fed forward.
	gyroWalk float64
	// originWalk, in metres, is that of c. It keeps steps of a centimetre from passing for manoeuvres.
	originWalk float64
	// shapeWalk, in metres, keeps the filter from growing sure of a shape that a lens has bent.
	shapeWalk float64
	// unseenWalk, in m/s, is what a beacon or the group may do unobserved, however steady it has been.
	unseenOwnWalk, unseenGroupWalk float64
	// rangeNoise is a share of the range. It is far above the scatter of ranges, because their errors do not average out.
	rangeNoise float64
	// velocityNoise, in m/s, is the white part of the error in the autopilot's velocity.
	velocityNoise float64
	// lensSigma, in metres, is how well the lens's place on the vehicle is known. It counts in the stated uncertainty alone.
	lensSigma float64
	// A wrong tilt makes a wrong velocity, so δ's spread lies between these many radians for each m/s of e's.
	// Without that, a lens or a shape that fits badly would be read as degrees of tilt. Both SITLs show 3° to 5°.
	leastTilt, mostTilt float64
}{
	accelMemory: 10, ownMemory: 4, rollMemory: 2, errorMemory: 2.2,
	velocityWalk: 0.02, climbWalk: 0.1,
	drag: 0.35, dragSigma: 0.25, headingSigma: 3 * degree,
	delaySigma: 0.003, swingSigma: 0.002, swingNoise: 0.01, swingMemory: 2,
	mountSigma: 0.5 * degree, mountWalk: 0.002 * degree, easingMemory: 4,
	stampNoise: 0.0015, headingWalk: 0.003, gyroWalk: 0.6, originWalk: 0.007, shapeWalk: 0.0002,
	unseenOwnWalk: 0.005, unseenGroupWalk: 0.3,
	rangeNoise: 0.008, velocityNoise: 0.02, lensSigma: 0.007,
	leastTilt: 2.5 * degree, mostTilt: 5 * degree,
}

// levels describes each learned noise. Its standard deviations are in its state's unit gained in a second,
// vibration's in radians in each frame, and those of stamps in seconds.
var levels = struct {
	gusts, thrust, surge, manoeuvre, heave, roll, spin, stray, bob level
	attitude, navigation, vibration, stamps, delay, optics         level
}{
	gusts:     level{least: 0.01, first: 0.08, most: 3, memory: 1, target: 1.1, abrupt: true},
	thrust:    level{least: 0.1, first: 0.3, most: 3, memory: 1, target: 1, abrupt: true},
	surge:     level{least: 0.01, first: 0.01, most: 3, memory: 0.15, target: 1.4, abrupt: true},
	manoeuvre: level{least: 0.02, first: 0.03, most: 2, memory: 1, target: 1.2, abrupt: true},
	heave:     level{least: 0.01, first: 0.05, most: 1, memory: 1, target: 1, abrupt: true},
	roll:      level{least: 0.0001, first: 0.002, most: 0.5, memory: 1, target: 2, earned: 0.018, abrupt: true},
	spin:      level{least: 0.008, first: 0.02, most: 1, memory: 1, target: 1, abrupt: true},
	stray:     level{least: 0.0002, first: 0.003, most: 2, memory: 1, target: 1, abrupt: true},
	bob:       level{least: 0.0002, first: 0.001, most: 1, memory: 1, target: 1},

	stamps:     level{least: model.stampNoise, first: model.stampNoise, most: 0.04, target: 1},
	attitude:   level{least: 0.04 * degree, first: 0.2 * degree, most: 0.8 * degree, memory: 2, target: 0.7},
	navigation: level{least: 0.015, first: 0.03, most: 0.5, memory: 2, target: 0.7},
	vibration:  level{least: 0.005 * degree, first: 0.02 * degree, most: 1 * degree, target: 1},
	delay:      level{least: 0.0005, first: 0.002, most: 0.03, memory: 2, target: 1},
	optics:     level{least: 0.001, first: 0.001, most: 0.03, memory: 2, target: 1.5},
}

// noises are the learned noises that all beacons share.
type noises struct {
	gusts, thrust, surge, manoeuvre, heave, roll, spin noise
	attitude, navigation                               noise
	// vibration and stamps both make j: the one always, and the other in proportion to the rate of turn.
	vibration, stamps noise
}

func newNoises() noises {
	return noises{
		gusts: newNoise(disturbance, 2, levels.gusts), thrust: newNoise(disturbance+2, 1, levels.thrust),
		surge:     newNoise(groupSpeed, 2, levels.surge),
		manoeuvre: newNoise(groupAccel, 2, levels.manoeuvre), heave: newNoise(groupAccel+2, 1, levels.heave),
		roll: newNoise(groupTurn, 2, levels.roll), spin: newNoise(groupTurn+2, 1, levels.spin),
		stamps:   newNoise(jitter, 2, levels.stamps),
		attitude: newNoise(errorRates+3, 2, levels.attitude), navigation: newNoise(errorRates, 3, levels.navigation),
		vibration: newNoise(jitter, 2, levels.vibration),
	}
}

// all lists the noises that last from frame to frame.
func (n *noises) all() [9]*noise {
	return [...]*noise{
		&n.gusts, &n.thrust, &n.surge, &n.manoeuvre, &n.heave, &n.roll, &n.spin,
		&n.attitude, &n.navigation,
	}
}

// newOwnNoises returns the noises that drive a beacon's own velocity, horizontally and vertically.
func newOwnNoises(beacon int) (stray, bob noise) {
	return newNoise(ownState(beacon), 2, levels.stray), newNoise(ownState(beacon)+2, 1, levels.bob)
}
