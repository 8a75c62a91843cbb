package test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/base/matroska"
	"github.com/weber/weber/internal/base/wire"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/sim/render"
	"github.com/weber/weber/vision"
)

var (
	footagePinhole = calib.Lens{Model: calib.PlumbBob, Width: 640, Height: 480, Fx: 480, Fy: 479, Cx: 322, Cy: 237,
		Distortion: []float64{-0.2, 0.05, 0.0007, -0.0004, 0}}
	footageFisheye = calib.Lens{Model: calib.Equidistant, Width: 640, Height: 480, Fx: 250, Fy: 251, Cx: 318, Cy: 243,
		Distortion: []float64{-0.03, 0.006, -0.001, 0}}
)

// footage is a rendered flight over three beacons, with its mission, as another person might bring it.
type footage struct {
	lens calib.Lens
	// mount is in the mission file's words.
	mount   string
	markers []render.Marker
	pose    func(boot time.Duration) render.Pose
	start   time.Duration
	// times are the frames', on the video's clock.
	times []time.Duration
}

// unevenTimes come at 25 frames a second and then at 12.5, with one pause.
func unevenTimes(length time.Duration) (times []time.Duration) {
	for at := time.Duration(0); at < length; at += 40 * time.Millisecond {
		if step := at / (40 * time.Millisecond); (step < 20 || step > 30) && (at < length/2 || step%2 == 0) {
			times = append(times, at)
		}
	}
	return times
}

func markersAt(size float64, eyeNED *r3.Vec, places ...r3.Vec) (markers []render.Marker) {
	for i, place := range places {
		m := render.Marker{ID: i + 1, CentreNED: place, Size: size, MarkerToNED: render.Flat(float64(i))}
		if eyeNED != nil {
			m.MarkerToNED = render.Facing(place, *eyeNED)
		}
		markers = append(markers, m)
	}
	return markers
}

// rockingPose rocks unevenly, and drifts, 4 m up.
func rockingPose(boot time.Duration) render.Pose {
	t := boot.Seconds()
	tilt := r3.Vec{X: 0.06*math.Sin(3.1*t) + 0.03*math.Sin(7.3*t), Y: 0.06*math.Sin(2.3*t+1) + 0.03*math.Sin(5.9*t), Z: 0.1 * math.Sin(0.7*t)}
	return render.Pose{
		PositionNED: r3.Vec{X: 0.3 * math.Sin(0.5*t), Y: 0.2 * math.Cos(0.4*t), Z: -4},
		BodyToNED:   r3.NewRotation(r3.Norm(tilt), r3.Add(tilt, r3.Vec{Z: 1e-12})),
	}
}

// sighting names one row of a bearings table.
type sighting struct{ frame, id int }

