package test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/weber/weber/internal/sim/render"
	"github.com/weber/weber/internal/testenv"
	"github.com/weber/weber/vision"
)

// processCost runs weber, and returns its processor time and its peak resident memory in MB.
// The peak is read while it runs, since the one reported at its end would include this process's own.
func processCost(b *testing.B, args ...string) (cpu time.Duration, megabytes float64) {
	b.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(b.Context(), binary, args...)
	cmd.Stderr = &stderr
	if err := cmd.Start(); err != nil {
		b.Fatal(err)
	}
	done := make(chan error, 1)
	go func() { done <- cmd.Wait() }()
	for {
		select {
		case err := <-done:
			if err != nil {
				b.Fatalf("%v: %s", err, &stderr)
			}
			return cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), megabytes
		case <-time.After(50 * time.Millisecond):
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid)) // It is gone once the process has ended.
			_, peak, _ := strings.Cut(string(status), "VmHWM:")
			var kilobytes float64
			if _, err := fmt.Sscan(peak, &kilobytes); err == nil {
				megabytes = kilobytes / 1024
			}
		}
	}
}

// decodingCost returns the processor time that merely reading a video's frames takes, and their number.
func decodingCost(b *testing.B, path string) (cpu time.Duration, frames int) {
	b.Helper()
	used := func() time.Duration {
		var usage syscall.Rusage
		if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
			b.Fatal(err)
		}
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	before := used()
	source, err := vision.Open(path, vision.SourceOptions{})
	if err != nil {
		b.Fatal(err)
	}
	for _, err = source.Next(b.Context()); err == nil; _, err = source.Next(b.Context()) {
		frames++
	}
	if closing := source.Close(); !errors.Is(err, io.EOF) || closing != nil {
		b.Fatal(err, closing)
	}
	return used() - before, frames
}

// BenchmarkReplayAgainstOpenCV compares a whole replay process, less its decoding, with OpenCV's detection alone.
func BenchmarkReplayAgainstOpenCV(b *testing.B) {
	file := func(name string) string { return testenv.Shared(b, "flights", "hexagon", name) }
	var bench struct {
		OpenCV float64 `json:"opencv_ms"`
	}
	err := json.Unmarshal([]byte(mustRun(b, "bench", file("mission.yaml"), "--video", file("video.mp4"), "--json").stdout), &bench)
	if err != nil {
		b.Fatal(err)
	}
	replay := []string{"replay", file("mission.yaml"), "--video", file("video.mp4"), "--log", file("flight.tlog"), "--bearings", filepath.Join(b.TempDir(), "b.csv")}
	var decoding, given, found, frames float64
	for b.Loop() {
		cpu, count := decodingCost(b, file("video.mp4"))
		decoding, frames = decoding+1000*cpu.Seconds(), frames+float64(count)
		cpu, _ = processCost(b, append(replay, "--video-start", "28.4")...)
		given += 1000 * cpu.Seconds()
		cpu, _ = processCost(b, replay...)
		found += 1000 * cpu.Seconds()
	}
	b.ReportMetric(bench.OpenCV, "opencv-ms/frame")
	b.ReportMetric(decoding/frames, "decode-ms/frame")
	b.ReportMetric(given/frames, "replay-ms/frame")
	b.ReportMetric((given-decoding)/frames/bench.OpenCV, "share-of-opencv")
	b.ReportMetric((found-decoding)/frames/bench.OpenCV, "share-finding-start")
}

// BenchmarkReplayOfALongerFlight compares the replay of a flight, start unknown, with that of one ten times as long.
func BenchmarkReplayOfALongerFlight(b *testing.B) {
	// The rocking quickens slowly, or it would repeat itself, and the start could not be told.
	pose := func(boot time.Duration) render.Pose {
		return rockingPose(time.Duration(float64(boot) * (1 + boot.Seconds()/2000)))
	}
	var commands [2][]string
	for i, length := range []time.Duration{time.Minute, 10 * time.Minute} {
		f := footage{lens: footagePinhole, mount: facingDown, markers: groundTriangle, pose: pose, start: 12 * time.Second}
		for at := time.Duration(0); at < length; at += 200 * time.Millisecond {
			f.times = append(f.times, at)
		}
		mission, video, _ := f.write(b)
		dir := b.TempDir()
		log := writeFootageFile(b, dir, "flight.tlog", telemetryOf(f.pose, 10*time.Second, 15*time.Second+length))
		commands[i] = []string{"replay", mission, "--video", video, "--log", log, "--csv", filepath.Join(dir, strconv.Itoa(i)+".csv")}
	}
	for b.Loop() {
		short, shortMB := processCost(b, commands[0]...)
		long, longMB := processCost(b, commands[1]...)
		b.ReportMetric(float64(long)/float64(short), "times-the-time")
		b.ReportMetric(shortMB, "short-MB")
		b.ReportMetric(longMB, "long-MB")
	}
}
