package recorder

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/record/rerun"
	"github.com/weber/weber/internal/testenv"
	"github.com/weber/weber/recordings/folder"
	"github.com/weber/weber/vision"
)

func TestAFlightIsNeverOverwritten(t *testing.T) {
	m := testScenario(t).Mission
	r := start(t, m, Options{Block: true})
	turn(r, 0)
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	if _, err := New(r.Dir(), m, Options{}); err == nil || !strings.Contains(err.Error(), "never overwritten") {
		t.Errorf("recording again gave %v", err)
	}
	if steps, pictures, _ := readBack(t, r.Dir()); len(steps) != 1 || len(pictures) != 1 {
		t.Errorf("%d steps and %d pictures are left", len(steps), len(pictures))
	}
}

// The clock of a board with no battery starts in 1970 at each boot, and leaps when it meets a network.
func TestTheWallClockOrdersNothing(t *testing.T) {
	m, parent := testScenario(t).Mission, t.TempDir()
	boot, today := time.Unix(17, 0).UTC(), time.Date(2031, 5, 17, 14, 30, 5, 0, time.UTC)
	var dirs []string
	for n, started := range []time.Time{boot, boot, today, boot, time.Unix(-3600, 0).UTC()} {
		r, err := NewIn(parent, m, Options{Started: started, Block: true})
		if err != nil {
			t.Fatal(err)
		}
		for i := range n + 2 {
			turn(r, i)
		}
		if err := r.Close(); err != nil {
			t.Fatal(err)
		}
		dirs = append(dirs, r.Dir())

		// The real clock is decades from these starts, as it is after a leap in flight.
		log, err := os.ReadFile(filepath.Join(r.Dir(), folder.WireFile))
		if err != nil || len(log) != 10*(n+2) {
			t.Fatalf("a tlog of %d bytes: %v", len(log), err)
		}
		for i := range n + 2 {
			want := max(0, started.UnixMicro()) + (time.Second + time.Duration(i)*period).Microseconds()
			if got := int64(binary.BigEndian.Uint64(log[10*i:])); got != want || log[10*i+9] != byte(i) {
				t.Errorf("flight %d: message %d is stamped %d, not %d", n, log[10*i+9], got, want)
			}
		}
	}
	if !slices.IsSorted(dirs) || filepath.Base(dirs[2]) != "0003-2031-05-17-143005" {
		t.Errorf("the flights are %q", dirs)
	}
	for n, dir := range dirs {
		if steps, _, _ := readBack(t, dir); len(steps) != n+2 {
			t.Errorf("%s has %d steps, not %d", dir, len(steps), n+2)
		}
	}
}

func TestTheMissionFileIsTheOneInForceWithoutItsPassword(t *testing.T) {
	m := testScenario(t).Mission
	m.Camera.Source = "rtsp://admin:hunter2@127.0.0.1/stream"
	r := start(t, m, Options{Engage: true, DryRun: true})
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	f, err := folder.Open(r.Dir())
	if err != nil || !f.Header.Engage || !f.Header.DryRun {
		t.Fatalf("%+v, %v", f, err)
	}
	copied, err := missionfile.LoadStored(filepath.Join(r.Dir(), folder.MissionFile))
	if err != nil || rerun.Changed(f, copied) || rerun.Changed(f, m) {
		t.Errorf("the mission reads back as %+v, %v", copied, err)
	}
	for _, file := range r.files {
		if content, err := os.ReadFile(file.path); err != nil || strings.Contains(string(content), "hunter2") {
			t.Errorf("%s holds the password: %v", file.path, err)
		}
	}
}

// TestPlayersShowEachFrameAtItsOwnTime leaves frames out, and reads the video through FFmpeg, closed and unclosed.
func TestPlayersShowEachFrameAtItsOwnTime(t *testing.T) {
	r := start(t, testScenario(t).Mission, Options{Block: true})
	kept := []int{0, 1, 2, 7, 8, 40, 41, 43}
	for _, i := range kept {
		turn(r, i)
	}
	waitFor(t, "the frames are written", func() bool { _, pictures, _ := readBack(t, r.Dir()); return len(pictures) == len(kept) })
	path, unclosed := filepath.Join(r.Dir(), folder.VideoFile), filepath.Join(t.TempDir(), "killed.mkv")
	content, err := os.ReadFile(path)
	if err = errors.Join(err, os.WriteFile(unclosed, content, 0o644), r.Close()); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{path, unclosed} {
		source, err := vision.Open(path, vision.SourceOptions{})
		if err != nil {
			t.Fatal(err)
		}
		for _, i := range kept {
			frame, err := source.Next(t.Context())
			if err != nil {
				t.Fatalf("%s, frame %d: %v", path, i, err)
			}
			late, brighter := frame.Time-time.Duration(i)*period, int(frame.Gray.Pix[0])-int(shade(i))
			if late.Abs() > time.Millisecond || brighter < -2 || brighter > 2 {
				t.Errorf("%s: frame %d is shown at %v with shade %d", path, i, frame.Time, frame.Gray.Pix[0])
			}
		}
		if _, err := source.Next(t.Context()); !errors.Is(err, io.EOF) || source.Close() != nil {
			t.Errorf("%s ends with %v", path, err)
		}
	}

	if _, err := exec.LookPath("ffprobe"); err != nil {
		testenv.Missing(t, "ffprobe is not on PATH; install ffmpeg")
	}
	seek, err := exec.Command("ffprobe", "-v", "error", "-read_intervals", "1.63%+#1", "-show_entries", "packet=pts_time", "-of", "csv=p=0", path).CombinedOutput()
	if want := fmt.Sprintf("%f\n", (40 * period).Seconds()); err != nil || string(seek) != want {
		t.Errorf("seeking gave %q, %v; want %q", seek, err, want)
	}
}
