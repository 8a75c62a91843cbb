package test

import (
	"bytes"
	"cmp"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/testenv"
)

// realAutopilot is a simulator that the user has built.
type realAutopilot struct {
	name, variable, endpoint string
	// command starts it in an empty folder, and so with its default parameters.
	command func(binary string, speed float64, withGPS bool) *exec.Cmd
}

var realAutopilots = []realAutopilot{
	{"PX4", "WEBER_PX4", "udpin:127.0.0.1:14540", func(binary string, speed float64, withGPS bool) *exec.Cmd {
		cmd := exec.Command(binary, "-d", filepath.Join(filepath.Dir(binary), "..", "etc"))
		cmd.Env = append(os.Environ(), "PX4_SIM_MODEL=sihsim_quadx", "PX4_SIMULATOR=sihsim")
		if speed != 1 {
			cmd.Env = append(cmd.Env, "PX4_SIM_SPEED_FACTOR="+strconv.FormatFloat(speed, 'f', -1, 64))
		}
		if !withGPS {
			cmd.Env = append(cmd.Env, "PX4_PARAM_SIM_GPS_USED=0")
		}
		return cmd
	}},
	{"ArduCopter", "WEBER_ARDUCOPTER", "tcp:127.0.0.1:5760", func(binary string, speed float64, _ bool) *exec.Cmd {
		inTree := filepath.Join(filepath.Dir(binary), "..", "..", "..", "Tools", "autotest", "default_params", "copter.parm")
		return exec.Command(binary, "--model", "quad", "--speedup", strconv.FormatFloat(speed, 'f', -1, 64),
			"--defaults", cmp.Or(os.Getenv("WEBER_ARDUCOPTER_DEFAULTS"), inTree))
	}},
}

// onEachAutopilot runs a subtest for each simulator that the environment names.
func onEachAutopilot(t *testing.T, test func(*testing.T, realAutopilot)) {
	for _, a := range realAutopilots {
		t.Run(a.name, func(t *testing.T) {
			if os.Getenv(a.variable) == "" {
				t.Skipf("%s names no %s SITL binary; docs/simulator.md says how to get one", a.variable, a.name)
			}
			testenv.Long(t)
			needOnlyLoopback(t)
			test(t, a)
		})
	}
}

func needOnlyLoopback(t *testing.T) {
	interfaces, err := net.Interfaces()
	for _, i := range interfaces {
		if err != nil || i.Flags&net.FlagLoopback == 0 && i.Flags&net.FlagUp != 0 {
			t.Fatalf("the simulator would listen on %s too; run \"make test-sitl\", which keeps it on loopback", i.Name)
		}
	}
}

// sitlSpeed is how many times faster than real time the simulators run, where a test allows that.
func sitlSpeed(t *testing.T) float64 {
	speed, err := strconv.ParseFloat(cmp.Or(os.Getenv("WEBER_SITL_SPEED"), "1"), 64)
	if err != nil || !(speed > 0) {
		t.Fatalf("WEBER_SITL_SPEED is %q; give a number above 0", os.Getenv("WEBER_SITL_SPEED"))
	}
	return speed
}

// boot starts the simulator for the rest of the test, and returns once it can be dialled.
func (a realAutopilot) boot(t *testing.T, speed float64, withGPS bool) {
	var console transcript
	cmd := a.command(os.Getenv(a.variable), speed, withGPS)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = t.ArtifactDir(), &console, &console, time.Second
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	if err := cmd.Start(); err != nil {
		t.Fatalf("%s: %v; give the binary's absolute path", a.variable, err)
	}
	t.Cleanup(func() {
		defer time.AfterFunc(10*time.Second, func() { _ = cmd.Process.Kill() }).Stop()
		_ = cmd.Process.Signal(syscall.SIGTERM)
		_ = cmd.Wait()
	})
	ready := listensOn5760
	if !strings.HasPrefix(a.endpoint, "tcp") {
		// On a busy computer, PX4's start-up script outlasts the silence that the harness allows.
		ready = func() bool { return strings.Contains(console.String(), "Startup script returned") }
	}
	for start := time.Now(); !ready(); time.Sleep(50 * time.Millisecond) {
		if time.Since(start) > 2*time.Minute {
			t.Fatalf("%s did not start:\n%s", a.name, &console)
		}
	}
}

// listensOn5760 looks without connecting, since ArduCopter boots for its first client.
func listensOn5760() bool {
	sockets, _ := os.ReadFile("/proc/net/tcp")
	return bytes.Contains(sockets, []byte(":1680 00000000:0000 0A"))
}

func (a realAutopilot) dial(t *testing.T) io.ReadWriteCloser {
	endpoint, err := autopilot.ParseEndpoint(a.endpoint)
	if err != nil {
		t.Fatal(err)
	}
	conn, err := autopilot.Dial(t.Context(), endpoint)
	if err != nil {
		t.Fatal(err)
	}
	return conn
}
