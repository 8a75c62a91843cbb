package test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/flight/detect/external"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/vehicle"
	"github.com/weber/weber/internal/testenv"
	"github.com/weber/weber/internal/testenv/livetest"
)

func hexagonFile(t testing.TB, name string) string {
	return testenv.Shared(t, "flights", "hexagon", name)
}

func detectionLine(t float64, markers []string) string {
	return fmt.Sprintf(`{"t": %.4f, "markers": [%s]}`+"\n", t, strings.Join(markers, ", "))
}

// hexagonDetections is the hexagon flight's true pixels, as a user's detector would write them.
func hexagonDetections(t testing.TB) (lines []byte) {
	const start = 28.4
	rows := readNamedCells(t, hexagonFile(t, "truth.csv"))
	var markers []string
	for i, row := range rows {
		markers = append(markers, fmt.Sprintf(`{"id": %s, "center": [%s, %s]}`, row["id"], row["u"], row["v"]))
		if i == len(rows)-1 || rows[i+1]["frame"] != row["frame"] {
			line := detectionLine(cellNumber(t, row, "t")-start, markers)
			lines, markers = fmt.Appendf(lines, `{"frame": %s, %s`, row["frame"], line[1:]), nil
		}
	}
	return lines
}

func TestTruePixelsComeBackAsTheTrueBearings(t *testing.T) {
	dir := t.TempDir()
	lines := writeFootageFile(t, dir, "d.jsonl", append([]byte("loading the model\n"), hexagonDetections(t)...))
	camera, _ := json.Marshal(hexagonFile(t, "camera.yaml"))
	mission := writeFootageFile(t, dir, "m.yaml",
		fmt.Appendf(nil, "camera: {calibration: %s}\nbeacons: [1, 2, 3, 4, 5, 6]\nlaw: {input: bearings}\n", camera))
	out, kept := filepath.Join(dir, "bearings.csv"), filepath.Join(dir, "flight")
	replay := []string{"replay", mission, "--detections", lines, "--log", hexagonFile(t, "flight.tlog"), "--json"}
	got := mustRun(t, append(replay, "--video-start", "28.4", "--bearings", out, "--record", kept)...)
	var result struct {
		Commands   int
		BadLines   int     `json:"bad_lines"`
		VideoStart float64 `json:"video_start"`
	}
	err := json.Unmarshal([]byte(got.stdout), &result)
	if err != nil || result.Commands < 500 || result.BadLines != 1 || !strings.Contains(got.stderr, "d.jsonl:1: skipped") {
		t.Errorf("got %+v, %v", got, err)
	}
	measured, worst := readBearingTable(t, out), 0.0
	for key, want := range readBearingTable(t, hexagonFile(t, "truth.csv")) {
		if key.id <= 6 {
			worst = max(worst, r3.Norm(r3.Sub(measured[key], want))*180/math.Pi)
		}
	}
	if t.Logf("%d bearings, at worst %.4f° off", len(measured), worst); !(worst <= 0.01) {
		t.Error("want all within 0.01°")
	}
	mustRun(t, "replay", kept, "--verify")

	err = json.Unmarshal([]byte(mustRun(t, replay...).stdout), &result)
	if err != nil || math.Abs(result.VideoStart-28.4) > 0.005 {
		t.Errorf("the start is found at %v s: %v", result.VideoStart, err)
	}
}

func TestDetectionsAreRefused(t *testing.T) {
	dir := t.TempDir()
	replay := []string{"replay", hexagonFile(t, "mission.yaml"), "--log", hexagonFile(t, "flight.tlog"), "--detections"}
	lines := writeFootageFile(t, dir, "d.jsonl", []byte("u,v\n1,2\n"))
	for want, more := range map[string][]string{
		"does not exist":   {filepath.Join(dir, "none")},
		"is a folder":      {dir},
		"has no good line": {lines},
		"is also an input": {lines, "--bearings", lines},
	} {
		if got := run(t, append(replay, more...)...); got.code != 2 || !strings.Contains(got.stderr, want) {
			t.Errorf("%q gave %+v; want %q", more, got, want)
		}
	}
}

func TestFlyOnAUsersDetector(t *testing.T) {
	t.Parallel()
	camera, err := sim.NewCamera(sim.NewWorld(livetest.Scenario(t, "px4"), nil))
	if err != nil {
		t.Fatal(err)
	}
	var garbled atomic.Bool
	random := rand.New(rand.NewPCG(1, 2))
	centres := func(a *airfield) []byte {
		if garbled.Load() {
			return []byte("out of memory\n")
		}
		var markers []string
		captured := external.Monotonic(time.Now())
		for _, s := range camera.Sightings(0, a.Truth(), random) {
			c := s.Corners
			markers = append(markers, fmt.Sprintf(`{"id": %d, "center": [%f, %f]}`, s.ID, (c[0].X+c[2].X)/2, (c[0].Y+c[2].Y)/2))
		}
		return []byte(detectionLine(captured, markers))
	}
	a := startAirfieldOn(t, "px4", udpCable(t), centres, []string{"fly", "--detections", "-"})
	a.flyUntil(t, "weber brings the vehicle within 0.15 m", func() bool { return a.Miss() < 0.15 && a.inControl() })
	garbled.Store(true)
	for deadline := time.Now().Add(time.Minute); a.Truth().Mode == vehicle.Guided; time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("weber flies on without its detector\n%s", &a.stderr)
		}
	}
	if err := errors.Join(a.weber.Process.Signal(os.Interrupt), a.weber.Wait()); err != nil {
		t.Fatalf("%v\n%s", err, &a.stderr)
	}
	for _, want := range []string{"no frames are coming", "is no JSON object", "bad lines skipped in all"} {
		if !strings.Contains(a.stderr.String(), want) {
			t.Errorf("weber never said %q\n%s", want, &a.stderr)
		}
	}
	flights, _ := filepath.Glob(filepath.Join(a.folder, "flights", "*"))
	mustRun(t, append([]string{"replay", "--verify"}, flights...)...)
}
