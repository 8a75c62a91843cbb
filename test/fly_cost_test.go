package test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/bench"
	"github.com/weber/weber/internal/testenv/livetest"
	"github.com/weber/weber/vision"
)

// BenchmarkFly gives the processor time of the whole of weber fly, at 720p and 30 frames a second, as a share of what
// OpenCV's detector alone takes meanwhile. It is a dry run over UDP, and raw frames from files stand in for a camera.
func BenchmarkFly(b *testing.B) {
	for _, lean := range []bool{true, false} {
		b.Run(fmt.Sprint("lean=", lean), func(b *testing.B) { benchmarkFly(b, lean) })
	}
}

func benchmarkFly(b *testing.B, lean bool) {
	dir := b.TempDir()
	recording := fmt.Sprintf("recording: {lean: %v}\n", lean)
	for name, more := range map[string]string{"camera.yaml": "", "hidden.yaml": recording} {
		data, err := os.ReadFile(filepath.Join("..", "examples", "scenarios", name))
		if err := errors.Join(err, os.WriteFile(filepath.Join(dir, name), append(data, more...), 0o600)); err != nil {
			b.Fatal(err)
		}
	}
	scenario, err := missionfile.LoadScenario(filepath.Join(dir, "hidden.yaml"))
	if err != nil {
		b.Fatal(err)
	}
	link, out := udpCable(b), make(livetest.Outbox, 64)
	field := livetest.Start(b, scenario, sim.VehicleConfig(scenario), out)
	relay(b, field, out, link)
	for i := range 20 {
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprint(i, ".raw")), field.Photograph().Pix, 0o600); err != nil {
			b.Fatal(err)
		}
	}
	camera := "multifilesrc loop=true location=" + dir + "/%d.raw ! " +
		"rawvideoparse format=gray8 width=1280 height=720 framerate=30/1"
	flight := filepath.Join(dir, "flight")
	weber := exec.CommandContext(b.Context(), binary, "fly", scenario.Mission.Path, "--dry-run",
		"--connect", link.endpoint, "--source", camera, "--record", flight)
	var stderr transcript
	weber.Stderr = &stderr
	detector, err := vision.NewDetector(scenario.Mission.Marker.Dictionary)
	if err := errors.Join(err, weber.Start()); err != nil {
		b.Fatal(err)
	}
	defer func() { _, _, _ = weber.Process.Signal(os.Interrupt), weber.Wait(), link.Close(); detector.Close() }()
	for start := time.Now(); spent(weber, flight).frames < 150; time.Sleep(time.Second) {
		if time.Since(start) > time.Minute {
			b.Fatal("weber does not take frames:\n", &stderr)
		}
	}

	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	var openCV bench.Laps
	img, before := field.Photograph(), spent(weber, flight)
	for b.Loop() {
		for range 40 {
			time.Sleep(500 * time.Millisecond)
			openCV.Time(func() { _, err = detector.DetectWithOpenCV(img) })
		}
	}
	after := spent(weber, flight)
	frames, seconds := float64(after.frames-before.frames), after.at.Sub(before.at).Seconds()
	if err != nil || after.processor == 0 {
		b.Fatal("nothing was measured:", err)
	}
	ms := 1000 * (after.processor - before.processor).Seconds() / frames
	for unit, value := range map[string]float64{
		"ns/op": 0, "frames/s": frames / seconds, "ms/frame": ms, "opencv-ms": openCV.Timing().Mean,
		"of-opencv": ms / openCV.Timing().Mean, "GB/hour": float64(after.bytes-before.bytes) / frames * 30 * 3600 / 1e9,
	} {
		b.ReportMetric(value, unit)
	}
}

// spending is what a flight has cost so far.
type spending struct {
	at            time.Time
	processor     time.Duration
	frames, bytes int
}

// spent counts what it can read, since threads and files come and go.
func spent(weber *exec.Cmd, flight string) spending {
	s := spending{at: time.Now()}
	threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", weber.Process.Pid))
	for _, path := range threads {
		data, _ := os.ReadFile(path)
		first, _, _ := strings.Cut(string(data), " ")
		nanoseconds, _ := strconv.ParseInt(first, 10, 64)
		s.processor += time.Duration(nanoseconds)
	}
	files, _ := filepath.Glob(filepath.Join(flight, "*"))
	for _, path := range files {
		data, _ := os.ReadFile(path)
		s.bytes += len(data)
		if filepath.Ext(path) == ".mkv" {
			s.frames += bytes.Count(data, []byte(`"arrival_ns":`))
		}
	}
	return s
}
