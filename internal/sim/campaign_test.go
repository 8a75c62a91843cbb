package sim_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/vehicle"
)

// Faults begin by lastFault, and last at most longestFault, which leaves time to see how each flight ends.
const (
	lastFault, longestFault = 14.0, 6.0
	campaignFlight          = 32.0
)

const strongestGust = 3.0

// rareFlights meet faults that few others do, and so are always flown.
var rareFlights = []int{
	5088,       // GPS is lost just as a wrong mount spoils the odometry
	2664, 6132, // the beacons are hidden before a wrong mount has shown
	4221,                         // the attitude is cut to 4 Hz without GPS
	7309,                         // guidance resumes while ArduCopter is braking
	7929,                         // PX4 dates the odometry of a slow camera by its arrival
	5128, 6823, 7902, 7952, 9720, // the autopilot's velocity echoes the odometry
	302, 2496, // PX4 catches up with a reference that accelerates at the limit
	4024, // a gust blows PX4 along while it brakes at the fence
	8423, // a slow link swings a vehicle whose mount is right
	4135, // braking begins on a link that seems to fail
}

// TestCampaign flies random missions with random faults. A flight's number is its seed.
func TestCampaign(t *testing.T) {
	const flights, slice = 10000, 12
	var all tally
	t.Cleanup(func() { all.judge(t) })
	for n := range flights {
		if !long() && n >= slice && !slices.Contains(rareFlights, n) {
			continue
		}
		t.Run(fmt.Sprintf("%04d", n), func(t *testing.T) {
			t.Parallel()
			tr, motions := randomTrial(t, dice{rand.New(rand.NewPCG(uint64(n), *seed))})
			tr.World.Seed += uint64(n)
			tr.over, tr.mayRefuse = settled(tr.Faults), tr.Mount != nil
			f := tr.fly(t)
			all.add(tr, f)
			if len(f.samples) == 0 {
				return // The wrong mount was found before the pilot could engage.
			}
			judge(t, tr, f)
			if t.Failed() {
				m, w := tr.Mission, tr.World
				t.Logf("%s on %s, %d beacons that %v, height %.1f, delay %v, aiding %v, limits %.3v, agent %.2v, wrong mount %v, faults %v",
					m.Law.Name, w.Agent.Model, len(m.Beacons), motions, m.Height, m.Camera.Delay, m.VisionAiding, m.Limits,
					[]float64{w.Agent.Drag, w.Agent.VelocityError, w.Gusts}, tr.Mount != nil, tr.Faults)
			}
		})
	}
}

// settled ends a flight once the vehicle has been out of the guided mode, and slow, for two seconds after the last fault.
func settled(faults sim.Faults) func(sim.Sample) bool {
	var quietFrom float64
	for _, f := range faults {
		if quietFrom = max(quietFrom, f.From); !math.IsInf(f.To, 1) {
			quietFrom = max(quietFrom, f.To)
		}
	}
	return func(s sim.Sample) bool {
		if s.Mode == vehicle.Guided || speed(s) > 0.3 {
			quietFrom = max(quietFrom, s.T)
		}
		return s.T > quietFrom+2
	}
}

// tally compares the stated uncertainty with the true error of the estimated point, over every step in which the law flew.
type tally struct {
	sync.Mutex
	flights, guiding, steps, covered int
	// ratios counts the steps by hundredths of the uncertainty over the error.
	ratios [1000]int
}

func (c *tally) add(tr *trial, f *flown) {
	c.Lock()
	defer c.Unlock()
	c.flights++
	if f.Kept {
		c.guiding++
	}
	for _, s := range f.samples {
		if s.Output.State == control.Guiding && s.Mode == vehicle.Guided && !tr.stalled(s.T) {
			ratio := s.Output.Uncertainty / estimateError(s)
			c.steps++
			c.ratios[int(min(100*ratio, float64(len(c.ratios)-1)))]++
			if ratio >= 1 {
				c.covered++
			}
		}
	}
}

func (c *tally) judge(t *testing.T) {
	median, below := 0, 0
	for ; median < len(c.ratios) && 2*below < c.steps; median++ {
		below += c.ratios[median]
	}
	share := float64(c.covered) / float64(c.steps)
	t.Logf("%d flights, of which %d ended guiding; the uncertainty covered the error in %.1f%% of %d steps, at a median of under %.2f times it",
		c.flights, c.guiding, 100*share, c.steps, float64(median)/100)
	// A few flights are too few to judge a share by; TestMovingGroups checks the uncertainty in each of its own.
	if c.flights >= 200 && (share < 0.95 || median > 300) {
		t.Error("the uncertainty should cover 95% of the steps, at a median of at most 3 times the error")
	}
}

// stalled reports whether weber's computer is frozen, so that its last output is not of that time.
func (tr *trial) stalled(t float64) bool {
	return slices.ContainsFunc(tr.Faults, func(f sim.Fault) bool { return f.Kind == sim.Stall && f.From <= t && t < f.To })
}

// estimateError is the distance from where weber believes the point to be to where it is.
func estimateError(s sim.Sample) float64 {
	return r3.Norm(r3.Sub(r3.Add(s.PositionNED, s.Output.OffsetNED), s.PointNED))
}

type dice struct{ *rand.Rand }

func (d dice) between(low, high float64) float64 { return low + (high-low)*d.Float64() }
func (d dice) oneIn(n int) bool                  { return d.IntN(n) == 0 }

