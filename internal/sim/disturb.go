package sim

import (
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/wire"
	"github.com/weber/weber/internal/sim/vehicle"
)

// disturb applies the faults of the link, the air and the people, given the last tick's time.
func (c *closedLoop) disturb(before float64) {
	faults, t := c.options.Faults, c.t
	loss := faults.amount(LinkLossy, t)
	if faults.has(LinkLost, t) {
		loss = 1
	}
	for _, p := range [...]*pipe{&c.up, &c.down} {
		p.now, p.loss, p.latency = c.now, loss, vehicle.Tick+seconds(faults.amount(LinkSlow, t))
	}
	gust, _ := faults.at(Gust, t)
	c.vehicle.SetWind(r3.Add(r3.Add(c.scenario.World.WindNED, gust.VelocityNED), c.gusts.Step(vehicle.Tick.Seconds())))
	var upset r3.Vec
	if f, ok := faults.at(Rocking, t); ok {
		upset.Y = f.Amount * math.Cos(2*math.Pi*(t-f.From))
	}
	c.vehicle.SetUpset(upset)
	c.vehicle.SilenceGimbal(faults.has(GimbalSilent, t))
	lost := c.scenario.World.GPSLost
	c.vehicle.SetGPS(lost >= 0 && t < lost && !faults.has(GPSLost, t))
	if faults.has(ForeignReplies, t) && c.now%(40*time.Millisecond) == 0 {
		c.askTimeAsStranger()
	}

	for _, f := range faults {
		if before > f.From || t <= f.From {
			continue
		}
		switch f.Kind {
		case AttitudeCut:
			c.vehicle.SetStreamRate(&common.MessageAttitude{}, 4)
			c.vehicle.SetStreamRate(&common.MessageAttitudeQuaternion{}, 4)
		case Takeover:
			if !c.vehicle.Switch(vehicle.Position) {
				c.vehicle.Switch(vehicle.Altitude)
			}
			c.vehicle.FlyTo(c.vehicle.Truth().PositionNED)
		case Stop:
			c.loop.Stop()
		}
	}
}

// askTimeAsStranger sends the TIMESYNC request of a ground station whose clock is just behind weber's,
// so that the reply looks as much like one of weber's own as it can.
func (c *closedLoop) askTimeAsStranger() {
	const behind = 61 * time.Millisecond
	station := wire.Encoder{System: 255, Component: 190}
	c.vehicle.Receive(station.Append(nil, &common.MessageTimesync{Ts1: (c.host(c.now) - behind).Nanoseconds()}))
}
