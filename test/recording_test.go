package test

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/weber/weber/internal/record/rerun"
	"github.com/weber/weber/internal/testenv/flights"
	"github.com/weber/weber/recordings/folder"
)

func replayFolder(t *testing.T, args ...string) (result rerun.Result) {
	t.Helper()
	err := json.Unmarshal([]byte(mustRun(t, append([]string{"replay", "--json"}, args...)...).stdout), &result)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func copyOfFlight(t *testing.T, dir string) string {
	t.Helper()
	copied := filepath.Join(t.TempDir(), "a copy")
	if err := os.CopyFS(copied, os.DirFS(dir)); err != nil {
		t.Fatal(err)
	}
	return copied
}

func TestARecordedFlight(t *testing.T) {
	const scenario = "testdata/replay/aided.yaml"
	dir := filepath.Join(t.TempDir(), "flight")
	mustRun(t, "sim", scenario, "--record", dir)
	whole := replayFolder(t, dir, "--verify")
	if whole.Differing != 0 || whole.Tolerance != 0 || whole.OpenLoop || whole.States["guiding"] < 100 || len(whole.Flaws) > 0 {
		t.Fatalf("replay gave %+v", whole)
	}

	t.Run("is never overwritten", func(t *testing.T) {
		for _, args := range [][]string{
			{"sim", scenario, "--record", dir},
			{"replay", dir, "--csv", filepath.Join(dir, folder.StepsFile)},
			{"export", dir, "--video", filepath.Join(dir, folder.VideoFile)},
			{"report", dir, "--out", filepath.Join(dir, folder.HeaderFile)},
		} {
			if got := run(t, args...); got.code != 2 || !strings.Contains(got.stderr, "never overwritten") {
				t.Errorf("%q gave %+v", args, got)
			}
		}
	})

	t.Run("fails verification once changed", func(t *testing.T) {
		changed := copyOfFlight(t, dir)
		flights.Edit(t, changed, func(line *folder.Line) {
			if line.Step != nil && line.Step.N == 300 {
				line.Step.Output.Setpoint.VelocityNED[0] = 1.25
			}
		})
		got := run(t, "replay", changed, "--verify")
		if got.code != 1 || !strings.Contains(got.stdout, "step 300") || !strings.Contains(got.stdout, "output.setpoint.velocity_ned[0]: recorded 1.25, replayed") {
			t.Errorf("got %+v", got)
		}
	})

	t.Run("shows another law as open loop", func(t *testing.T) {
		table := filepath.Join(t.TempDir(), "commands.csv")
		got := mustRun(t, "replay", dir, "--law", "Damped", "--csv", table)
		rows, err := os.ReadFile(table)
		if err != nil || !strings.Contains(got.stdout, "open loop") || strings.Count(string(rows), ",true,") != whole.Steps ||
			!strings.Contains(string(rows), ",guiding,acceleration,") {
			t.Errorf("got %+v, %v", got, err)
		}
		if got := run(t, "replay", dir, "--law", "dampd"); got.code != 2 || !strings.Contains(got.stderr, "damped") {
			t.Errorf("an unknown law gave %+v", got)
		}
	})

	t.Run("shows another mission as open loop", func(t *testing.T) {
		if got := replayFolder(t, dir, "--mission", scenario, "--verify"); got.OpenLoop {
			t.Errorf("the same mission gave %+v", got)
		}
		other := filepath.Join(copyOfFlight(t, dir), folder.MissionFile)
		text, err := os.ReadFile(other)
		if err == nil {
			err = os.WriteFile(other, []byte(strings.Replace(string(text), "weight: 1.2", "weight: 2", 1)), 0o644)
		}
		if got := replayFolder(t, dir, "--mission", other); err != nil || !got.OpenLoop || got.LargestVelocity < 0.05 {
			t.Errorf("another weight gave %+v, %v", got, err)
		}
	})

	t.Run("gives the same markers from its video", func(t *testing.T) {
		got := replayFolder(t, dir, "--from-video")
		v := got.Video
		if !got.OpenLoop || v.Frames < 100 || v.Absent > 0 || v.Found < v.Recorded*99/100 || v.CornerRMS > 0.3 || v.CornerRMS == 0 {
			t.Errorf("got %+v", v)
		}
	})

	t.Run("opens and replays with any file cut short", func(t *testing.T) {
		files, err := os.ReadDir(dir)
		if err != nil || len(files) != 7 {
			t.Fatalf("the folder holds %v: %v", files, err)
		}
		random := rand.New(rand.NewPCG(1, 2))
		for _, file := range files {
			cut := copyOfFlight(t, dir)
			path := filepath.Join(cut, file.Name())
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			for _, length := range []int{len(text) - 1 - random.IntN(len(text)-1), 0} {
				if err := os.Truncate(path, int64(length)); err != nil {
					t.Fatal(err)
				}
				want := whole.Steps
				if file.Name() == folder.StepsFile {
					want = max(0, strings.Count(string(text[:length+1]), "\n")-1)
				}
				if got := replayFolder(t, cut, "--verify"); got.Steps != want || got.OpenLoop {
					t.Errorf("%s cut to %d bytes: %+v; want %d steps", file.Name(), length, got, want)
				}
				if file.Name() == folder.StepsFile || file.Name() == folder.VideoFile {
					replayFolder(t, cut, "--from-video")
					mustRun(t, "report", cut)
					mustRun(t, "export", cut, "--mcap", filepath.Join(cut, "out.mcap"))
				}
			}
		}
	})
}

// TestVersion1ServesEveryCommand must pass for good, on a recording that is never refreshed.
func TestVersion1ServesEveryCommand(t *testing.T) {
	dir := flights.Copy(t)
	got := replayFolder(t, dir, "--from-video")
	if got.Steps != 325 || got.Video.Frames != 65 || got.States["guiding"] == 0 || len(got.Flaws) > 0 {
		t.Errorf("replay gave %+v, %+v", got, got.Video)
	}
	if got := mustRun(t, "report", dir); !strings.Contains(got.stdout, "held the point") {
		t.Errorf("report gave %+v", got)
	}
	mustRun(t, "export", dir)
	for _, name := range []string{"report.html", "steps.csv", "flight.mcap", "annotated.mp4"} {
		if info, err := os.Stat(filepath.Join(dir, name)); err != nil || info.Size() < 10_000 {
			t.Errorf("%s is missing or nearly empty: %v", name, err)
		}
	}
	if got := run(t, "export", dir); got.code != 2 || !strings.Contains(got.stderr, "name it with --csv") {
		t.Errorf("exporting again gave %+v", got)
	}

	flights.Edit(t, dir, func(line *folder.Line) {
		if line.Header != nil {
			line.Header.Version = folder.Version + 1
		}
	})
	for _, command := range []string{"replay", "report", "export"} {
		if got := run(t, command, dir); got.code != 2 || !strings.Contains(got.stderr, "upgrade weber") {
			t.Errorf("%s of a newer version gave %+v", command, got)
		}
	}
}

// BenchmarkReplayTenTimesLonger compares the replay of 600 s of flight with that of 60 s.
func BenchmarkReplayTenTimesLonger(b *testing.B) {
	var dirs []string
	for _, seconds := range []string{"60", "600"} {
		dirs = append(dirs, filepath.Join(b.TempDir(), "flight"))
		mustRun(b, "sim", "../examples/scenarios/still.yaml", "--no-render", "--duration", seconds, "--record", dirs[len(dirs)-1])
	}
	var cpu, resident [2]float64
	for b.Loop() {
		for i, dir := range dirs {
			replay := exec.CommandContext(b.Context(), binary, "replay", dir, "--verify")
			if out, err := replay.CombinedOutput(); err != nil {
				b.Fatalf("%v: %s", err, out)
			}
			cpu[i] += (replay.ProcessState.UserTime() + replay.ProcessState.SystemTime()).Seconds()
			resident[i] = max(resident[i], float64(replay.ProcessState.SysUsage().(*syscall.Rusage).Maxrss))
		}
	}
	b.ReportMetric(cpu[1]/cpu[0], "cpu-ratio")
	b.ReportMetric(resident[1]/resident[0], "memory-ratio")
	b.ReportMetric(600*float64(b.N)/cpu[1], "x-real-time")
}

// TestAKilledFlightReplays kills the real weber fly while it guides.
func TestAKilledFlightReplays(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "flight")
	a := startAirfield(t, "px4", udpCable(t), "fly", "--record", dir)
	a.flyUntil(t, "a second of guidance is on the disk", func() bool {
		steps, _ := os.ReadFile(filepath.Join(dir, folder.StepsFile))
		return strings.Count(string(steps), `"state":"guiding"`) > 50
	})
	if err := a.weber.Process.Kill(); err != nil || a.weber.Wait() == nil {
		t.Fatal("weber was not killed:", err)
	}
	if got := replayFolder(t, dir, "--verify"); got.States["guiding"] < 50 || len(got.Flaws) == 0 {
		t.Errorf("replay gave %+v", got)
	}
	if got := replayFolder(t, dir, "--from-video"); got.Video.Found == 0 {
		t.Errorf("the video gave %+v", got.Video)
	}
}
