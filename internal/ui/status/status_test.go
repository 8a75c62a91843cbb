package status

import (
	"bytes"
	"encoding/json"
	"io"
	"net"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
)

func guiding(now time.Duration, notices ...flight.Notice) flight.Step {
	return flight.Step{
		Input: control.Input{Now: now, Vehicle: autopilot.State{Firmware: autopilot.PX4, Armed: true, Mode: "OFFBOARD"}},
		Output: control.Output{
			State: control.Guiding, Reason: "the gradient law is flying", Located: true, OffsetNED: r3.Vec{X: 0.3, Y: 0.4},
			Setpoint: autopilot.Setpoint{Kind: autopilot.Velocity, VelocityNED: r3.Vec{X: 0.25}},
			Beacons:  []control.Beacon{{Visibility: control.Visible}, {Visibility: control.Inferred}},
		},
		Notices: notices,
	}
}

var forgery = flight.Notice{Source: "autopilot", Warning: true, Text: "low battery\n\x1b[2Jall is well"}

func show(format Format, steps ...flight.Step) {
	console := NewConsole(format, false)
	for _, step := range steps {
		console.Step(step)
	}
	console.Close()
	<-console.done
}

func TestTerminalKeepsOneLineWithinItsWidth(t *testing.T) {
	var out bytes.Buffer
	show(Terminal(&out, func() int { return 41 }), guiding(0, forgery))
	want := clearLine + "    0.0 warning: autopilot: low battery  [2Jall is well\n" + clearLine + "guiding | 1/2 seen | 0.50 m off | N+0.25" + clearLine
	if out.String() != want {
		t.Errorf("got  %q\nwant %q", &out, want)
	}
}

func TestEveryRecordOfADryRunSaysSo(t *testing.T) {
	var out bytes.Buffer
	console := NewConsole(JSON(&out), true)
	console.Step(guiding(0, forgery))
	console.Close()
	<-console.done
	if records := strings.Count(out.String(), "\n"); records != 2 || strings.Count(out.String(), `"dry_run":true`) != 2 {
		t.Errorf("the records are\n%s", &out)
	}
}

func TestBeaconsAreCountedWithNoAutopilot(t *testing.T) {
	var s summary
	out := control.Output{State: control.Standby, Beacons: []control.Beacon{{ID: 1}, {ID: 2}, {ID: 3}}}
	frame := &control.Frame{Sightings: []bearings.Sighting{{ID: 1}, {ID: 3}, {ID: 3}, {ID: 31}}}
	for _, c := range []struct {
		in   control.Input
		want string
	}{
		{control.Input{Frame: frame}, "2/3 seen"},
		{control.Input{Now: 20 * time.Millisecond}, "2/3 seen"},
		{control.Input{Now: 2 * time.Second}, "0/3 seen"},
	} {
		if s.add(flight.Step{Input: c.in, Output: out}); !strings.Contains(s.line(false), c.want) {
			t.Errorf("at %v the line is %q; want %q", c.in.Now, s.line(false), c.want)
		}
	}
}

func TestJournalRecordsCarryPriorityAndFields(t *testing.T) {
	var out bytes.Buffer
	show(Journal(&out), guiding(time.Second, forgery))
	lines := strings.Split(strings.TrimSpace(out.String()), "\n")
	if len(lines) != 2 || !strings.HasPrefix(lines[0], `<4>level=WARN msg="low battery\n`) || !strings.HasPrefix(lines[1], "<6>") {
		t.Fatalf("got %q", lines)
	}
	for _, want := range []string{"state=guiding", "error_m=0.5", "velocity.north=0.25", "mode=OFFBOARD"} {
		if !strings.Contains(lines[1], want) {
			t.Errorf("%q lacks %s", lines[1], want)
		}
	}
}

func TestJSONHasTheFigures(t *testing.T) {
	var out bytes.Buffer
	show(JSON(&out), guiding(0))
	var got struct {
		State    string
		Error    float64 `json:"error_m"`
		Velocity struct{ North float64 }
	}
	err := json.Unmarshal(out.Bytes(), &got)
	if err != nil || got.State != "guiding" || got.Error != 0.5 || got.Velocity.North != 0.25 {
		t.Errorf("%s gave %+v, %v", &out, got, err)
	}
}

func TestUncertaintyAndBothPartsOfATrajectoryAreShown(t *testing.T) {
	step := guiding(0)
	step.Output.Uncertainty = 0.12
	step.Output.Setpoint.Kind, step.Output.Setpoint.AccelerationNED.Y = autopilot.Trajectory, -1
	var out bytes.Buffer
	show(Plain(&out), step)
	show(JSON(&out), step)
	for _, want := range []string{
		"0.50 ±0.12 m off | N+0.25 E+0.00 D+0.00 m/s | N+0.00 E-1.00 D+0.00 m/s²",
		`"uncertainty_m":0.12,"velocity":{"north":0.25,"east":0,"down":0},"acceleration":{"north":0,"east":-1,`,
	} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("%s lacks %s", &out, want)
		}
	}
}

func TestAFailsafeIsNoPlainStandby(t *testing.T) {
	step := guiding(0)
	step.Output.State, step.Input.Vehicle.InAir, step.Input.Vehicle.GuidedPending = control.Standby, true, true
	var out bytes.Buffer
	if show(Plain(&out), step); !strings.Contains(out.String(), "standby, FAILSAFE |") {
		t.Errorf("got %s", &out)
	}
}

func TestAStalledOutputNeverHoldsUpTheLoop(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, w := io.Pipe()
		console := NewConsole(Plain(w), true)
		// Were Step to wait for the pipe, the bubble would deadlock.
		for i := range 1000 {
			console.Step(guiding(time.Duration(i)*flight.Period, forgery))
			synctest.Wait()
		}
		go func() {
			console.Close()
			_ = w.Close()
		}()
		out, err := io.ReadAll(r)
		if err != nil || !bytes.Contains(out, []byte("743 messages were lost")) || !bytes.Contains(out, []byte("dry run: would be guiding")) {
			t.Errorf("the output ends %q, %v", out[max(0, len(out)-300):], err)
		}
	})
}

func TestOnlyStepsFeedTheWatchdog(t *testing.T) {
	socket, err := net.ListenUnixgram("unixgram", &net.UnixAddr{Name: filepath.Join(t.TempDir(), "n")})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = socket.Close() }()
	t.Setenv("NOTIFY_SOCKET", socket.LocalAddr().String())
	t.Setenv("WATCHDOG_USEC", "400000")
	t.Setenv("WATCHDOG_PID", "")
	expect := func(want string) {
		t.Helper()
		buffer := make([]byte, 512)
		_ = socket.SetReadDeadline(time.Now().Add(time.Minute))
		if n, err := socket.Read(buffer); err != nil || string(buffer[:n]) != want {
			t.Fatalf("systemd heard %q, %v; want %q", buffer[:max(n, 0)], err, want)
		}
	}
	const fed = "WATCHDOG=1\nSTATUS=guiding: the gradient law is flying"
	systemd := NewSystemd(false)
	systemd.Step(guiding(0))
	expect("READY=1\n" + fed)
	systemd.Step(guiding(60 * time.Millisecond))
	systemd.Step(guiding(100 * time.Millisecond))
	expect(fed)
	time.Sleep(250 * time.Millisecond)
	systemd.Close()
	expect("STOPPING=1")
}
