package test

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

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
					lifted := clock.Now()
					eventually(t, "the climb", func() bool { return clock.Now().Sub(lifted) > 8*time.Second })
					checkInGazebo(t, dir, steps[2][1])
				}
				weber := openTerminal(t, dir, steps[2][1])
				weber.await(t, "engaged", "")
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
	px4.await(t, "Startup script returned", "")
	px4.await(t, "Ready for takeoff", "param set NAV_DLL_ACT 0\n")
	px4.await(t, "Takeoff detected", "commander takeoff\n")
}

func arduCopterTakesOff(t *testing.T, dir, step string) {
	// With no display, sim_vehicle.py opens no window.
	mavproxy := openTerminal(t, dir, "unset DISPLAY; export PYTHONUNBUFFERED=1\n"+step)
	mavproxy.await(t, "is using GPS", "")
	mavproxy.await(t, "NAV_TAKEOFF: ACCEPTED", "mode guided\narm throttle\ntakeoff 7\n")
}
