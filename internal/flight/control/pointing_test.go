package control

import (
	"testing"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/mission"
)

func TestInStandbyTheGimbalIsThePilotsUnlessWeberHasAnErrand(t *testing.T) {
	for name, c := range map[string]struct {
		options              Options
		mode                 string
		inAir, target, wants bool
	}{
		"flying by hand":         {mode: "LOITER", inAir: true, target: true},
		"asked, on the ground":   {options: Options{Engage: true}, mode: "LOITER"},
		"asked, in the air":      {options: Options{Engage: true}, mode: "LOITER", inAir: true, wants: true},
		"asked, in a dry run":    {options: Options{Engage: true, DryRun: true}, mode: "LOITER", inAir: true},
		"landing":                {mode: "LAND", inAir: true},
		"landing on the beacons": {mode: "LAND", inAir: true, target: true, wants: true},
	} {
		m := mission.Mission{Beacons: []mission.Beacon{{ID: 1}, {ID: 2}, {ID: 3}}, LandingTarget: c.target}
		m.Camera.Gimbal = mission.Gimbal{Present: true, Point: true}
		m.Camera.Lens = calib.Lens{Width: 640, Height: 480, Fx: 400, Fy: 400, Cx: 320, Cy: 240}
		m.Camera.Mount, _ = calib.NewMount("forward", "up")
		out := New(m, c.options).Step(Input{
			Now:     time.Second,
			Vehicle: autopilot.State{Firmware: autopilot.ArduPilot, Mode: c.mode, Armed: true, InAir: c.inAir},
			Gimbal:  &autopilot.Gimbal{Control: autopilot.GimbalOffered, Least: autopilot.GimbalAim{Pitch: -1.5}},
		})
		if got := out.Gimbal.Aim != nil; got != c.wants || out.State != Standby {
			t.Errorf("%s: in %s, the aim is %v", name, out.State, out.Gimbal.Aim)
		}
	}
}
