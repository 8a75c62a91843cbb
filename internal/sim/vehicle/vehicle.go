package vehicle

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim/gimbal"
)

// Tick is the period of the vehicle's control loop, and the step of its clock.
const Tick = 4 * time.Millisecond

// Config describes a vehicle and the air around it.
type Config struct {
	Firmware autopilot.Firmware
	Seed     uint64
	// PositionNED is where it starts: armed and hovering if above the ground, else disarmed.
	PositionNED r3.Vec
	// Heading is in radians clockwise from north.
	Heading float64
	WindNED r3.Vec
	// Drag is in 1/s.
	Drag float64
	// VelocityError is the RMS error of the horizontal velocity estimate. The attitude's error grows with it.
	VelocityError float64
	// NoGPS boots without GPS, and OpticalFlow adds a velocity source that needs none.
	NoGPS, OpticalFlow bool
	// NoRC flies with no transmitter, so that the modes which read the sticks go wrong.
	NoRC bool
	// Parameters replace the autopilot's defaults. One that the model lacks can be read back, but has no effect.
	Parameters map[string]float64
	// Uptime is the autopilot's clock at the start.
	Uptime time.Duration
	// PX4Minor copies an older PX4, such as 14 for 1.14, on a board without CURRENT_MODE. Zero is 17.
	PX4Minor int
	// Baud, unless zero, puts the companion on a serial port, whose streams PX4 limits.
	// The caller's link models the line.
	Baud int
	// HeadingError is the estimated heading less the true one at the start, in radians.
	HeadingError float64
	// Gimbal, if set, is fitted.
	Gimbal *scenario.Gimbal
	// Script, if set, runs at the start of every Step.
	Script func(*Vehicle)
}

// Truth is the vehicle's real state.
type Truth struct {
	// Boot is the autopilot's clock.
	Boot                     time.Duration
	PositionNED, VelocityNED r3.Vec
	BodyToNED                r3.Rotation
	// RatesNED is the angular velocity about the world's axes.
	RatesNED r3.Vec
	// LeanNED is the horizontal acceleration that the tilt makes: g·tan(tilt).
	LeanNED r3.Vec
	// Head is the gimbal's, if there is one.
	Head gimbal.Head
	// Mode is being flown. It differs from Intended while a PX4 failsafe stands in.
	Mode, Intended Mode
	// Failsafe is true if the autopilot itself chose Mode.
	Failsafe     bool
	Armed, InAir bool
}

// firmware is what differs between the autopilots.
type firmware interface {
	// aids names the sources that the parameters let the estimator use.
	aids() aids
	// supervise runs the failsafes.
	supervise()
	// request changes to a mode, if the autopilot allows it.
	request(Mode) bool
	// receive takes a setpoint from the link.
	receive(setpoint)
	// guidance is the setpoint that the guided mode follows now.
	guidance() setpoint
	// control runs the position controller, and restart seats it on the present motion.
	control(s setpoint, dt float64) r3.Vec
	restart(lean r3.Vec)
}

// Vehicle is a simulated multicopter with its autopilot.
type Vehicle struct {
	firmware  firmware
	px4       bool
	px4Minor  int
	modes     modeNumbers
	params    parameters
	link      link
	streams   streams
	companion companionClock
	// refusal, if not empty, is the status text with which the guided mode is refused.
	refusal string
	script  func(*Vehicle)
	// baud is that of the companion's port, or zero on a network.
	baud, forwarded int
	troubles
	mount *mount

	boot      time.Duration
	body      airframe
	estimator estimator
	// sensorNoise is apart from the estimator's, so that asking for a message does not change the flight.
	sensorNoise *rand.Rand
	windNED     r3.Vec
	upsetNED    r3.Vec
	demand      demand
	commander
	pilot pilot

	gps, flow, rc bool
	// origin is true once the local frame has a place on the globe.
	origin bool
}

