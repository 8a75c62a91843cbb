package export

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/internal/testenv/flights"
	"github.com/weber/weber/recordings/folder"
	"github.com/weber/weber/vision"
)

func stepsOf(t *testing.T, dir string) (header folder.Header, steps []folder.Step) {
	f, err := folder.Open(dir)
	if err == nil {
		_, err = transcribe.Walk(t.Context(), f, func(s folder.Step) error { steps = append(steps, s); return nil })
	}
	if err != nil {
		t.Fatal(err)
	}
	return f.Header, steps
}

func TestCSVHasEachStepExactlyAndTextStaysText(t *testing.T) {
	dir, out := flights.Copy(t), filepath.Join(t.TempDir(), "steps.csv")
	flights.Edit(t, dir, func(line *folder.Line) {
		if s := line.Step; s != nil && s.N == 7 {
			s.Input.Vehicle.Mode, s.Output.Reason, s.Output.Events = "=1+2", " @SUM(A1)", nil
			s.Notices = []folder.Notice{{Source: "autopilot", Text: "a,\"b\"\nc"}}
		}
	})
	if err := CSV(t.Context(), dir, out); err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(out)
	if err != nil {
		t.Fatal(err)
	}
	_, steps := stepsOf(t, dir)
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(rows) != len(steps)+1 {
		t.Fatalf("%d rows for %d steps: %v", len(rows), len(steps), err)
	}
	cell := func(step int, column string) string { return rows[step+1][slices.Index(rows[0], column)] }
	for i, s := range steps {
		check := func(column string, want folder.Number, known bool) {
			got, err := strconv.ParseFloat(cell(i, column), 64)
			if (err == nil) != known || (known && got != float64(want)) {
				t.Fatalf("step %d: %s is %q; want %v, known %v", i, column, cell(i, column), want, known)
			}
		}
		check("t", folder.Number(s.Input.Now.Seconds()), true)
		check("velocity_east", s.Output.Setpoint.VelocityNED[1], s.Output.Setpoint.Kind != "")
		check("s_north", s.Output.Sum[0], s.Output.Located)
		check("beacon_2_down", s.Output.Beacons[1].BearingNED[2], s.Output.Beacons[1].Measured)
		check("true_position_east", s.Truth.PositionNED[1], true)
	}
	got := []string{cell(7, "mode"), cell(7, "reason"), cell(7, "messages"), cell(7, "open_loop")}
	if !slices.Equal(got, []string{"'=1+2", "' @SUM(A1)", "autopilot: a,\"b\"\nc", "false"}) {
		t.Errorf("the texts are %q", got)
	}
}

// watch gives each frame's brightest pixel in the top left corner, where the text goes.
func watch(t *testing.T, path string) (brightest []uint8) {
	source, err := vision.Open(path, vision.SourceOptions{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = source.Close() }()
	for {
		frame, err := source.Next(t.Context())
		if errors.Is(err, io.EOF) {
			return brightest
		}
		if err != nil {
			t.Fatal(err)
		}
		brightest = append(brightest, slices.Max(frame.Gray.Pix[12*frame.Gray.Stride:][:40]))
	}
}

func TestVideoKeepsTheFlightsSpeedAcrossMissingFrames(t *testing.T) {
	dir, out := flights.Copy(t), filepath.Join(t.TempDir(), "annotated.avi")
	var first, last float64
	flights.Edit(t, dir, func(line *folder.Line) {
		if line.Step == nil || line.Step.Input.Frame == nil {
			return
		}
		frame := line.Step.Input.Frame
		if last = frame.Exposure.Seconds(); frame.Index == 0 {
			first = last
		}
		if frame.Index >= 5 && frame.Index < 20 {
			frame.Index += 1000 // no picture has this stamp
		}
	})
	for _, fps := range []float64{10, 2} {
		if err := Video(t.Context(), dir, out, VideoOptions{FPS: fps}); err != nil {
			t.Fatal(err)
		}
		frames := watch(t, out)
		if want := int(math.Round((last-first)*fps)) + 1; len(frames) != want || slices.Min(frames) < 200 {
			t.Errorf("at %v fps: %d frames, not %d, with text as bright as %v", fps, len(frames), want, frames)
		}
	}
}

func TestAFailedExportLosesNothing(t *testing.T) {
	dir := flights.Copy(t)
	out, link := filepath.Join(dir, "old.mp4"), filepath.Join(dir, "link.csv")
	if err := errors.Join(os.WriteFile(out, []byte("precious"), 0o644), os.Truncate(filepath.Join(dir, folder.VideoFile), 100),
		os.Symlink(folder.StepsFile, link)); err != nil {
		t.Fatal(err)
	}
	before, _ := os.ReadDir(dir)
	if err := Video(t.Context(), dir, out, VideoOptions{}); !errors.Is(err, ErrNoVideo) {
		t.Errorf("with no picture: %v", err)
	}
	for _, path := range []string{filepath.Join(dir, folder.FramesFile), link} {
		if err := CSV(t.Context(), dir, path); err == nil || !strings.Contains(err.Error(), "never overwritten") {
			t.Errorf("writing over %s gave %v", path, err)
		}
	}
	after, _ := os.ReadDir(dir)
	if kept, _ := os.ReadFile(out); string(kept) != "precious" || len(after) != len(before) {
		t.Errorf("old.mp4 holds %q, among %v", kept, after)
	}
}