// level is a horizontal vector in any direction.
func (d dice) level(low, high float64) r3.Vec {
	sin, cos := math.Sincos(d.between(0, 2*math.Pi))
	return r3.Scale(d.between(low, high), r3.Vec{X: cos, Y: sin})
}

func oneOf[V any](d dice, values ...V) V { return values[d.IntN(len(values))] }

func randomTrial(t *testing.T, d dice) (tr *trial, motions []string) {
	tr = newTrial(t, "still", oneOf(d, models...), oneOf(d, guidance.Names()...))
	m, w := &tr.Mission, &tr.World
	m.Height, m.Camera.Delay = d.between(4, 12), time.Duration(d.between(30, 200))*time.Millisecond
	m.Geometry = oneOf(d, guidance.Plane, guidance.Plane, guidance.Slant)
	m.Failsafe = oneOf(d, autopilot.ModeHold, autopilot.ModeHold, autopilot.ModeLand, autopilot.ModeReturn)
	m.Limits = mission.Limits{
		Speed: d.between(1, 8), Acceleration: d.between(1, 3), Climb: d.between(0.5, 1.5),
		Floor: d.between(2, 3.5), Ceiling: m.Height + d.between(0.5, 12), Distance: oneOf(d, 6.0, 15, 100, 1000), KeepOut: d.between(1, 3),
	}

	m.Beacons, w.Beacons = nil, nil
	for i, count := 0, 3+d.IntN(5); i < count; i++ {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + d.between(0, 0.5)) / float64(count))
		m.Beacons = append(m.Beacons, mission.Beacon{ID: i + 1, Weight: d.between(0.5, 2)})
		w.Beacons = append(w.Beacons, scenario.WorldBeacon{PositionNED: r3.Scale(m.Height*d.between(0.15, 0.35), r3.Vec{X: cos, Y: sin})})
	}
	setTrueSize(tr, m.Marker.Size*oneOf(d, 1, d.between(0.85, 1.2)))
	w.Duration, w.WindNED = campaignFlight, d.level(0, 4)
	w.Agent.PositionNED, w.Agent.Heading = d.level(0, 0.3*m.Height), d.between(-math.Pi, math.Pi)
	if d.oneIn(5) {
		w.Agent.Drag, w.Agent.VelocityError, w.WindNED = d.between(0.3, 1), d.between(0.05, 0.3), d.level(0, 2)
	}
	// Any law may meet any motion, even one that it is not made for, or that outruns its speed limit.
	m.VisionAiding, m.AboveBeacons = d.oneIn(6), d.oneIn(2)
	if !m.VisionAiding {
		motions = addMotions(tr, d)
	}
	if d.oneIn(4) {
		w.Gusts = d.between(0.2, 1)
	}
	if d.oneIn(25) {
		mount := m.Camera.Mount.Turned(0, 0, oneOf(d, 0.5, 1, -0.5)*math.Pi)
		tr.Mount = &mount
	}
	tr.ClockRate = d.between(0.98, 1.02)
	for range 1 + d.IntN(3) {
		tr.Faults = append(tr.Faults, randomFault(d, len(m.Beacons)))
	}
	// A compass is usually a few degrees off, and now and then, near steel, by far more.
	compass := d.NormFloat64() * oneOf(d, 2.0, 2, 2, 2, 10) * math.Pi / 180
	if math.Abs(compass) > 0.1 {
		motions = append(motions, fmt.Sprintf("are seen with a compass %.0f° off", compass*180/math.Pi))
	}
	return tr.configure(func(config *vehicle.Config) { config.HeadingError = compass }), motions
}

func randomFault(d dice, beacons int) sim.Fault {
	f := sim.Fault{From: d.between(0.2, lastFault), Beacon: d.IntN(beacons)}
	f.To = f.From + oneOf(d, d.between(0.05, 1), d.between(1, longestFault))
	f.Kind = oneOf(d, sim.CoverBeacon, sim.CoverAll, sim.CarryBeacon, sim.FalseMarker, sim.CameraLost, sim.CameraLag, sim.StaleFrames,
		sim.SlowDetector, sim.LinkLost, sim.LinkLossy, sim.LinkSlow, sim.AttitudeCut, sim.ForeignReplies, sim.Gust, sim.Rocking,
		sim.GPSLost, sim.Takeover, sim.Takeover, sim.Stop, sim.Stall)
	switch f.Kind {
	case sim.CoverBeacon, sim.CoverAll, sim.CameraLost, sim.LinkLost, sim.Stall, sim.GPSLost:
		if d.oneIn(3) {
			f.To = math.Inf(1)
		}
	case sim.CarryBeacon:
		f.VelocityNED = d.level(0.3, 1.5)
	case sim.FalseMarker:
		f.ID, f.PositionNED = d.IntN(beacons+3), d.level(0, 4)
	case sim.CameraLag, sim.SlowDetector:
		f.Amount = d.between(0.05, 0.5)
	case sim.StaleFrames:
		f.Amount = d.between(10, 20)
	case sim.LinkLossy:
		f.Amount = d.between(0.1, 0.8)
	case sim.LinkSlow:
		f.Amount = d.between(0.02, 0.2)
	case sim.Gust:
		f.VelocityNED = d.level(1, strongestGust)
	case sim.Rocking:
		f.Amount = d.between(0.5, 2.4)
	}
	return f
}
