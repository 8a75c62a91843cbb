package test

import (
	"encoding/json"
	"errors"
	"net"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/sim/vehicle"
	"github.com/weber/weber/internal/testenv/livetest"
)

func TestFlyHoldsThePointAndStopsOnASignal(t *testing.T) {
	for _, c := range []struct {
		name, model string
		link        func(testing.TB) cable
		signal      os.Signal
	}{
		{"PX4 over UDP", "px4", udpCable, os.Interrupt},
		{"ArduPilot over a serial port", "ardupilot", serialCable, os.Interrupt},
		{"ArduPilot over UDP with SIGTERM", "ardupilot", udpCable, syscall.SIGTERM},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			a := startAirfield(t, c.model, c.link(t), "fly")
			if a.Miss() < 0.9 {
				t.Fatalf("the vehicle starts only %.2f m from the point", a.Miss())
			}
			arrived := time.Now()
			a.flyUntil(t, "weber holds the vehicle within 0.15 m for 3 s", func() bool {
				if a.Miss() > 0.15 || a.Truth().Mode != vehicle.Guided || !a.inControl() {
					arrived = time.Now()
				}
				return time.Since(arrived) > 3*time.Second
			})
			if err := errors.Join(a.weber.Process.Signal(c.signal), a.weber.Wait()); err != nil {
				t.Fatalf("%v\n%s", err, &a.stderr)
			}
			if truth := a.Truth(); truth.Mode != vehicle.Hold || r3.Norm(truth.VelocityNED) > 0.4 {
				t.Errorf("weber left the vehicle as %+v\n%s", truth, &a.stderr)
			}
			t.Log(&a.stderr)
			flights, err := filepath.Glob(filepath.Join(a.folder, "flights", "*"))
			if err != nil || len(flights) != 1 {
				t.Fatalf("the recordings are %q, %v", flights, err)
			}
			mustRun(t, "replay", flights[0], "--verify")
		})
	}
}

func TestCheckListsALiveVehicle(t *testing.T) {
	t.Parallel()
	a := startAirfield(t, "ardupilot", serialCable(t), "check", "--json", "--duration", "10")
	_ = a.weber.Wait() // a loaded machine may truly fail the rates, so the status is checked against the list
	var list struct {
		OK    bool
		Items []struct{ Name, Verdict string }
	}
	err := json.Unmarshal([]byte(a.stdout.String()), &list)
	if err != nil || list.OK != a.weber.ProcessState.Success() {
		t.Fatalf("%v, with %v\n%s%s", err, a.weber.ProcessState, &a.stdout, &a.stderr)
	}
	verdicts := map[string]string{}
	for _, item := range list.Items {
		verdicts[item.Name] = item.Verdict
	}
	for name, want := range map[string]string{"calibration": "pass", "mirroring": "pass", "beacon 4": "pass", "GUID_TIMEOUT": "pass", "mount": "warn"} {
		if verdicts[name] != want {
			t.Errorf("%s is %q; want %s\n%s", name, verdicts[name], want, &a.stdout)
		}
	}
}

func TestFlyRefusesBadInputBeforeItConnects(t *testing.T) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	mission, endpoint := livetest.Scenario(t, "px4").Mission.Path, "tcp:"+listener.Addr().String()
	const camera = "videotestsrc ! video/x-raw,width=480,height=360"
	for want, flags := range map[string][]string{
		"names no camera":                     {"--connect", endpoint},
		"names no autopilot":                  {"--source", camera},
		"does not exist; a source is one of":  {"--connect", endpoint, "--source", mission + ".mp4"},
		"480x360, but the frames are 640x360": {"--connect", endpoint, "--source", "videotestsrc ! video/x-raw,width=640,height=360"},
		"the serial port":                     {"--connect", "serial://" + mission + ".tty:57600", "--source", camera},
		"pigeon":                              {"--connect", "pigeon:1", "--source", camera},
		"is not empty":                        {"--connect", endpoint, "--source", camera, "--record", filepath.Dir(mission)},
	} {
		got := run(t, append([]string{"fly", mission}, flags...)...)
		if got.code != 2 || !strings.Contains(got.stderr, want) {
			t.Errorf("%q exited with %d: %s; want 2 and %q", flags, got.code, got.stderr, want)
		}
	}
	_ = listener.SetDeadline(time.Now().Add(100 * time.Millisecond))
	if conn, err := listener.Accept(); err == nil {
		t.Errorf("weber connected from %v", conn.RemoteAddr())
	}
}
