package test

import (
	"cmp"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/internal/base/wire"
	"github.com/weber/weber/internal/testenv"
)

var (
	numberedStep = regexp.MustCompile(`(?m)^  \d\. (.*(?:\n     [a-z$].*)*)`)
	// falseAlarm matches what a slow or noiseless simulator, or a rigid group, must not be blamed for.
	falseAlarm = regexp.MustCompile(`warning: .*(Hz|frozen|camera lost|TIMESYNC|round trip)|moves within`)
)

// TestGazeboFlights types in the commands that "weber gazebo" prints, and scores each flight by Gazebo's truth.
func TestGazeboFlights(t *testing.T) {
	for _, a := range []struct {
		name, heading string
		needs         []string
		within        float64
		takeOff       func(t *testing.T, dir, step string)
	}{
		{"ArduCopter", "With ArduPilot", []string{"ARDUPILOT", "PLUGIN"}, 0.05, arduCopterTakesOff},
		{"PX4", "With PX4", []string{"PX4"}, 0.15, px4TakesOff},
	} {
		for _, name := range []string{"still", "convoy"} {
			t.Run(a.name+"/"+name, func(t *testing.T) {
				needGazebo(t)
				for _, variable := range a.needs {
					if os.Getenv(variable) == "" {
						t.Skipf("%s is not set; docs/gazebo.md says what it names", variable)
					}
				}
				testenv.Long(t)
				needOnlyLoopback(t)
				flags := strings.Fields(cmp.Or(os.Getenv("WEBER_GAZEBO_FLAGS"), "--size 800x600 --fps 15"))
				scenario := filepath.Join(testenv.Root(t), "examples", "scenarios", name+".yaml")
				dir, commands := exportWorld(t, scenario, flags...)
				_, route, _ := strings.Cut(commands, a.heading)
				steps := numberedStep.FindAllStringSubmatch(route, 3)

				_, clock := startWorld(t, dir, steps[0][1])
				a.takeOff(t, dir, steps[1][1])
				if name == "still" {
					checkInGazebo(t, dir, steps[2][1])
				}
				weber := openTerminal(t, dir, steps[2][1])
				eventually(t, "guidance", func() bool { return strings.Contains(weber.String(), "engaged") })
				engaged, wall := clock.Now(), time.Now()
				eventually(t, "a minute's flight", func() bool { return clock.Now().Sub(engaged) > time.Minute })
				factor := 60 / time.Since(wall).Seconds()
				if err := cmp.Or(weber.cmd.Process.Signal(syscall.SIGINT), weber.cmd.Wait()); err != nil {
					t.Error(err)
				}
				got := run(t, "report", filepath.Join(dir, "flight"), "--json", "--max-error", fmt.Sprint(a.within))
				score := scoreOf(t, got)
				if err := os.CopyFS(t.ArtifactDir(), os.DirFS(filepath.Join(dir, "flight"))); err != nil {
					t.Error(err)
				}
				t.Logf("%.3f m RMS, at %.2f of real time", score.RMS, factor)
				if got.code != 0 || !score.ByTruth || falseAlarm.MatchString(weber.String()) {
					t.Errorf("the report says %s", got.stdout)
				}
				mustRun(t, "replay", filepath.Join(dir, "flight"), "--verify")
			})
		}
	}
}

// checkInGazebo runs "weber check" with the link and camera of a command that flies.
func checkInGazebo(t *testing.T, dir, fly string) {
	flags := regexp.MustCompile(`--connect \S+ --source \S+`).FindString(fly)
	got := run(t, append([]string{"check", filepath.Join(dir, "mission.yaml"), "--no-scan", "--duration", "6"},
		strings.Fields(flags)...)...)
	if t.Log(got.stdout, got.stderr); got.code != 0 {
		t.Error("the check failed")
	}
}

func px4TakesOff(t *testing.T, dir, step string) {
	px4 := openTerminal(t, dir, step)
	for _, turn := range [][2]string{
		{"Startup script returned", "param set NAV_DLL_ACT 0"}, {"Ready for takeoff", "commander takeoff"},
		{"Takeoff detected"},
	} {
		eventually(t, turn[0], func() bool { return strings.Contains(px4.String(), turn[0]) })
		if _, err := io.WriteString(px4.input, turn[1]+"\n"); err != nil {
			t.Fatal(err)
		}
	}
}

// arduCopterTakesOff does what sim_vehicle.py and MAVProxy would, which need not be installed.
func arduCopterTakesOff(t *testing.T, dir, _ string) {
	openTerminal(t, dir, "d=$ARDUPILOT/Tools/autotest/default_params\n"+
		"$ARDUPILOT/build/sitl/bin/arducopter --model JSON --defaults $d/copter.parm,$d/gazebo-iris.parm,iris.parm")
	eventually(t, "ArduCopter to start", listensOn5760)
	conn, err := net.Dial("tcp", "127.0.0.1:5760")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	var heightMM atomic.Int32
	go func() {
		var splitter wire.Splitter
		buffer := make([]byte, 4096)
		for n, err := conn.Read(buffer); err == nil; n, err = conn.Read(buffer) {
			splitter.Split(buffer[:n], func(frame wire.Frame) {
				if position, ok := frame.Message().(*common.MessageGlobalPositionInt); ok {
					heightMM.Store(position.RelativeAlt)
				}
			})
		}
	}()
	encoder := wire.Encoder{System: 255, Component: 190}
	eventually(t, "the take-off", func() bool {
		for _, command := range []common.MessageCommandLong{
			{Command: common.MAV_CMD_SET_MESSAGE_INTERVAL, Param1: 33, Param2: 2e5},
			{Command: common.MAV_CMD_DO_SET_MODE, Param1: 1, Param2: 4},
			{Command: common.MAV_CMD_COMPONENT_ARM_DISARM, Param1: 1},
			{Command: common.MAV_CMD_NAV_TAKEOFF, Param7: 7},
		} {
			if command.TargetSystem = 1; heightMM.Load() < 500 {
				_, _ = conn.Write(encoder.Append(nil, &command)) // a lost link shows as no take-off
			}
		}
		time.Sleep(time.Second)
		return heightMM.Load() > 6800
	})
}
