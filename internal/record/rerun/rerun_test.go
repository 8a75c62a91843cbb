package rerun

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/internal/testenv/flights"
	"github.com/weber/weber/recordings/folder"
)

func open(t testing.TB, dir string) (*folder.Flight, mission.Mission) {
	t.Helper()
	f, err := folder.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	m, err := Flown(f)
	if err != nil {
		t.Fatal(err)
	}
	return f, m
}

func mustRun(t testing.TB, f *folder.Flight, m mission.Mission, options Options) Result {
	t.Helper()
	result, err := Run(t.Context(), f, m, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// reflown is the kept flight as today's step function would have recorded it on this processor, and then spoilt.
func reflown(t *testing.T, spoil func(*folder.Line)) (*folder.Flight, mission.Mission) {
	dir := flights.Copy(t)
	f, m := open(t, dir)
	p := control.New(m, transcribe.Options(f.Header))
	flights.Edit(t, dir, func(line *folder.Line) {
		if line.Header != nil {
			line.Header.Arithmetic = transcribe.Arithmetic()
		}
		if line.Step != nil {
			line.Step.Output = transcribe.StoreOutput(p.Step(transcribe.Input(line.Step.Input)))
		}
		spoil(line)
	})
	return open(t, dir)
}

func atStep(n int, spoil func(*folder.Step)) func(*folder.Line) {
	return func(line *folder.Line) {
		if line.Step != nil && line.Step.N == n {
			spoil(line.Step)
		}
	}
}

func TestOneBitIsADifferenceUnlessTheProcessorDiffers(t *testing.T) {
	f, m := reflown(t, atStep(300, func(s *folder.Step) {
		east := &s.Output.Setpoint.VelocityNED[1]
		*east = folder.Number(math.Nextafter(float64(*east), 9))
	}))
	got := mustRun(t, f, m, Options{})
	if got.OpenLoop || got.Differing != 1 || got.First.Step != 300 || len(got.First.Fields) != 1 ||
		got.First.Fields[0].Key != "output.setpoint.velocity_ned[1]" || got.First.Fields[0].Recorded == got.First.Fields[0].Replayed {
		t.Errorf("got %+v, first %+v", got, got.First)
	}
	f.Header.Arithmetic = "another"
	if got := mustRun(t, f, m, Options{}); got.First != nil || got.Tolerance != Tolerance {
		t.Errorf("from another processor: %+v, first %+v", got, got.First)
	}
}

func TestTheToleranceHidesNothingElse(t *testing.T) {
	f, m := reflown(t, atStep(300, func(s *folder.Step) {
		s.Output.State, s.Output.Events = "braking", []folder.Event{{Text: "invented"}}
		s.Output.Beacons[2].BearingNED[0] += 3 * Tolerance
		s.Output.Sum[0], s.Output.Sum[1] = folder.Number(math.NaN()), folder.Number(math.Inf(1))
	}))
	f.Header.Arithmetic = "another"
	keys := transcribe.Each(mustRun(t, f, m, Options{}).First.Fields, func(f Field) string { return f.Key })
	got := strings.Join(keys, " ")
	if got != "output.state output.beacons[2].bearing_ned[0] output.sum[0] output.sum[1] output.events" {
		t.Errorf("the differences are %s", got)
	}
}

func TestAGapIsNamedAsTheCause(t *testing.T) {
	f, m := reflown(t, func(line *folder.Line) {
		if line.Step != nil && line.Step.N >= 250 && line.Step.N < 270 {
			line.Step = nil
		}
	})
	got := mustRun(t, f, m, Options{})
	words := strings.Join(append(got.Describe(f.Header, m.Law.Name, true), got.Flaws...), "\n")
	if got.First == nil || got.First.Step != 270 || !strings.Contains(words, "lacks 20 earlier steps") || !strings.Contains(words, "lacks 20 of the") {
		t.Error(words)
	}
}

func TestALongerDelayMovesTheExposures(t *testing.T) {
	f, m := open(t, flights.Version1(t))
	m.Camera.Delay += 25 * time.Millisecond
	frames := 0
	got := mustRun(t, f, m, Options{Each: func(s folder.Step) error {
		if frame := s.Input.Frame; frame != nil {
			if frames++; frame.Arrival-frame.Exposure != m.Camera.Delay {
				return errors.New("the exposure stayed where it was")
			}
		}
		return nil
	}})
	if !got.OpenLoop || frames == 0 {
		t.Errorf("%d frames, %+v", frames, got)
	}
}

func TestFramesThatTheVideoLacksKeepTheirSightings(t *testing.T) {
	dir := flights.Copy(t)
	if err := os.Truncate(filepath.Join(dir, folder.VideoFile), 200_000); err != nil {
		t.Fatal(err)
	}
	f, m := open(t, dir)
	calls, blind, seeing := 0, 0, 0
	got := mustRun(t, f, m, Options{
		Detect: func(int, []byte, []bearings.Sighting) ([]bearings.Sighting, error) {
			if calls++; calls == 2 {
				return nil, ErrPicture
			}
			return nil, nil
		},
		Each: func(s folder.Step) error {
			if frame := s.Input.Frame; frame != nil && len(frame.Sightings) == 0 {
				blind++
			} else if frame != nil {
				seeing++
			}
			return nil
		},
	})
	v := got.Video
	if !got.OpenLoop || v.Frames != calls-1 || v.Frames != blind || v.Absent != seeing || blind < 10 || seeing < 10 {
		t.Errorf("%d calls, %d frames with no markers and %d with: %+v", calls, blind, seeing, v)
	}
}

func TestAnEditedMissionIsUsedAndACutOneIsNot(t *testing.T) {
	dir := flights.Copy(t)
	f, _ := open(t, dir)
	written := f.Header.Copies[folder.MissionFile]
	choose := func(text string) (changed bool, warnings string) {
		if err := os.WriteFile(filepath.Join(dir, folder.MissionFile), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		m, said, err := Choose(f, "")
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		return Changed(f, m), strings.Join(said, "\n")
	}
	for length := range len(written) {
		if changed, warnings := choose(written[:length]); changed || !strings.Contains(warnings, "cut short") {
			t.Fatalf("cut to %d bytes: changed %v, %q", length, changed, warnings)
		}
	}
	if changed, warnings := choose("\ufeff" + strings.ReplaceAll(written, "\n", "\r\n")); changed || warnings != "" {
		t.Errorf("saved on Windows: changed %v, %q", changed, warnings)
	}
	if changed, _ := choose("# windy\n" + written); changed {
		t.Error("a comment changed the mission, so version 1's mission.yaml no longer reads as it was flown")
	}
	changed, warnings := choose(strings.Replace(written, "weight: 1.2", "weight: 2", 1))
	if !changed || !strings.Contains(warnings, "edited") {
		t.Errorf("with another weight: changed %v, %q", changed, warnings)
	}
}

func FuzzReplay(f *testing.F) {
	f.Add(flights.Seed(f))
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, steps []byte) {
		if err := os.WriteFile(filepath.Join(dir, folder.StepsFile), steps, 0o644); err != nil {
			t.Fatal(err)
		}
		flight, err := folder.Open(dir)
		if err != nil {
			return
		}
		m, err := Flown(flight)
		if err != nil {
			return
		}
		flight.Header.DryRun = true // so that the law runs within a few steps
		got, _ := Run(t.Context(), flight, m, Options{})
		if (got.First == nil) != (got.Differing == 0) || len(got.Describe(flight.Header, m.Law.Name, true)) == 0 {
			t.Fatalf("got %+v", got)
		}
	})
}
