package missionfile

import (
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/examples"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
)

// least is the shortest mission; a case's own lines follow it, from line 3.
const least = "camera: {calibration: camera.yaml}\nbeacons: [1, 2, 3]\n"

const full = `name: Boat
camera:
  source: /dev/video2
  calibration: camera.yaml
  mount: {facing: forward, top: up, pitch: -30 deg, offset: [0.1, 0, 0.05]}
  size: 640x360
  fps: 25
  delay: 0.083
marker: {dictionary: 5x5_100, size: 0.25}
beacons:
  - {id: 7, weight: 1.5}
  - {id: 0}
  - id: 99
    weight: 0.5
law: {name: adaptive-sliding, k: 0.4, k_beta: 0.2}
geometry: slant
ground: sloped
height: 6.5
vision_aiding: true
vehicle: {velocity_lag: 0.5, tilt_lag: 0.1}
limits: {speed: 2, acceleration: 1.5, climb: 0.5, floor: 3, ceiling: 9, distance: 40, keep_out: 2}
failsafe: land
link: {endpoint: "/dev/ttyAMA0,921600", system: 3, signing_key: key.txt}
recording: {enabled: false, folder: logs, reserve_mb: 64}
`

// folder returns one that holds the examples' calibration, a signing key and an empty file.
func folder(t testing.TB) string {
	t.Helper()
	dir := t.TempDir()
	lens, err := examples.FS.ReadFile("scenarios/camera.yaml")
	if err != nil {
		t.Fatal(err)
	}
	write(t, dir, "camera.yaml", string(lens))
	write(t, dir, "key.txt", "a long passphrase\n")
	write(t, dir, "empty.txt", "")
	return dir
}

