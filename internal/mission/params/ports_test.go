package params

import (
	"maps"
	"testing"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/mission"
)

func TestWhichPortIsAdvised(t *testing.T) {
	type values = map[string]float64
	with := func(base, more values) values {
		all := maps.Clone(base)
		maps.Copy(all, more)
		return all
	}
	arduPilot := values{
		"SERIAL1_PROTOCOL": 2, "SERIAL1_BAUD": 57, "SERIAL1_OPTIONS": 0, "SERIAL3_PROTOCOL": 5,
		"SERIAL4_PROTOCOL": 2, "SERIAL4_BAUD": 921, "SERIAL4_OPTIONS": 8,
	}
	px4 := values{"MAV_0_CONFIG": 101, "MAV_0_FORWARD": 1, "SER_TEL1_BAUD": 57600, "MAV_1_CONFIG": 0}
	for name, c := range map[string]struct {
		firmware autopilot.Firmware
		baud     int
		has      values
		want     values
	}{
		"its other options stay":  {autopilot.ArduPilot, 921600, arduPilot, values{"SERIAL4_OPTIONS": 1032}},
		"ArduPilot 4.7":           {autopilot.ArduPilot, 921600, with(arduPilot, values{"MAV2_OPTIONS": 0, "MAV3_OPTIONS": 0}), values{"MAV3_OPTIONS": 2}},
		"behind a router":         {autopilot.ArduPilot, 0, arduPilot, values{"SERIAL1_OPTIONS": 1024}},
		"the radio is private":    {autopilot.ArduPilot, 921600, with(arduPilot, values{"SERIAL1_OPTIONS": 1024}), values{}},
		"PX4 over USB":            {autopilot.PX4, 921600, px4, values{"MAV_0_FORWARD": 0}},
		"PX4 on the radio's port": {autopilot.PX4, 57600, px4, values{"MAV_0_RATE": 0}},
	} {
		got := values{}
		read := func(name string) (float64, bool) { value, known := c.has[name]; return value, known }
		for _, need := range ForPorts(c.firmware, mission.Mission{VisionAiding: true}, c.baud, read) {
			got[need.Name] = need.Want
		}
		if !maps.Equal(got, c.want) {
			t.Errorf("%s: advised %v, want %v", name, got, c.want)
		}
	}
}

func TestAnAdjustableMissionNeedsItsPortToForward(t *testing.T) {
	has := map[string]float64{
		"MAV_1_CONFIG": 102, "MAV_1_FORWARD": 0, "SER_TEL2_BAUD": 921600,
		"SERIAL2_PROTOCOL": 2, "SERIAL2_BAUD": 921, "SERIAL2_OPTIONS": 1032,
	}
	read := func(name string) (float64, bool) { value, known := has[name]; return value, known }
	m := mission.Mission{Adjustable: mission.Adjustable{Height: mission.Range{Min: 5, Max: 9}}}
	for firmware, want := range map[autopilot.Firmware]float64{autopilot.PX4: 1, autopilot.ArduPilot: 8} {
		needs := ForPorts(firmware, m, 921600, read)
		if len(needs) != len(ForPorts(firmware, mission.Mission{}, 921600, read))+1 {
			t.Fatalf("%s: advised %+v", firmware, needs)
		}
		if need := needs[len(needs)-1]; need.Want != want || !need.Accepts(want) || need.Accepts(has[need.Name]) {
			t.Errorf("%s: advised %+v", firmware, need)
		}
	}
}
