package steering

import "time"

// tuning holds steering's numbers. TestMovingGroups in package sim fails if the first four are far off.
var tuning = struct {
	// pace, in 1/s, is the rate at which the reference trajectory takes up a change of velocity.
	pace float64
	// damping, in 1/s, turns the camera's error of velocity into acceleration, on top of the autopilot's own loop.
	// maxBoost, in m/s², keeps it to small errors: ArduCopter limits jerk, and would swing under it in large ones.
	damping, maxBoost float64
	// autopilotGain, in 1/s, is the velocity loop's in both firmwares, with default parameters.
	// px4Derivative is the default of MPC_XY_VEL_D_ACC.
	autopilotGain, px4Derivative float64
	// maxLead, in m/s², bounds what the point's jerk may add: a sudden manoeuvre has a great one, which does not last.
	maxLead float64
	// maxJerk, in m/s³, is ArduCopter's own default. It would fall behind a sharper trajectory, and then rush to catch up.
	maxJerk float64
	// maxDrag, in m/s², is the most that is fed forward against drag: a tilt of 35°.
	maxDrag float64
	// heightGain, in 1/s, closes the height loop, and climbLag, in seconds, the vertical speed loop within it.
	heightGain, climbLag float64
	// horizon, in seconds, is the time in which an acceleration is taken to change the velocity, for the limits' sake.
	horizon float64
	// trimLag is the time constant with which a steady disturbance is learned, and maxTrim bounds it, in m/s².
	trimLag, maxTrim float64
	// approachRate is the share of the room left to a boundary that may be used up in a second, which is slow enough
	// that a lagging vehicle does not overshoot. escapeRate is that at which a breach of the floor is made good.
	approachRate, escapeRate float64
	// Braking ends after restTime at rest, or driftTime after its ramp, in seconds. A vehicle that still moves then
	// is blown along, which the autopilot's hold of its position resists better.
	restTime, driftTime float64
}{
	pace: 2, damping: 1.3, maxBoost: 0.4, autopilotGain: 2, maxLead: 0.3, maxJerk: 5, maxDrag: 7, px4Derivative: 0.2,
	heightGain: 0.8, climbLag: 0.5, horizon: 0.7, trimLag: 0.5, maxTrim: 4,
	approachRate: 0.45, escapeRate: 3, restTime: 0.3, driftTime: 1.5,
}

// MaxSetpointTimeout is the longest that an autopilot may go on accelerating after weber dies.
const MaxSetpointTimeout = time.Second + time.Millisecond
