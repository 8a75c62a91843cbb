package control

import (
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission"
)

func TestOnlyThePilotsSwitchInTheAirEngages(t *testing.T) {
	onBoth(t, func(t *testing.T, firmware autopilot.Firmware) {
		s := newStand(t, firmware, Options{})
		s.vehicle.InAir = false
		s.wantQuiet(time.Second)
		s.setMode("GUIDED")
		s.wantQuiet(time.Second)
		s.vehicle.InAir = true // A take-off in the guided mode, or weber restarted in the air.
		s.wantQuiet(5 * time.Second)
		s.want(Standby, "switch out of")

		s.setMode("POSCTL")
		setpoints, requests := s.run(time.Second)
		if (setpoints > 0) != (firmware == autopilot.PX4) || requests > 0 || s.last.Setpoint.VelocityNED != (r3.Vec{}) {
			t.Fatalf("standby sent %d setpoints, the last %v, and %d requests", setpoints, s.last.Setpoint, requests)
		}
		s.setMode("GUIDED")
		s.run(time.Second)
		s.want(Guiding, "gradient")
		if v := s.last.Setpoint.VelocityNED; v.X < 0.5 || r3.Norm(r3.Vec{Y: v.Y, Z: v.Z}) > 0.01 {
			t.Errorf("the point is to the north, but the command is %v", v)
		}
	})
}

func TestEngageAsksOnce(t *testing.T) {
	for _, answer := range []string{"GUIDED", "ALTCTL", "POSCTL"} {
		s := newStand(t, autopilot.PX4, Options{Engage: true})
		if _, requests := s.run(time.Second); requests > 0 {
			t.Fatal("OFFBOARD was asked for before a second of setpoints")
		}
		if s.run(time.Second); s.last.Request != autopilot.ModeGuided {
			t.Fatalf("the request is %q", s.last.Request)
		}
		s.setMode(answer)
		if _, requests := s.run(6 * time.Second); (requests > 0) != (answer == "POSCTL") || s.last.State.InControl() != (answer == "GUIDED") {
			t.Fatalf("in %s: %d more requests, and weber is %s", answer, requests, s.last.State)
		}
		s.setMode("POSCTL")
		if _, requests := s.run(10 * time.Second); requests > 0 {
			t.Errorf("after %s, the guided mode was asked for again", answer)
		}
	}
}

func TestThePilotWinsInEveryState(t *testing.T) {
	onBoth(t, func(t *testing.T, firmware autopilot.Firmware) {
		for state, after := range map[State]time.Duration{Guiding: tick, Braking: 3 * time.Second, HandingOver: 6 * time.Second} {
			s := engaged(t, firmware)
			s.covered = true
			s.run(after)
			s.want(state, "")
			s.setMode("ALTCTL")
			s.covered = false
			s.run(tick)
			s.want(Standby, "ALTCTL")
			if _, requests := s.run(10 * time.Second); requests > 0 || s.last.State != Standby {
				t.Errorf("from %s: %d requests, and weber is %s", state, requests, s.last.State)
			}
		}
	})
}

func TestATransientFaultBrakesAndALastingOneHandsOver(t *testing.T) {
	for reason, set := range map[string]func(*stand, bool){
		"no beacon": func(s *stand, on bool) {
			if s.covered = on; on {
				s.run(1600 * time.Millisecond)
				s.want(Guiding, "")
				s.wantSaid("coasting")
			}
		},
		"no frames": func(s *stand, on bool) { s.dark = on },
		"no height": func(s *stand, on bool) { s.vehicle.Motion.HeightValid = !on },
		"no attitude": func(s *stand, on bool) {
			if s.edit = nil; on {
				s.edit = func(in *Input) { in.Attitudes = nil }
			}
		},
	} {
		s := engaged(t, autopilot.ArduPilot, func(m *mission.Mission) { m.Failsafe = autopilot.ModeLand })
		set(s, true)
		s.run(460 * time.Millisecond)
		s.want(Braking, reason)
		s.run(time.Second)
		if s.last.Setpoint != (autopilot.Setpoint{Kind: autopilot.Velocity}) {
			t.Errorf("%s: the brake ends at %v", reason, s.last.Setpoint)
		}
		set(s, false)
		s.run(time.Second)
		s.want(Guiding, "")
		set(s, true)
		s.run(4 * time.Second)
		if s.want(HandingOver, reason); s.last.Request != autopilot.ModeLand {
			t.Errorf("%s: the request is %q", reason, s.last.Request)
		}
		s.run(4 * time.Second)
		set(s, false)
		s.wantSaid("take over by hand")
		s.wantQuiet(3 * time.Second)
	}
}

