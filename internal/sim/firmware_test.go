package sim_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/wire"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/vehicle"
)

// configure adds a change to those that the trial makes to its vehicle.
func (tr *trial) configure(change func(*vehicle.Config)) *trial {
	earlier := tr.Vehicle
	tr.Vehicle = func(config *vehicle.Config) {
		if earlier != nil {
			earlier(config)
		}
		change(config)
	}
	return tr
}

// script runs at every tick with the seconds since the guided mode began, which are −Inf before that.
func (tr *trial) script(run func(t float64, v *vehicle.Vehicle)) *trial {
	var began time.Duration
	return tr.configure(func(config *vehicle.Config) {
		config.Script = func(v *vehicle.Vehicle) {
			truth := v.Truth()
			if began == 0 && truth.Mode != vehicle.Guided {
				run(math.Inf(-1), v)
				return
			}
			if began == 0 {
				began = truth.Boot
			}
			run((truth.Boot - began).Seconds(), v)
		}
	})
}

func (tr *trial) onPX4(minor int) *trial {
	return tr.configure(func(config *vehicle.Config) { config.PX4Minor = minor })
}

func (tr *trial) atBaud(baud int) *trial {
	return tr.configure(func(config *vehicle.Config) { config.Baud = baud })
}

// uplink returns the greatest share of a line that weber took in any three seconds, and the longest
// time from writing a setpoint or a command to its last byte's arrival.
func (f *flown) uplink(baud int) (share, age float64) {
	var encoder wire.Encoder
	perWindow, drained := map[int]float64{}, 0.0
	for _, m := range f.sent {
		if m.t < 0 {
			continue
		}
		takes := float64(len(encoder.Append(nil, m.value))) * 10 / float64(baud)
		drained = max(drained, m.t) + takes
		perWindow[int(m.t/3)] += takes / 3
		share = max(share, perWindow[int(m.t/3)])
		switch m.value.(type) {
		case *common.MessageSetPositionTargetLocalNed, *common.MessageCommandLong:
			age = max(age, drained-m.t)
		}
	}
	return share, age
}

func TestASlowSerialLineCarriesTheFlight(t *testing.T) {
	for _, c := range []struct {
		scenario, model string
		px4Minor, baud  int
	}{
		{"convoy", "ardupilot", 0, 57600}, {"convoy", "px4", 15, 57600},
		{"no-gps", "ardupilot", 0, 115200}, {"no-gps", "px4", 0, 115200},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			t.Parallel()
			flights := map[int]*flown{}
			for _, baud := range []int{921600, c.baud} {
				tr := newTrial(t, c.scenario, c.model, guidance.Default).onPX4(c.px4Minor).atBaud(baud)
				tr.World.Duration = 45
				flights[baud] = tr.fly(t)
			}
			slow := flights[c.baud]
			slow.wantHold(t, 1.5*flights[921600].RMSError)
			share, age := slow.uplink(c.baud)
			t.Logf("%.0f%% of the uplink, %.0f ms", 100*share, 1000*age)
			atMost(t, "the uplink's share", share, 0.6)
			atMost(t, "a command's age", age, 0.1)
		})
	}
}

func TestAWarningOnPX4114DoesNotHideAFailsafe(t *testing.T) {
	tr, ticks := cruising(t, "px4", 10, sim.Fault{Kind: sim.LinkLost, From: 3, To: 5}).onPX4(14), 0
	f := tr.script(func(_ float64, v *vehicle.Vehicle) { ticks++; v.SetWarning(ticks > 50) }).fly(t)
	f.wantNoReturnToGuided(t)
	f.wantStopped(t, vehicle.Hold)
}

func TestThePilotsSwitchShowsWithoutCurrentMode(t *testing.T) {
	f := cruising(t, "px4", 6, sim.Fault{Kind: sim.Takeover, From: 4.1}).onPX4(15).atBaud(57600).fly(t)
	letGo := f.first(t, "it let go", func(s sim.Sample) bool { return s.T > 4.1 && s.Output.State == control.Standby })
	atMost(t, "the time to let go", letGo-4.1, 0.2)
}

func TestAnEstimatorFaultBitDoesNotEndTheFlight(t *testing.T) {
	f := cruising(t, "px4", 8).onPX4(15).script(func(t float64, v *vehicle.Vehicle) {
		v.SetEstimatorFault(t > 4 && t < 5)
	}).fly(t)
	if !f.Kept || slices.ContainsFunc(f.samples, func(s sim.Sample) bool { return s.Output.State == control.Braking }) {
		t.Errorf("weber braked: %s", f.Reason)
	}
}

func TestPX4ThatNeverHadGPSIsHandedToPositionMode(t *testing.T) {
	tr := indoors(t, "px4")
	tr.World.Duration, tr.Faults = 7, sim.Faults{{Kind: sim.Stop, From: 4}}
	f := tr.fly(t)
	f.wantEvent(t, "handed over to POSCTL")
}

func TestAWeakFixIsNoGPS(t *testing.T) {
	eachModel(t, func(t *testing.T, model string) {
		tr := newTrial(t, "no-gps", model, guidance.Default)
		tr.World.GPSLost, tr.World.Duration = math.Inf(1), 36
		f := tr.script(func(t float64, v *vehicle.Vehicle) { v.SetWeakGPS(t > 6) }).fly(t)
		f.wantHold(t, noGPSLimit)
		if slices.ContainsFunc(f.Events, func(e sim.Event) bool { return strings.Contains(e.Text, "GPS shows") }) {
			t.Error("the fix's noise was taken for moving beacons")
		}
	})
}

// resetAt flies over beacons at rest with an estimator that is reset once.
func resetAt(t *testing.T, model string, at, yaw float64, stepNED r3.Vec) *flown {
	tr, done := newTrial(t, "still", model, guidance.Default), false
	tr.World.Duration = at + 6
	return tr.configure(func(config *vehicle.Config) { config.HeadingError = -yaw }).script(func(t float64, v *vehicle.Vehicle) {
		if t >= at && !done {
			done = true
			v.ResetEstimate(yaw, stepNED)
		}
	}).fly(t)
}

func TestEstimatorResetsDoNotMoveTheVehicle(t *testing.T) {
	eachModel(t, func(t *testing.T, model string) {
		const at = 12
		f := resetAt(t, model, at, 0, r3.Vec{X: 5, Z: -3})
		f.wantEvent(t, "reset its")
		atMost(t, "the move at a reset of position", peak(f.between(at, forever), distanceFrom(f.at(at))), 0.3)
		atMost(t, "the change of height", math.Abs(f.last().PositionNED.Z-f.at(at).PositionNED.Z), 0.3)

		f = resetAt(t, model, at, 0.4, r3.Vec{})
		atMost(t, "the move at a reset of heading", peak(f.between(at, forever), distanceFrom(f.at(at))), 0.3)
		nose := func(s sim.Sample) r3.Vec { return s.BodyToNED.Rotate(r3.Vec{X: 1}) }
		atMost(t, "the turn at a reset of heading", r3.Norm(r3.Sub(nose(f.last()), nose(f.at(at)))), 0.05)
	})
}