// New returns a vehicle that writes its MAVLink to out, a frame a call.
// In the air, its pilot holds it where it is until told otherwise.
func New(config Config, out io.Writer) (*Vehicle, error) {
	v := &Vehicle{
		boot:        config.Uptime.Truncate(Tick),
		body:        airframe{position: config.PositionNED, yaw: config.Heading, drag: config.Drag},
		estimator:   newEstimator(rand.New(rand.NewPCG(config.Seed, 0)), config.VelocityError),
		sensorNoise: rand.New(rand.NewPCG(config.Seed, 1)),
		link:        newLink(out),
		px4Minor:    cmp.Or(config.PX4Minor, 17),
		script:      config.Script,
		windNED:     config.WindNED,
		gps:         !config.NoGPS,
		origin:      !config.NoGPS,
		flow:        config.OpticalFlow,
		rc:          !config.NoRC,
	}
	switch config.Firmware {
	case autopilot.PX4:
		v.becomePX4()
	case autopilot.ArduPilot:
		v.becomeArduCopter()
	default:
		return nil, fmt.Errorf("there is no simulated autopilot %q; use px4 or ardupilot", config.Firmware)
	}
	if config.Baud != 0 {
		v.useSerialPort(config.Baud)
	}
	if config.Gimbal != nil {
		v.fitGimbal(*config.Gimbal, config.Seed)
	}
	v.estimator.headingError = config.HeadingError
	for _, name := range slices.Sorted(maps.Keys(config.Parameters)) {
		v.params.set(name, config.Parameters[name])
	}

	v.estimator.step(v.boot, &v.body, v.firmware.aids(), 0)
	v.mode = Altitude
	if v.estimator.hasPosition {
		v.mode = Position
	}
	v.intended = v.mode
	if v.armed = !v.body.landed(); v.armed {
		v.body.lean = r3.Scale(-config.Drag, geom.Horizontal(config.WindNED))
		v.demand.accelNED = r3.Add(v.body.lean, v.estimator.leanError())
		v.FlyTo(config.PositionNED)
	}
	v.firmware.restart(geom.Horizontal(v.demand.accelNED))
	return v, nil
}

// Step advances the vehicle by one Tick, and sends what is due. It returns the link's first error.
func (v *Vehicle) Step() error {
	dt := Tick.Seconds()
	if v.script != nil {
		v.script(v)
	}
	v.boot += Tick
	if v.weakGPS {
		v.weakError.step(v.sensorNoise, dt)
	}
	actual := v.demand
	actual.accelNED = r3.Add(r3.Sub(actual.accelNED, v.estimator.leanError()), v.upsetNED)
	if !v.armed {
		actual.accelNED = r3.Vec{Z: geom.Gravity}
	}
	v.body.step(actual, v.windNED, dt)
	v.estimator.step(v.boot, &v.body, v.firmware.aids(), dt)
	if jump := v.estimator.jump; jump != (r3.Vec{}) {
		v.estimator.jump = r3.Vec{}
		v.anchor = r3.Add(v.anchor, jump)
		v.firmware.restart(geom.Horizontal(v.demand.accelNED))
	}
	v.firmware.supervise()
	v.demand = v.fly(dt)
	v.stepGimbal()
	v.streams.send(v)
	return v.link.err
}

// Truth returns the vehicle's real state.
func (v *Vehicle) Truth() Truth {
	return Truth{
		Boot:        v.boot,
		PositionNED: v.body.position,
		VelocityNED: v.body.velocity,
		BodyToNED:   v.body.bodyToNED(),
		RatesNED:    v.body.ratesNED(),
		LeanNED:     v.body.lean,
		Head:        v.head(),
		Mode:        v.mode,
		Intended:    v.intended,
		Failsafe:    v.failsafe,
		Armed:       v.armed,
		InAir:       !v.body.landed(),
	}
}

// SetWind changes the air's velocity.
func (v *Vehicle) SetWind(windNED r3.Vec) { v.windNED = windNED }

// SetGround puts the ground beneath the vehicle at a down coordinate.
func (v *Vehicle) SetGround(z float64) { v.body.ground = z }

// SetUpset adds a lean that the autopilot did not ask for, as rough air does.
func (v *Vehicle) SetUpset(leanNED r3.Vec) { v.upsetNED = leanNED }

// SetGPS makes the receiver lose or regain its fix.
func (v *Vehicle) SetGPS(good bool) {
	v.gps = good
	v.origin = v.origin || good
}
