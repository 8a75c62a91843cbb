package test

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/record/logsummary"
	"github.com/weber/weber/internal/testenv"
	"github.com/weber/weber/recordings"
	"github.com/weber/weber/vision"
)

// writeBag has the rosbags library write a bag. An attitude is a time and a quaternion, and a frame a time and a JPEG.
func writeBag(t *testing.T, lens calib.Lens, attitudes, frames [][]any) string {
	python := cmp.Or(os.Getenv("WEBER_PYTHON"), "python3")
	if exec.Command(python, "-c", "import rosbags.rosbag2").Run() != nil {
		t.Skip("this needs a Python with rosbags 0.11 or later, as python3 or in WEBER_PYTHON")
	}
	flight, err := json.Marshal(map[string]any{"attitudes": attitudes, "frames": frames, "lens": map[string]any{
		"width": lens.Width, "height": lens.Height, "d": lens.Distortion,
		"k": []float64{lens.Fx, 0, lens.Cx, 0, lens.Fy, lens.Cy, 0, 0, 1},
	}})
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	bag := filepath.Join(dir, "bag")
	write := exec.Command(python, "testdata/write_bag.py", bag, writeFootageFile(t, dir, "flight.json", flight))
	if out, err := write.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return bag
}

func hexagonBag(t *testing.T, file func(string) string) string {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	dir := t.TempDir()
	var attitudes, frames [][]any
	_, err := logsummary.Read(t.Context(), file("flight.tlog"), 0, func(s recordings.Sample) error {
		q := s.BodyToNED
		attitudes = append(attitudes, []any{s.Boot.Seconds(), q.Real, q.Imag, q.Jmag, q.Kmag})
		return nil
	})
	must(err)
	video, err := vision.Open(file("video.mp4"), vision.SourceOptions{})
	must(err)
	defer func() { must(video.Close()) }()
	for frame, err := video.Next(t.Context()); !errors.Is(err, io.EOF); frame, err = video.Next(t.Context()) {
		must(err)
		jpeg, err := vision.EncodeJPEG(frame.Gray, 90)
		must(err)
		path := writeFootageFile(t, dir, fmt.Sprint(frame.Index), jpeg)
		frames = append(frames, []any{28.4 + frame.Time.Seconds(), path})
	}
	l, _, err := calib.Load(file("camera.yaml"), calib.LoadOptions{})
	must(err)
	return writeBag(t, l, attitudes, frames)
}

func TestTheHexagonAsABag(t *testing.T) {
	testenv.Long(t)
	file := func(name string) string { return testenv.Shared(t, "flights", "hexagon", name) }
	bag, truth := hexagonBag(t, file), readBearingTable(t, file("truth.csv"))
	text, err := os.ReadFile(file("mission.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	uncalibrated := strings.Replace(string(text), "  calibration: camera.yaml\n", "", 1)
	mission := writeFootageFile(t, t.TempDir(), "mission.yaml", []byte(uncalibrated))
	checkBearingTable(t, replayWithLog(t, mission, bag, "").bearings, truth, 0.03)
	checkBearingTable(t, replayWithLog(t, mission, bag, file("flight.tlog")).bearings, truth, 0.03)

	turned := strings.Replace(uncalibrated, "top: forward", "top: right", 1)
	mission = writeFootageFile(t, t.TempDir(), "turned.yaml", []byte(turned))
	var mount struct {
		Change float64 `json:"change_deg"`
		Start  float64 `json:"video_start_s"`
	}
	got := mustRun(t, "calib", "mount", mission, "--video", bag, "--json")
	decodeCalib(t, got.stdout, &mount)
	const start = 1_750_000_000 + 28.4 // write_bag.py's epoch, and the first frame
	if math.Abs(mount.Change-90) > 0.3 || math.Abs(mount.Start-start) > 0.005 {
		t.Errorf("a mount that is 90° out, in a bag that starts at %.1f s, gave %+v", start, got)
	}
}

func TestCalibIntrinsicsOfABag(t *testing.T) {
	dir := testenv.Shared(t, "real", "calibration", "sets", "chessboard_pinhole")
	photos, _ := filepath.Glob(filepath.Join(dir, "*.jpg"))
	var frames [][]any
	for i, path := range photos {
		frames = append(frames, []any{i, path})
	}
	// A camera that has yet to be calibrated publishes a CameraInfo of zeros.
	bag := writeBag(t, calib.Lens{Distortion: []float64{}}, [][]any{}, frames)
	var lenses [2]calib.Lens
	for i, source := range []string{dir, bag} {
		out := filepath.Join(t.TempDir(), "camera.yaml")
		mustRun(t, "calib", "intrinsics", source, "--board", "chessboard:9x6", "--square", "0.025", "--out", out)
		var err error
		if lenses[i], _, err = calib.Load(out, calib.LoadOptions{}); err != nil {
			t.Fatal(err)
		}
	}
	// A bag is a video, whose similar views are passed over, so the fits differ a little.
	if math.Abs(lenses[0].Fx-lenses[1].Fx) > 1 || math.Abs(lenses[0].Cy-lenses[1].Cy) > 1 {
		t.Errorf("the photos give %+v, and the bag %+v", lenses[0], lenses[1])
	}
}

func TestEachCommandReadsABag(t *testing.T) {
	bag := filepath.Join(testenv.Root(t), "internal", "base", "rosbag", "testdata", "small.mcap")
	still := filepath.Join(testenv.Root(t), "examples", "scenarios", "still.yaml")
	old := writeFootageFile(t, t.TempDir(), "old.bag", []byte("#ROSBAG V2.0\n"))
	for _, c := range []struct {
		args []string
		code int
		want string
	}{
		{[]string{"log", bag}, 0, "1 samples of /mavros/imu/data"},
		{[]string{"log", bag, "--topic", "/zed/imu/data"}, 0, "1 samples of /zed/imu/data"},
		{[]string{"log", bag, "--topic", "/mavros/imu/data_raw"}, 2, "whose messages have an orientation"},
		{[]string{"detect", bag, "--dictionary", "4x4_50"}, 0, "frame 6: no markers"},
		{[]string{"detect", bag, "--dictionary", "4x4_50", "--topic", "/depth/image_rect"}, 2, `"32fc1" is not read`},
		{[]string{"calib", "show", bag}, 0, "500"},
		{[]string{"calib", "show", bag, "--topic", "/depth/camera_info"}, 0, "400"},
		{[]string{"replay", bag}, 2, "name a mission first"},
		{[]string{"replay", still, "--video", old}, 2, "rosbags-convert"},
		{[]string{"replay", still, "--video", still, "--topic", "/a"}, 2, "--topic goes with a ROS 2 bag"},
		{[]string{"log", old}, 2, "is a ROS 1 bag"},
		{[]string{"calib", "show", old}, 2, "is a ROS 1 bag"},
	} {
		if got := run(t, c.args...); got.code != c.code || !strings.Contains(got.stdout+got.stderr, c.want) {
			t.Errorf("%q gave %+v", c.args, got)
		}
	}
}
