package sitl

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/mission/params"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
)

const gustPeriod = 250 * time.Millisecond

// Setting is a parameter that the harness changed for a flight, and changes back after the landing.
type Setting struct {
	Name  string
	Value float64
	Was   float64
	Why   string
}

// gpsSwitch is a simulator's parameter that fails its GPS.
type gpsSwitch struct {
	name string
	fail float64
}

// gpsSwitches lists the alternatives, since ArduPilot renamed its parameter after 4.6.
var gpsSwitches = map[autopilot.Firmware][]gpsSwitch{
	autopilot.PX4:       {{"SIM_GPS_USED", 0}},
	autopilot.ArduPilot: {{"SIM_GPS_DISABLE", 1}, {"SIM_GPS1_ENABLE", 0}},
}

func exactly(name string, value float64, why string) params.Need {
	return params.Need{Name: name, Want: value, Why: why, Accepts: func(v float64) bool { return float32(v) == float32(value) }}
}

// worldNeeds lists the parameters that make the simulator's world the scenario's.
func worldNeeds(firmware autopilot.Firmware, w scenario.World) []params.Need {
	if firmware == autopilot.PX4 {
		return []params.Need{
			{Name: "COM_RC_IN_MODE", Want: 1, Accepts: func(v float64) bool { return v >= 1 && v <= 3 }, Why: "the harness can work the sticks"},
			{Name: "COM_RC_LOSS_T", Want: 2, Accepts: func(v float64) bool { return v >= 2 }, Why: "a busy computer does not look like a lost transmitter"},
		}
	}
	if w.WindNED == (r3.Vec{}) && w.Gusts == 0 {
		return windNeeds(w.WindNED)[:1]
	}
	needs := append(windNeeds(w.WindNED), exactly("SIM_WIND_T", 1, "the wind is the same at every height"))
	if w.Gusts > 0 {
		// Gusts will change them, so each is to be put back, whatever it is now.
		for i := range needs {
			needs[i].Accepts = func(float64) bool { return false }
		}
	}
	return needs
}

// windNeeds gives ArduCopter's simulator a wind, its speed first.
func windNeeds(wind r3.Vec) []params.Need {
	const why = "the scenario's wind blows"
	degrees := func(radians float64) float64 { return math.Round(radians * 180 / math.Pi) }
	return []params.Need{
		exactly("SIM_WIND_SPD", math.Round(100*r3.Norm(wind))/100, why),
		exactly("SIM_WIND_DIR", math.Mod(degrees(math.Atan2(-wind.Y, -wind.X))+360, 360), why),
		exactly("SIM_WIND_DIR_Z", degrees(math.Atan2(-wind.Z, math.Hypot(wind.X, wind.Y))), why),
	}
}

// blow moves the simulator's wind on by gustPeriod. ArduCopter's own turbulence is too quick to move a vehicle,
// and PX4's simulator has no wind.
func (f *Flight) blow(gusts *sim.Gusts) {
	if world := f.scenario.World; world.Gusts > 0 && f.state.Firmware == autopilot.ArduPilot {
		for _, need := range windNeeds(r3.Add(world.WindNED, gusts.Step(gustPeriod.Seconds()))) {
			f.write(need.Name, need.Want)
		}
	}
}

// read returns those of the named parameters that exist.
func (s *simulator) read(ctx context.Context, names ...string) (map[string]float64, error) {
	values := map[string]float64{}
	err := s.until(ctx, "parameters", 3*time.Second, func() bool {
		for _, name := range names {
			if v, ok := s.session.Parameter(name); ok {
				values[name] = v
			}
		}
		return !slices.ContainsFunc(names, func(name string) bool { _, ok := values[name]; return !ok })
	})
	if errors.Is(err, errTimeout) {
		err = nil
	}
	return values, err
}

// write sends a value for a parameter that has been read.
func (s *simulator) write(name string, value float64) {
	m := &common.MessageParamSet{
		TargetSystem: uint8(s.session.Stats().System), TargetComponent: 1,
		ParamId: name, ParamValue: float32(value), ParamType: common.MAV_PARAM_TYPE_REAL32,
	}
	if s.state.Firmware == autopilot.PX4 && s.integers[name] {
		m.ParamValue, m.ParamType = math.Float32frombits(uint32(int32(value))), common.MAV_PARAM_TYPE_INT32
	}
	s.send(m)
}

func (s *simulator) holds(name string, value float64) bool {
	v, ok := s.session.Parameter(name)
	return ok && float32(v) == float32(value)
}

func (s *simulator) set(ctx context.Context, name string, value float64) error {
	return s.repeat(ctx, fmt.Sprintf("%s to become %v", name, value), 10*time.Second,
		func() { s.write(name, value) }, func() bool { return s.holds(name, value) })
}

// meet sets each parameter that is not as needed, and returns those that it has set, even with an error.
func (s *simulator) meet(ctx context.Context, needs []params.Need) (changed []Setting, reboot bool, err error) {
	var names []string
	for _, need := range needs {
		names = append(names, need.Name)
	}
	values, err := s.read(ctx, names...)
	if err != nil {
		return nil, false, err
	}
	for _, need := range needs {
		was, exists := values[need.Name]
		if !exists && need.Required {
			return changed, false, fmt.Errorf("this simulator has no parameter %s, which is needed so that %s", need.Name, need.Why)
		}
		if !exists || need.Accepts(was) {
			continue
		}
		changed = append(changed, Setting{Name: need.Name, Value: need.Want, Was: float64(float32(was)), Why: need.Why})
		if err := s.set(ctx, need.Name, need.Want); err != nil {
			return changed, false, err
		}
		reboot = reboot || need.Reboot
	}
	return changed, reboot, nil
}

func (s *simulator) findGPSSwitch(ctx context.Context) (gpsSwitch, error) {
	for _, g := range gpsSwitches[s.state.Firmware] {
		values, err := s.read(ctx, g.name)
		if len(values) > 0 || err != nil {
			return g, err
		}
	}
	return gpsSwitch{}, fmt.Errorf("this simulator has no parameter %s to fail its GPS; remove gps_lost, or use another simulator",
		gpsSwitches[s.state.Firmware][0].name)
}
