package machine

import (
	"strings"
	"testing"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/monitor"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

// bench steps a machine from a scripted verdict and mode.
type bench struct {
	*Machine
	in  Input
	log stage.Log
}

func engaged(t *testing.T) *bench {
	b := &bench{Machine: New(mission.Mission{Failsafe: autopilot.ModeHold}, Options{})}
	b.in = Input{Verdict: monitor.Verdict{Linked: true}, Estimate: new(estimator.Estimate)}
	b.in.Vehicle = autopilot.State{Firmware: autopilot.ArduPilot, Armed: true, InAir: true, Mode: "LOITER"}
	b.in.Estimate.Complete = true
	b.run(time.Second)
	b.in.Vehicle.Guided, b.in.Vehicle.Mode = true, "GUIDED"
	if d := b.run(20 * time.Millisecond); !d.Engaged || b.State() != stage.Guiding {
		t.Fatalf("the switch gave %+v, in %s", d, b.State())
	}
	return b
}

func (b *bench) run(span time.Duration) (last Decision) {
	for range span / (20 * time.Millisecond) {
		b.in.Now += 20 * time.Millisecond
		b.log.Now, b.in.Vehicle.Heard, b.in.Vehicle.ModeHeard = b.in.Now, b.in.Now, b.in.Now
		last = b.Step(b.in, &b.log)
	}
	return last
}

func TestAFaultThatClearsResumes(t *testing.T) {
	b := engaged(t)
	b.in.Fault, b.in.Stopped = monitor.Fault{Reason: "trouble", Transient: true}, true
	if b.run(2 * time.Second); b.State() != stage.Braking {
		t.Fatalf("the machine is %s", b.State())
	}
	b.in.Fault = monitor.Fault{}
	if b.run(time.Second); b.State() != stage.Guiding {
		t.Errorf("the machine is %s: %s", b.State(), b.Reason())
	}
}

func TestALastingFaultHandsOverOnceAtRest(t *testing.T) {
	b := engaged(t)
	b.in.Fault = monitor.Fault{Reason: "trouble"}
	b.run(20 * time.Millisecond)
	b.in.Fault = monitor.Fault{}
	if d := b.run(2 * time.Second); b.State() != stage.Braking || d.Request != "" {
		t.Fatalf("before the vehicle is at rest: %+v, in %s", d, b.State())
	}
	b.in.Stopped = true
	if d := b.run(100 * time.Millisecond); b.State() != stage.HandingOver || d.Request != autopilot.ModeHold {
		t.Fatalf("at rest: %+v, in %s", d, b.State())
	}
	b.in.Vehicle.Guided, b.in.Vehicle.Mode = false, "BRAKE"
	if d := b.run(20 * time.Millisecond); b.State() != stage.Standby || d != (Decision{}) || !strings.Contains(b.Reason(), "trouble") {
		t.Errorf("after the change of mode: %+v, in %s: %s", d, b.State(), b.Reason())
	}
}
