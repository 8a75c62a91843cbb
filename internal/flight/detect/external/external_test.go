package external

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/vision"
)

var (
	camera = mission.Camera{Width: 640, Height: 480, FPS: 25}
	size   = image.Pt(640, 480)
)

const good = `{"t": 0.04, "file": "x", "markers": [{"id": 3.0, "center": [412.5, 300.1], "confidence": 0.9}, ` +
	`{"id": 4, "corners": [[1, 2], [3, 2], [3, 4], [-1, 4]]}]}`

func TestALineGivesCentresAndCorners(t *testing.T) {
	centre := r2.Vec{X: 412.5, Y: 300.1}
	want := []bearings.Sighting{
		{ID: 3, Corners: [4]r2.Vec{centre, centre, centre, centre}},
		{ID: 4, Corners: [4]r2.Vec{{X: 1, Y: 2}, {X: 3, Y: 2}, {X: 3, Y: 4}, {X: -1, Y: 4}}},
	}
	if got, err := parseLine([]byte(good), size); err != nil || *got.t != 0.04 || !slices.Equal(got.sightings, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

var badLines = map[string]string{
	`0: 480x640 2 persons, 9.1ms`: "no JSON object",
	`[1, 2]`:                      "no JSON object",
	`{"markers": [{"id": 1, "center": [NaN, 2]}]}`: "no JSON object",
	`{"t": 1}`:                                             `no "markers"`,
	`{"t": "1", "markers": []}`:                            "misplaced string",
	`{"t": -1, "markers": []}`:                             "t is -1",
	`{"markers": [{"center": [1, 2]}]}`:                    `needs an "id"`,
	`{"markers": [{"id": 1.5, "center": [1, 2]}]}`:         `needs an "id"`,
	`{"markers": [{"id": 1}]}`:                             `marker 1: give "center"`,
	`{"markers": [{"id": 1, "corners": [[1, 2]]}]}`:        `four "corners"`,
	`{"markers": [{"id": 1, "center": [1, null]}]}`:        "two numbers",
	`{"markers": [{"id": 1, "center": [1, 2, 30]}]}`:       "two numbers",
	`{"markers": [{"id": 1, "center": [1200, 20]}]}`:       "outside the 640x480 image",
	`{"markers": [` + strings.Repeat("{},", 1024) + `{}]}`: "limit of 1024",
}

func TestBadLinesSayWhy(t *testing.T) {
	for text, want := range badLines {
		if _, err := parseLine([]byte(text), size); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80s gave %v; want %s", text, err, want)
		}
	}
}

func fileOf(t testing.TB, text string) string {
	path := filepath.Join(t.TempDir(), "d.jsonl")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func readAll(t testing.TB, open func(string, mission.Camera) (*Source, error), text string) ([]vision.Frame, *Source) {
	s, err := open(fileOf(t, text), camera)
	var frames []vision.Frame
	for err == nil {
		var f vision.Frame
		if f, err = s.Next(t.Context()); err == nil {
			frames = append(frames, f)
		}
	}
	if !errors.Is(err, io.EOF) || s.Close() != nil {
		t.Fatal(err)
	}
	return frames, s
}

func at(t float64) string { return fmt.Sprintf(`{"t": %.4f, "markers": []}`+"\n", t) }

func TestARecordingLosesOnlyItsBadLines(t *testing.T) {
	text := at(0) + "\n" + at(0.1) + "oops\n" + at(900) + at(0.2) + at(0.05) + strings.Repeat("x", 3*maxLineBytes) + "\n" +
		`{"frame": 10, "markers": []}` + "\n" + strings.TrimSpace(at(0.5))
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	for _, saved := range []string{text, "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"), wide} {
		frames, s := readAll(t, OpenRecording, saved)
		var got []string
		for _, f := range frames {
			got = append(got, fmt.Sprint(f.Index, "@", f.Time))
		}
		if want := "0@0s 1@100ms 4@200ms 10@400ms 8@500ms"; strings.Join(got, " ") != want {
			t.Errorf("got %v, want %s", got, want)
		}
		warnings := s.Warnings()
		if s.BadLines() != 4 || len(warnings) != 3 || !strings.Contains(warnings[1], "d.jsonl:5: skipped (bad lines: 2)") {
			t.Errorf("%d bad lines, and the warnings %q", s.BadLines(), warnings)
		}
	}
}

func TestAFileIsPlayedAtItsOwnPace(t *testing.T) {
	frames, _ := readAll(t, OpenLive, at(70)+at(70.05)+at(70.3))
	last := frames[len(frames)-1]
	if apart := last.Captured.Sub(frames[0].Captured); apart < 250*time.Millisecond || last.Arrived.Before(last.Captured) {
		t.Errorf("the frames came %v apart: %+v", apart, last)
	}
}

func TestALivePipe(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	if err := unix.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	s, err := OpenLive(path, camera)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = s.Close() }()
	brief, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if _, err := s.Next(brief); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("silence gave %v", err)
	}
	pipe, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		t.Fatal(err)
	}
	captured := time.Now().Add(-50 * time.Millisecond)
	_, _ = fmt.Fprint(pipe, at(float64(time.Now().Unix())), at(Monotonic(captured)))
	f, err := s.Next(t.Context())
	if err != nil || f.Captured.Sub(captured).Abs() > 20*time.Millisecond {
		t.Errorf("the frame was captured at %v, not %v: %v", f.Captured, captured, err)
	}
	if notices := s.Notices(); len(notices) != 1 || !strings.Contains(notices[0].Text, "CLOCK_MONOTONIC") {
		t.Errorf("a stamp on the wall clock gave %v", notices)
	}

	// Of a backlog only the newest is left, once the bad line after it shows that all has been read.
	for id := range 50 {
		_, _ = fmt.Fprintf(pipe, `{"markers": [{"id": %d, "center": [1, 2]}]}`+"\n", id)
	}
	_, _ = fmt.Fprintln(pipe, "the end")
	for _ = pipe.Close(); s.BadLines() < 2; {
		time.Sleep(time.Millisecond)
	}
	f, err = s.Next(t.Context())
	if seen, _ := s.Detector().Detect(f.Gray, nil); err != nil || seen[0].ID != 49 || !f.Captured.Equal(f.Arrived) {
		t.Errorf("got %v, %v", seen, err)
	}
	if _, err := s.Next(t.Context()); err == nil || errors.Is(err, io.EOF) {
		t.Errorf("a closed pipe gave %v", err)
	}
}

func FuzzRecording(f *testing.F) {
	for text := range badLines {
		f.Add(good + "\n" + text[:min(len(text), 100)] + "\n" + at(1))
	}
	f.Fuzz(func(t *testing.T, text string) {
		frames := recording{reader: newReader(strings.NewReader(text), size, new(tally)), fps: 30, last: -1}
		for last := time.Duration(-1); ; {
			got, err := frames.next()
			if err != nil {
				return
			}
			if got.at <= last || len(got.sightings) > maxMarkers {
				t.Fatalf("%+v came after %v", got, last)
			}
			last = got.at
		}
	})
}