func write(t testing.TB, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func mustLoad(t testing.TB, dir, text string) mission.Mission {
	t.Helper()
	m, err := Load(write(t, dir, "mission.yaml", text))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestEveryKeyIsRead(t *testing.T) {
	dir := folder(t)
	got := mustLoad(t, dir, full)
	axis := got.Camera.Mount.CameraToBody.Rotate(r3.Vec{Z: 1})
	if want := (r3.Vec{X: math.Sqrt(3) / 2, Z: 0.5}); r3.Norm(r3.Sub(axis, want)) > 1e-12 {
		t.Errorf("the lens looks along %v, want %v", axis, want)
	}
	if got.Camera.Lens.Fx != 702.5 || got.Camera.Mount.Offset != (r3.Vec{X: 0.1, Z: 0.05}) {
		t.Errorf("camera = %+v", got.Camera)
	}
	want := mission.Mission{
		Path: filepath.Join(dir, "mission.yaml"), Name: "Boat",
		Camera: mission.Camera{
			Source: "/dev/video2", Calibration: filepath.Join(dir, "camera.yaml"), Lens: got.Camera.Lens, Mount: got.Camera.Mount,
			Width: 640, Height: 360, FPS: 25, Delay: 83 * time.Millisecond,
		},
		Marker:   mission.Marker{Dictionary: "DICT_5X5_100", Size: 0.25},
		Beacons:  []mission.Beacon{{ID: 7, Weight: 1.5}, {ID: 0, Weight: 1}, {ID: 99, Weight: 0.5}},
		Law:      mission.Law{Name: guidance.AdaptiveSliding, Gains: guidance.Gains{"k": 0.4, "k_beta": 0.2}},
		Geometry: guidance.Slant, Ground: "sloped", Height: 6.5, VisionAiding: true,
		Vehicle:   mission.Vehicle{VelocityLag: 500 * time.Millisecond, TiltLag: 100 * time.Millisecond},
		Limits:    mission.Limits{Speed: 2, Acceleration: 1.5, Climb: 0.5, Floor: 3, Ceiling: 9, Distance: 40, KeepOut: 2},
		Failsafe:  autopilot.ModeLand,
		Link:      mission.Link{Endpoint: "/dev/ttyAMA0,921600", System: 3, SigningKey: filepath.Join(dir, "key.txt")},
		Recording: mission.Recording{Enabled: false, Folder: filepath.Join(dir, "logs"), ReserveBytes: 64 << 20},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestOtherSpellingsReadLikeCleanOnes(t *testing.T) {
	dir := folder(t)
	want := mustLoad(t, dir, full)
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy) string {
		text, err := unicode.UTF16(order, bom).NewEncoder().String(strings.ReplaceAll(full, "\n", "\r\n"))
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	// Names of files and the mission's own name keep their case.
	upper := strings.NewReplacer("BOAT", "Boat", "/DEV/VIDEO2", "/dev/video2", "CAMERA.YAML", "camera.yaml",
		"/DEV/TTYAMA0", "/dev/ttyAMA0", "KEY.TXT", "key.txt", "LOGS", "logs").Replace(strings.ToUpper(full))
	for name, text := range map[string]string{
		"BOM":                "\ufeff" + full,
		"CRLF":               strings.ReplaceAll(full, "\n", "\r\n"),
		"CR":                 strings.ReplaceAll(full, "\n", "\r"),
		"UTF-16LE":           utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":           utf16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16 without BOM": utf16(unicode.LittleEndian, unicode.IgnoreBOM),
		"Windows-1252":       "# H\xf6he\n" + strings.Replace(full, " deg", "\xb0", 1),
		"upper case":         upper,
		"hyphens":            strings.NewReplacer("keep_out", "keep-out", "adaptive-sliding", "Adaptive_Sliding").Replace(full),
		"no-break spaces":    strings.ReplaceAll(full, " ", "\u00a0"),
		"document marks":     "---\n" + full + "...\n",
		"quoted and worded":  strings.NewReplacer("6.5", `"6.5"`, "true", "Yes", "false", "off", "640x360", "[640, 360]").Replace(full),
		"merged keys":        strings.NewReplacer("- {id: 7,", "- &a {id: 7,", "{id: 0}", "{<<: *a, id: 0, weight: 1}").Replace(full),
	} {
		if got := mustLoad(t, dir, text); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestPathFromHome(t *testing.T) {
	home := folder(t)
	t.Setenv("HOME", home)
	m := mustLoad(t, t.TempDir(), strings.Replace(least, "camera.yaml", "~/camera.yaml", 1))
	if m.Camera.Calibration != filepath.Join(home, "camera.yaml") {
		t.Errorf("calibration = %s", m.Camera.Calibration)
	}
}

func TestExamplesLoad(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, examples.FS); err != nil {
		t.Fatal(err)
	}
	names, _ := fs.Glob(examples.FS, "*/*.yaml")
	loaded := 0
	for _, name := range names {
		if filepath.Base(name) == "camera.yaml" {
			continue
		}
		s, err := LoadScenario(filepath.Join(dir, name))
		if err != nil || len(s.World.Beacons) != len(s.Mission.Beacons) {
			t.Errorf("%s: %v", name, err)
		}
		loaded++
	}
	if loaded < 14 {
		t.Errorf("only %d examples were found", loaded)
	}
}

func TestWorldIsRead(t *testing.T) {
	s, err := LoadScenario(write(t, t.TempDir(), "s.yaml", `beacons:
  - {id: 1, position: [1, 2], hidden: [[3, 4], [5, 6]]}
  - {id: 2, position: [3,4], hidden: [7, 8], bearing_error: {amplitude: 0.1, frequency: 2}}
  - {id: 3, position: [0, 0, -1]}
agent: {model: ideal, position: [5, 6]}
beacon_velocity: [0.5, {constant: 1, amplitude: 2, frequency: 3}]
`))
	if err != nil {
		t.Fatal(err)
	}
	w := s.World
	want := []scenario.WorldBeacon{
		{PositionNED: r3.Vec{X: 1, Y: 2}, Hidden: [][2]float64{{3, 4}, {5, 6}}},
		{PositionNED: r3.Vec{X: 3, Y: 4}, Hidden: [][2]float64{{7, 8}}, BearingError: scenario.Signal{Constant: 0, Amplitude: 0.1, Frequency: 2}},
		{PositionNED: r3.Vec{Z: -1}},
	}
	if !reflect.DeepEqual(w.Beacons, want) || w.Dimensions != 3 || !math.IsInf(w.GPSLost, 1) || w.BeaconVelocity != [3]scenario.Signal{{Constant: 0.5, Amplitude: 0, Frequency: 0}, {Constant: 1, Amplitude: 2, Frequency: 3}} {
		t.Errorf("world = %+v", w)
	}
	const at, dt = 1.3, 1e-6
	signal := w.BeaconVelocity[1]
	slope := (signal.Integral(at+dt) - signal.Integral(at-dt)) / (2 * dt)
	if math.Abs(slope-signal.At(at)) > 1e-6 || signal.Integral(0) != 0 {
		t.Errorf("the integral's slope is %v, and the signal %v", slope, signal.At(at))
	}
}
