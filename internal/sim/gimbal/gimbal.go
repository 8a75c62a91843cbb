// Package gimbal simulates a three-axis gimbal that speaks MAVLink's gimbal protocol v2, for the built-in
// vehicle's manager and for a real autopilot's. Like a real one it obeys late, turns no faster than
// its motors let it, has stops, is a little wrong about its attitude, and reports that late, on its own clock.
package gimbal

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/mission/scenario"
)

const degree = math.Pi / 180

// The stops: of the pitch from the horizon, and of the pan from the vehicle's heading.
const (
	LeastPitch, MostPitch = -90 * degree, 25 * degree
	MostPan               = 160 * degree
)

// motors holds what all simulated gimbals share.
var motors = struct {
	// deadTime passes before a command takes effect.
	deadTime time.Duration
	// lag is the position loop's time constant, and spinUp the rate loop's, in seconds.
	lag, spinUp float64
	// leak is the share of the vehicle's quick tilts that reaches the head, which is level again after about lag.
	leak float64
	// resolution is that of the reported angles.
	resolution float64
}{deadTime: 60 * time.Millisecond, lag: 0.1, spinUp: 0.03, leak: 0.03, resolution: 0.1 * degree}

// Head is the true attitude of a gimbal's head, and its angular velocity.
type Head struct {
	ToNED    r3.Rotation
	RatesNED r3.Vec
}

// Carrier is the vehicle's true attitude, and the error of the heading that the autopilot tells the gimbal.
type Carrier struct {
	BodyToNED    r3.Rotation
	HeadingError float64
}

// Device is one gimbal.
type Device struct {
	config scenario.Gimbal
	now    time.Duration
	// pitch and pan are the angles that the gimbal believes it has.
	pitch, pan axis
	commands   []command
	// heading is the vehicle's, and down its down axis, smoothed, which the head has had time to make up for.
	heading float64
	down    r3.Vec
	// bias is the lasting error of its attitude, about the head's axes; the rest wanders from these phases.
	bias, phase r3.Vec
	past        []moment
	speech
}

type axis struct{ angle, rate, target float64 }

type command struct {
	due        time.Duration
	pitch, pan float64
}

// moment is what the gimbal did, and what it believed.
type moment struct {
	at               time.Duration
	head             Head
	pitch, pan, from float64
	leak             r3.Vec
}

// New returns a gimbal that looks ahead, or straight down if it cannot be steered.
func New(config scenario.Gimbal, seed uint64) *Device {
	random := rand.New(rand.NewPCG(seed, 7))
	draw := func(f func() float64, scale float64) r3.Vec { return r3.Scale(scale, r3.Vec{X: f(), Y: f(), Z: f()}) }
	d := &Device{
		config: config, bias: draw(random.NormFloat64, config.Error/math.Sqrt2), phase: draw(random.Float64, 2*math.Pi),
	}
	if !config.Steerable {
		d.pitch = axis{angle: LeastPitch, target: LeastPitch}
	}
	return d
}

// Point sends the gimbal to a pitch, and a pan from the vehicle's heading.
func (d *Device) Point(pitch, pan float64) {
	if d.config.Steerable && geom.Finite(pitch, pan) {
		pitch, pan = geom.Clamp(pitch, LeastPitch, MostPitch), geom.Clamp(wrap(pan), -MostPan, MostPan)
		d.commands = append(d.commands, command{d.now + motors.deadTime, pitch, pan})
	}
}

// Step moves the gimbal on to now, which should be a few milliseconds after the last.
func (d *Device) Step(now time.Duration, carrier Carrier) {
	heading, down := geom.Heading(carrier.BodyToNED), carrier.BodyToNED.Rotate(r3.Vec{Z: 1})
	if len(d.past) == 0 {
		d.now, d.heading, d.down = now, heading, down
	} else if now <= d.now {
		return
	}
	for ; len(d.commands) > 0 && d.commands[0].due <= now; d.commands = d.commands[1:] {
		d.pitch.target, d.pan.target = d.commands[0].pitch, d.commands[0].pan
	}
	dt := min((now - d.now).Seconds(), motors.lag/2)
	d.pan.angle = geom.Clamp(d.pan.angle-wrap(heading-d.heading), -MostPan, MostPan)
	d.pitch.step(d.config.Rate, dt)
	d.pan.step(d.config.Rate, dt)
	d.now, d.heading, d.down = now, heading, geom.LowPass(d.down, down, dt, motors.lag)

	m := moment{at: now, pitch: d.pitch.angle, pan: d.pan.angle, from: heading + carrier.HeadingError}
	m.leak = r3.Scale(motors.leak, r3.Cross(d.down, down))
	believed := geom.PitchYaw(m.pitch, heading+m.pan)
	m.head.ToNED = geom.Compose(rotation(r3.Add(m.leak, d.wander())), geom.Compose(believed, rotation(d.bias)))
	m.head.RatesNED = geom.AddScaled(r3.Vec{Z: d.pan.rate}, d.pitch.rate, believed.Rotate(r3.Vec{Y: 1}))
	d.past = append(d.past[max(0, len(d.past)-512):], m)
}

func (a *axis) step(fastest, dt float64) {
	a.rate += (geom.Clamp((a.target-a.angle)/motors.lag, -fastest, fastest) - a.rate) * dt / (dt + motors.spinUp)
	a.angle += a.rate * dt
}

// wander is the passing error of the gimbal's horizon and heading.
func (d *Device) wander() r3.Vec {
	t, p := d.now.Seconds(), d.phase
	swing := r3.Vec{X: math.Sin(0.31*t + p.X), Y: math.Sin(0.23*t + p.Y), Z: math.Sin(0.17*t + p.Z)}
	return r3.Scale(d.config.Error, swing)
}

// HeadAt returns the truth at a time in the last two seconds, or else the nearest that is known.
func (d *Device) HeadAt(at time.Duration) Head {
	m := d.momentAt(at)
	m.head.ToNED = geom.Compose(rotation(r3.Scale((min(at, d.now)-m.at).Seconds(), m.head.RatesNED)), m.head.ToNED)
	return m.head
}

func (d *Device) momentAt(at time.Duration) moment {
	if len(d.past) == 0 {
		return moment{head: Head{ToNED: r3.Rotation{Real: 1}}}
	}
	i, _ := slices.BinarySearchFunc(d.past, at, func(m moment, at time.Duration) int { return int(m.at - at) })
	return d.past[min(i, len(d.past)-1)]
}

func rotation(by r3.Vec) r3.Rotation {
	if by == (r3.Vec{}) {
		return r3.Rotation{Real: 1}
	}
	return r3.NewRotation(geom.Length(by), by)
}

func wrap(angle float64) float64 { return math.Remainder(angle, 2*math.Pi) }