func TestADeadLinkEndsTheStreamBeforePX4sFailsafe(t *testing.T) {
	for _, timeout := range []time.Duration{500 * time.Millisecond, time.Second} {
		s := engaged(t, autopilot.PX4)
		s.vehicle.SetpointTimeout, s.silent = timeout, true
		s.run(timeout - 100*time.Millisecond)
		if s.last.Setpoint != (autopilot.Setpoint{Kind: autopilot.Velocity}) {
			t.Errorf("the last setpoint is %v", s.last.Setpoint)
		}
		s.wantQuiet(5 * time.Second)
		s.setMode("POSCTL")
		s.vehicle.GuidedPending, s.silent = true, false
		s.wantQuiet(5 * time.Second)
		s.wantSaid("failsafe has taken over")
	}
}

func TestAStalledLoopSendsNothingUntilItKnowsTheMode(t *testing.T) {
	s := engaged(t, autopilot.PX4)
	s.now += 2 * time.Second
	s.wantQuiet(tick)
	s.want(HandingOver, "stalled")
}

func TestOldTelemetryAfterAStallDoesNotUndoThePilotsSwitch(t *testing.T) {
	onBoth(t, func(t *testing.T, firmware autopilot.Firmware) {
		s := engaged(t, firmware)
		s.now += 4 * time.Second
		// The buffers still say guided, though the pilot has switched.
		if _, requests := s.run(200 * time.Millisecond); requests > 0 {
			t.Errorf("%d requests were made on old telemetry", requests)
		}
		s.setMode("LOITER")
		if _, requests := s.run(time.Second); requests > 0 {
			t.Errorf("%d requests were made after the pilot's switch", requests)
		}
		s.wantSaid("LOITER")
	})
}

func TestStopBrakesHandsOverAndEnds(t *testing.T) {
	s := engaged(t, autopilot.PX4)
	s.stop = true
	s.run(tick)
	s.want(Braking, "asked to stop")
	if s.run(2 * time.Second); s.last.Done || s.last.Request != autopilot.ModeHold {
		t.Fatalf("got %+v", s.last)
	}
	s.setMode("HOLD")
	if s.wantQuiet(tick); !s.last.Done {
		t.Error("weber is not done")
	}
}

func TestAccelerationLawsNeedASafeTimeout(t *testing.T) {
	for timeout, reason := range map[time.Duration]string{0: "not been read", 3 * time.Second: "set GUID_TIMEOUT to 0.5"} {
		s := newStand(t, autopilot.ArduPilot, Options{}, func(m *mission.Mission) { m.Law.Name = guidance.Damped })
		s.vehicle.SetpointTimeout = timeout
		s.run(time.Second)
		s.setMode("GUIDED")
		s.wantQuiet(2 * time.Second)
		s.want(Standby, reason)
		s.wantSaid("not engaging")
		s.vehicle.SetpointTimeout = time.Second / 2
		s.wantQuiet(2 * time.Second) // The pilot's switch is not kept for later.
	}
}

