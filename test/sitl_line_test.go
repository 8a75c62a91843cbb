package test

import (
	"context"
	bin "encoding/binary"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/internal/base/wire"
	"github.com/weber/weber/internal/testenv/livetest"
)

// serialLine is a pseudo-terminal for weber, which leads through a throttled line to a port of the simulator's
// that nobody else uses. It notes when each of weber's frames arrives.
type serialLine struct {
	baud     int
	endpoint string
	// withheld is the id of a message that never reaches weber, or zero.
	withheld uint32
	cut      atomic.Bool

	mu       sync.Mutex
	arrivals []arrival
	// stalls are the spans in which this computer ran nothing of the test's.
	stalls [][2]time.Time
}

type arrival struct {
	at    time.Time
	frame string
}

// secondPort opens a port like a flight controller's TELEM2. PX4's is a serial port too, with PX4's own limits.
func (a realAutopilot) secondPort(t *testing.T, baud int) io.ReadWriteCloser {
	if a.name != "PX4" {
		conn, err := net.Dial("tcp", "127.0.0.1:5762")
		if err != nil {
			t.Fatal(err)
		}
		return conn
	}
	port := serialCable(t)
	device, _, _ := strings.Cut(port.endpoint, ",")
	out, err := exec.CommandContext(t.Context(), os.Getenv(a.variable)+"-mavlink",
		"start", "-d", device, "-b", strconv.Itoa(baud), "-m", "onboard", "-Z").CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return port
}

// atBaud is the simulator with its second port set to a baud rate, and with some other parameters as NAME=VALUE.
func (a realAutopilot) atBaud(t *testing.T, baud int, parameters ...string) realAutopilot {
	command, file := a.command, filepath.Join(t.TempDir(), "port.parm")
	defaults := fmt.Appendf(nil, "SERIAL1_BAUD=%d\n%s\n", baud/1000, strings.Join(parameters, "\n"))
	if err := os.WriteFile(file, defaults, 0o600); err != nil {
		t.Fatal(err)
	}
	a.command = func(binary string, speed float64, withGPS bool) *exec.Cmd {
		cmd := command(binary, speed, withGPS)
		if i := slices.Index(cmd.Args, "--defaults"); i >= 0 {
			cmd.Args[i+1] += "," + file
			return cmd
		}
		for _, p := range parameters {
			cmd.Env = append(cmd.Env, "PX4_PARAM_"+p)
		}
		return cmd
	}
	return a
}

func (l *serialLine) connect(t *testing.T, port io.ReadWriteCloser) {
	near := serialCable(t)
	t.Cleanup(func() { _, _ = near.Close(), port.Close() })
	l.endpoint = strings.Replace(near.endpoint, ",921600", ","+strconv.Itoa(l.baud), 1)
	up := livetest.NewLine(t.Context(), l.baud, func(frame []byte, due time.Time) {
		l.mu.Lock()
		l.arrivals = append(l.arrivals, arrival{due, string(frame)})
		l.mu.Unlock()
		_, _ = port.Write(frame)
	})
	down := livetest.NewLine(t.Context(), l.baud, func(frame []byte, _ time.Time) { _, _ = near.Write(frame) })
	go l.carry(near, up)
	go l.carry(port, down)
	go l.watchStalls(t.Context())
}

func (l *serialLine) carry(from io.Reader, to io.Writer) {
	var splitter wire.Splitter
	for buffer := make([]byte, 4096); ; {
		n, err := from.Read(buffer)
		if err != nil {
			return
		}
		splitter.Split(buffer[:n], func(f wire.Frame) {
			if !l.cut.Load() && (l.withheld == 0 || f.ID != l.withheld) {
				_, _ = to.Write(f.Bytes)
			}
		})
	}
}

func (l *serialLine) watchStalls(ctx context.Context) {
	const period, stall = 5 * time.Millisecond, 20 * time.Millisecond
	for from := time.Now(); livetest.Sleep(ctx, period) == nil; from = time.Now() {
		if time.Since(from) > stall {
			l.mu.Lock()
			l.stalls = append(l.stalls, [2]time.Time{from.Add(period), time.Now()})
			l.mu.Unlock()
		}
	}
}

// lineUse is how weber used the line to the autopilot.
type lineUse struct {
	// share is the most of the line that it took in any five seconds.
	share     float64
	setpoints int
	// oldest is the longest time from the step that made a setpoint or a command to the arrival of its
	// last byte, and oldestRunning the same less the computer's stalls.
	oldest, oldestRunning time.Duration
}

// use matches the arrivals with weber's own log, which has the time of each frame's step.
func (l *serialLine) use(t *testing.T, tlog string) (use lineUse) {
	const window = 5 * time.Second
	log, err := os.ReadFile(tlog)
	if err != nil {
		t.Fatal(err)
	}
	made := map[string][]time.Time{}
	for len(log) > 8 {
		f, err := wire.Parse(log[8:])
		if err != nil {
			t.Fatal(err)
		}
		made[string(f.Bytes)] = append(made[string(f.Bytes)], time.UnixMicro(int64(bin.BigEndian.Uint64(log))))
		log = log[8+len(f.Bytes):]
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	first, bytes := 0, 0
	for _, a := range l.arrivals {
		for bytes += len(a.frame); a.at.Sub(l.arrivals[first].at) > window; first++ {
			bytes -= len(l.arrivals[first].frame)
		}
		use.share = max(use.share, 10*float64(bytes)/float64(l.baud)/window.Seconds())
		f, _ := wire.Parse([]byte(a.frame))
		switch f.Message().(type) {
		case *common.MessageSetPositionTargetLocalNed:
			use.setpoints++
		case *common.MessageCommandLong:
		default:
			continue
		}
		// A command's bytes repeat when its sequence number comes round, seconds later.
		times := made[a.frame]
		i, _ := slices.BinarySearchFunc(times, a.at, time.Time.Compare)
		if i == 0 {
			t.Fatalf("weber's log lacks %+v", f.Message())
		}
		age := a.at.Sub(times[i-1])
		use.oldest = max(use.oldest, age)
		for _, s := range l.stalls {
			age -= max(min(s[1].Sub(a.at), 0)+min(a.at.Sub(s[0]), a.at.Sub(times[i-1])), 0)
		}
		use.oldestRunning = max(use.oldestRunning, age)
	}
	return use
}
