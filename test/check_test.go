package test

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/weber/weber/internal/testenv/livetest"
)

func TestDurationsAreSecondsOrHaveAUnit(t *testing.T) {
	mission := livetest.Scenario(t, "px4").Mission.Path
	for _, c := range []struct{ command, duration, want string }{
		{"check", "400", "is 400; give 6 to 300 seconds"},
		{"check", "6m40s", "is 400; give 6 to 300 seconds"},
		{"check", "7,5", "decimal point"},
		{"calib mount", "2.5", "2.5s: give from 10s"},
		{"calib mount", "2500ms", "2.5s: give from 10s"},
		{"calib intrinsics --board chessboard:9x6 --square 0.02 --out /dev/null", "-3", "-3s: give a time"},
	} {
		got := run(t, append(strings.Fields(c.command), mission, "--duration", c.duration)...)
		if got.code != 2 || !strings.Contains(got.stderr, c.want) {
			t.Errorf("%s --duration %s: %+v; want %q", c.command, c.duration, got, c.want)
		}
	}
}

func TestCheckFailsACameraThatBlocks(t *testing.T) {
	mission := livetest.Scenario(t, "px4").Mission.Path
	for name, c := range map[string]struct {
		frames int
		want   string
	}{"from the start": {0, "delivered no frame"}, "after some frames": {5, "has stopped answering"}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			camera, feed, err := os.Pipe()
			if err != nil {
				t.Fatal(err)
			}
			defer func() { _, _ = camera.Close(), feed.Close() }()
			go func() {
				for i := range c.frames {
					_, _ = feed.Write(bytes.Repeat([]byte{byte(40 * i)}, livetest.Width*livetest.Height))
				}
			}()
			weber := exec.CommandContext(t.Context(), binary, "check", mission, "--json", "--no-scan", "--duration", "6", "--source", stdinCamera)
			weber.Stdin = camera
			out, _ := weber.Output()
			var list struct {
				Items []struct{ Name, Verdict, Found string }
			}
			decodeCalib(t, string(out), &list)
			item := list.Items[0]
			if weber.ProcessState.ExitCode() != 1 || item.Name != "frames" || item.Verdict != "fail" || !strings.Contains(item.Found, c.want) {
				t.Errorf("%v: %s", weber.ProcessState, out)
			}
		})
	}
}