func writeFootageFile(t testing.TB, dir, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// write returns the mission's and the video's paths, and the true bearings of the markers that are well in view.
func (f footage) write(t testing.TB) (missionPath, video string, truth map[sighting]r3.Vec) {
	t.Helper()
	dir := t.TempDir()
	writeFootageFile(t, dir, "camera.yaml", f.lens.ROS())
	missionPath = writeFootageFile(t, dir, "mission.yaml", fmt.Appendf(nil, `camera: {calibration: camera.yaml, mount: %s, delay: 0.08}
marker: {dictionary: 4x4_50, size: %v}
beacons: [{id: 1}, {id: 2}, {id: 3}]
`, f.mount, f.markers[0].Size))
	m, err := missionfile.Load(missionPath)
	if err != nil {
		t.Fatal(err)
	}
	camera, err := render.New(f.lens, m.Camera.Mount, m.Marker.Dictionary, 1, render.Typical())
	if err != nil {
		t.Fatal(err)
	}
	muxer, clusters, truth := matroska.Muxer{Width: f.lens.Width, Height: f.lens.Height, Interval: 40 * time.Millisecond}, []byte{}, map[sighting]r3.Vec{}
	for i, at := range f.times {
		pose := f.pose(f.start + at)
		jpeg, err := vision.EncodeJPEG(camera.Render(pose, f.markers), 85)
		if err != nil {
			t.Fatal(err)
		}
		cluster := matroska.Cluster(at, jpeg)
		muxer.Added(at, len(cluster))
		clusters = append(clusters, cluster...)
		for _, marker := range f.markers {
			sheet := marker
			sheet.Size *= 1.5
			if _, visible := camera.Corners(pose, sheet); visible {
				eye := r3.Add(pose.PositionNED, pose.BodyToNED.Rotate(m.Camera.Mount.Offset))
				truth[sighting{i, marker.ID}] = r3.Unit(r3.Sub(marker.CentreNED, eye))
			}
		}
	}
	index := muxer.Index()
	return missionPath, writeFootageFile(t, dir, "video.mkv", slices.Concat(muxer.Header(), clusters, index)), truth
}

// telemetryOf is a PX4's telemetry log of the poses, at 50 Hz.
func telemetryOf(pose func(time.Duration) render.Pose, from, to time.Duration) (log []byte) {
	encoder := wire.Encoder{System: 1, Component: 1}
	const stamp = "\x00\x06\x0a\x24\x18\x1e\x40\x00" // the ground station's time
	add := func(m message.Message) {
		log = encoder.Append(append(log, stamp...), m)
	}
	add(&common.MessageHeartbeat{Type: common.MAV_TYPE_QUADROTOR, Autopilot: common.MAV_AUTOPILOT_PX4, BaseMode: common.MAV_MODE_FLAG_SAFETY_ARMED})
	for boot := from; boot <= to; boot += 20 * time.Millisecond {
		p, ms := pose(boot), uint32(boot.Milliseconds())
		q := quat.Number(p.BodyToNED)
		add(&common.MessageAttitudeQuaternion{TimeBootMs: ms, Q1: float32(q.Real), Q2: float32(q.Imag), Q3: float32(q.Jmag), Q4: float32(q.Kmag)})
		add(&common.MessageLocalPositionNed{TimeBootMs: ms, X: float32(p.PositionNED.X), Y: float32(p.PositionNED.Y), Z: float32(p.PositionNED.Z)})
	}
	return log
}

// readNamedCells reads a CSV file, each row under its heading's names.
func readNamedCells(t testing.TB, path string) (rows []map[string]string) {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	cells, err := csv.NewReader(file).ReadAll()
	if err != nil || len(cells) == 0 {
		t.Fatalf("%s has %d rows: %v", path, len(cells), err)
	}
	for _, line := range cells[1:] {
		row := map[string]string{}
		for i, name := range cells[0] {
			row[name] = line[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func cellNumber(t testing.TB, row map[string]string, name string) float64 {
	t.Helper()
	value, err := strconv.ParseFloat(row[name], 64)
	if err != nil {
		t.Fatalf("column %s: %v", name, err)
	}
	return value
}

func readBearingTable(t testing.TB, path string) map[sighting]r3.Vec {
	t.Helper()
	table := map[sighting]r3.Vec{}
	for _, row := range readNamedCells(t, path) {
		key := sighting{int(cellNumber(t, row, "frame")), int(cellNumber(t, row, "id"))}
		table[key] = r3.Vec{X: cellNumber(t, row, "north"), Y: cellNumber(t, row, "east"), Z: cellNumber(t, row, "down")}
	}
	return table
}

// checkBearingTable wants 99% of the true sightings, within that many degrees RMS.
func checkBearingTable(t testing.TB, got, truth map[sighting]r3.Vec, degrees float64) {
	t.Helper()
	var sum, count float64
	for key, want := range truth {
		if bearing, ok := got[key]; ok {
			sum, count = sum+r3.Norm2(r3.Sub(bearing, want)), count+1
		}
	}
	rms := math.Sqrt(sum/count) * 180 / math.Pi
	t.Logf("%.4f° RMS over %v of %d sightings", rms, count, len(truth))
	if !(rms <= degrees) || count < 0.99*float64(len(truth)) {
		t.Errorf("want 99%% of the sightings, within %v° RMS", degrees)
	}
}
