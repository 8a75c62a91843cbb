package test

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"

	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/vehicle"
	"github.com/weber/weber/internal/testenv/livetest"
)

// stdinCamera is a source that reads livetest's frames from standard input.
var stdinCamera = fmt.Sprintf("fdsrc blocksize=%d ! rawvideoparse format=gray8 width=%d height=%d",
	livetest.Width*livetest.Height, livetest.Width, livetest.Height)

// cable is the vehicle's end of a link, and the endpoint of its other end.
type cable struct {
	io.ReadWriteCloser
	endpoint string
}

// udpPeer sends to whoever spoke last, as PX4's MAVLink ports do.
type udpPeer struct {
	*net.UDPConn
	peer atomic.Pointer[net.UDPAddr]
}

func (u *udpPeer) Read(p []byte) (int, error) {
	n, peer, err := u.ReadFromUDP(p)
	u.peer.Store(peer)
	return n, err
}

func (u *udpPeer) Write(p []byte) (int, error) { return u.WriteToUDP(p, u.peer.Load()) }

func udpCable(t testing.TB) cable {
	conn, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	return cable{&udpPeer{UDPConn: conn}, "udpout:" + conn.LocalAddr().String()}
}

func serialCable(t testing.TB) cable {
	master, port, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = port.Close() })
	if _, err := term.MakeRaw(int(port.Fd())); err != nil {
		t.Fatal(err)
	}
	return cable{master, port.Name() + ",921600"}
}

// transcript is a process's output so far.
type transcript struct {
	mu   sync.Mutex
	text strings.Builder
}

func (s *transcript) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.Write(p)
}

func (s *transcript) String() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.String()
}

// airfield is a weber process, with a simulated vehicle on its link and that vehicle's camera on its input.
type airfield struct {
	*livetest.Field
	folder         string
	weber          *exec.Cmd
	stdout, stderr transcript
}

func startAirfield(t testing.TB, model string, link cable, command ...string) *airfield {
	photograph := func(a *airfield) []byte { return a.Photograph().Pix }
	return startAirfieldOn(t, model, link, photograph, append(command, "--source", stdinCamera))
}

// startAirfieldOn writes what frame returns to weber's input, 25 times a second.
func startAirfieldOn(t testing.TB, model string, link cable, frame func(*airfield) []byte, command []string) *airfield {
	scenario, out := livetest.Scenario(t, model), make(livetest.Outbox, 64)
	a := &airfield{Field: livetest.Start(t, scenario, sim.VehicleConfig(scenario), out), folder: filepath.Dir(scenario.Mission.Path)}
	a.weber = exec.CommandContext(t.Context(), binary, append(command, scenario.Mission.Path, "--connect", link.endpoint)...)
	a.weber.Stdout, a.weber.Stderr = &a.stdout, &a.stderr
	camera, err := a.weber.StdinPipe()
	if err == nil {
		err = a.weber.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = a.weber.Wait(), link.Close() })
	relay(t, a.Field, out, link)
	go func() {
		for tick := time.Tick(40 * time.Millisecond); ; <-tick {
			if _, err := camera.Write(frame(a)); err != nil {
				return
			}
		}
	}()
	return a
}

// flyUntil plays the pilot, who switches to the guided mode whenever the vehicle is not being
// flown by weber. On a loaded machine that is needed again after each stall has made it hand over.
func (a *airfield) flyUntil(t *testing.T, what string, met func() bool) {
	t.Helper()
	for start, switched := time.Now(), time.Now(); !met(); time.Sleep(50 * time.Millisecond) {
		if time.Since(start) > 4*time.Minute {
			t.Fatalf("%s: it never happened, and the vehicle is %.2f m from the point\n%s", what, a.Miss(), &a.stderr)
		}
		if time.Since(switched) > 2*time.Second && !a.inControl() {
			if switched = time.Now(); a.Truth().Intended == vehicle.Position {
				a.Switch(vehicle.Guided)
			} else {
				a.Switch(vehicle.Position)
			}
		}
	}
}

// stall freezes weber, as a loaded machine may, until the autopilot has taken the vehicle back.
func (a *airfield) stall(t *testing.T) {
	t.Helper()
	err := a.weber.Process.Signal(syscall.SIGSTOP)
	for start := time.Now(); err == nil && a.Truth().Mode == vehicle.Guided; time.Sleep(50 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			err = errors.New("the autopilot never noticed the stall")
		}
	}
	if err = errors.Join(err, a.weber.Process.Signal(syscall.SIGCONT)); err != nil {
		t.Fatal(err)
	}
}

// statusLine matches the state, which a headline may follow, as in "standby, FAILSAFE".
var statusLine = regexp.MustCompile(`(?m)^ *[\d.]+ ([a-z-]+)(?:, [A-Z ]+)? \| `)

// inControl reads the state from the latest status line.
func (a *airfield) inControl() bool {
	lines := statusLine.FindAllStringSubmatch(a.stderr.String(), -1)
	return len(lines) > 0 && control.State(lines[len(lines)-1][1]).InControl()
}

// relay carries frames both ways between a field's vehicle and weber's link, until the test ends.
func relay(t testing.TB, field *livetest.Field, out livetest.Outbox, link cable) {
	go func() { _, _ = io.Copy(field, struct{ io.Reader }{link}) }()
	go func() {
		for {
			select {
			case frame := <-out:
				_, _ = link.Write(frame) // weber may not be there yet
			case <-t.Context().Done():
				return
			}
		}
	}()
}