func TestTheFenceAllowsForTheStoppingDistance(t *testing.T) {
	s := engaged(t, autopilot.PX4, func(m *mission.Mission) { m.Limits.Distance = 10 })
	motion := &s.vehicle.Motion
	for motion.VelocityNED.Y = 2; s.last.State == Guiding && motion.PositionNED.Y < 20; s.run(tick) {
		motion.PositionNED.Y += 2 * tick.Seconds()
	}
	if s.want(Braking, "limits.distance"); motion.PositionNED.Y < 6 || motion.PositionNED.Y > 8 {
		t.Errorf("braking began at %.1f m", motion.PositionNED.Y)
	}
}

func TestAMissingBeaconIsSearchedForAndNamed(t *testing.T) {
	s := engaged(t, autopilot.PX4, func(m *mission.Mission) {
		m.Beacons, m.Limits.Ceiling = append(m.Beacons, mission.Beacon{ID: 9, Weight: 1}), 9
	})
	s.run(2 * time.Second)
	if s.want(Searching, "beacon 9"); s.last.Setpoint.VelocityNED.Z > -0.3 {
		t.Errorf("the search does not climb: %v", s.last.Setpoint)
	}
	s.run(19 * time.Second)
	s.wantSaid("beacon 9 cannot be found")
}

func TestASwitchAwayFromTheBeaconsIsLeftAlone(t *testing.T) {
	onBoth(t, func(t *testing.T, firmware autopilot.Firmware) {
		s := newStand(t, firmware, Options{}, func(m *mission.Mission) { m.Failsafe = autopilot.ModeLand })
		s.covered = true
		s.wantQuiet(time.Second)
		s.setMode("GUIDED")
		s.wantQuiet(10 * time.Second)
		s.wantSaid("not engaging: no beacon")
		s.covered = false
		s.wantQuiet(2 * time.Second)
	})
}

func TestEngageInterruptsNothing(t *testing.T) {
	for name, busy := range map[string]func(*stand){
		"a failsafe":                   func(s *stand) { s.vehicle.Mode, s.vehicle.GuidedPending = "HOLD", true },
		"a failsafe from another mode": func(s *stand) { s.vehicle.Mode, s.vehicle.Failsafe = "HOLD", true },
		"a mission":                    func(s *stand) { s.vehicle.Mode = "MISSION" },
		"a landing":                    func(s *stand) { s.vehicle.Mode = "LAND" },
		"a climb":                      func(s *stand) { s.vehicle.Motion.VelocityNED.Z = -1 },
		"a long flight elsewhere": func(s *stand) {
			s.covered = true
			s.run(2*time.Minute + time.Second)
			s.covered = false
		},
	} {
		s := newStand(t, autopilot.PX4, Options{Engage: true})
		busy(s)
		if setpoints, requests := s.run(5 * time.Second); requests > 0 || setpoints > 0 && s.vehicle.GuidedPending {
			t.Errorf("during %s: %d setpoints and %d requests", name, setpoints, requests)
		}
	}
}

func TestFaultsThatKeepComingBackEndTheFlight(t *testing.T) {
	for every, ends := range map[time.Duration]bool{3 * time.Second: true, 15 * time.Second: false} {
		s := engaged(t, autopilot.ArduPilot)
		for range 8 {
			s.dark = true
			s.run(500 * time.Millisecond)
			s.dark = false
			s.run(every)
		}
		if ends {
			s.wantSaid("handing-over: no frames are coming from the camera, again and again")
		} else {
			s.want(Guiding, "")
		}
	}
}

func TestTheRunawayGuardOutlastsAStop(t *testing.T) {
	s := engaged(t, autopilot.ArduPilot)
	recede := func() {
		for range 250 {
			for i := range s.beacons {
				s.beacons[i].Y += 0.5 * tick.Seconds()
			}
			s.run(tick)
		}
	}
	recede()
	s.want(Guiding, "")
	s.dark = true
	s.run(500 * time.Millisecond)
	s.dark = false
	recede()
	s.wantSaid("ever further from the point")
}
