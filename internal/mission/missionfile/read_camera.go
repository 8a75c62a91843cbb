package missionfile

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/base/source"
	"github.com/weber/weber/internal/mission"
)

func readCamera(v value, keys map[string]value) (camera mission.Camera, warnings []string) {
	gimbal := readGimbal(keys["gimbal"])
	camera = mission.Camera{
		Gimbal: gimbal,
		Source: readSource(keys["source"]),
		Mount:  readMountOn(gimbal, keys["mount"], &warnings),
		FPS:    keys["fps"].number(30, 1, 500),
		Delay:  readDelay(keys["delay"], &warnings),
	}
	camera.Width, camera.Height = readSize(keys["size"])
	file := keys["calibration"].keysOr("file", "camera", "model", "distortion")
	options := calib.LoadOptions{Camera: file["camera"].text(""), Model: file["model"].text(""),
		Distortion: file["distortion"].file("")}
	camera.Calibration = file["file"].file("")
	if camera.Calibration == "" || v.doc.err != nil || v.doc.uncalibrated {
		return camera, warnings
	}
	lens, ofLens, err := calib.Load(camera.Calibration, options)
	if camera.Lens = lens; err != nil {
		if errors.Is(err, fs.ErrNotExist) {
			err = fmt.Errorf("%w, or make the file with \"weber calib intrinsics\"", err)
		}
		file["file"].fail("%s.calibration: %w", v.name, err)
	} else if camera.Width != 0 {
		if _, _, err := camera.Lens.ForSize(camera.Width, camera.Height); err != nil {
			keys["size"].fail("%s.size: %w", v.name, err)
		}
	}
	return camera, append(warnings, ofLens...)
}

func readSource(v value) string {
	text := v.text("")
	if text == "" {
		return ""
	}
	spec, err := source.Parse(text)
	if err != nil {
		v.fail("%s: %w", v.name, err)
	} else if spec.Kind == source.Path {
		text = v.file("")
		v.mustExist(text)
	}
	return text
}

var imageSize = regexp.MustCompile(`^([1-9]\d{1,3}) *[xX×] *([1-9]\d{1,3})$`)

func readSize(v value) (width, height int) {
	if v.is(yaml.SequenceNode) {
		if items := v.list(2, 2); items != nil {
			return items[0].whole(0, 10, 9999), items[1].whole(0, 10, 9999)
		}
	} else if match := imageSize.FindStringSubmatch(v.text("")); match != nil {
		width, _ = strconv.Atoi(match[1])
		height, _ = strconv.Atoi(match[2])
	} else if v.given() {
		v.fail("%s is %q; write it as 1280x720", v.name, v.text(""))
	}
	return width, height
}

// readTurn takes a bare number as radians, and says so. It refuses a bare whole number, which is far more likely
// meant as degrees.
func readTurn(v value, warnings *[]string) float64 {
	radians, text := v.angle(), v.text("")
	switch {
	case radians == 0 || !endsInDigit.MatchString(text):
	case integer.MatchString(strings.TrimLeft(text, "+-")):
		v.fail("%s is %v radians; for degrees write \"%v deg\", and for radians \"%[2]v rad\"", v.name, radians,
			radians)
	default:
		*warnings = append(*warnings, v.warning(`%s is read as %v radians, which is %.1f°; `+
			`write "%[2]v rad" if that is meant, or else "%[2]v deg"`, v.name, radians, radians*180/math.Pi))
	}
	return radians
}

var endsInDigit = regexp.MustCompile(`[\d.]$`)

// LeastDelay bounds camera.delay, in seconds. It is negative where a frame's stamp comes before the middle
// of its exposure, as a Raspberry Pi's may, which is never by more than a slow camera's frame.
const LeastDelay = -0.1

// readDelay holds the delay under the age at which guidance refuses a frame, which includes the search for markers.
func readDelay(v value, warnings *[]string) time.Duration {
	const maxFrameAge, search = time.Second, 100 * time.Millisecond
	const fix = `give it in seconds, as "weber calib mount" measures it, or shorten the camera's buffering`
	delay := time.Duration(math.Round(v.number(0, LeastDelay, maxFrameAge.Seconds()) * float64(time.Second)))
	switch {
	case delay >= maxFrameAge && !v.doc.stored:
		v.fail("%s is %v, and a frame of that age is too old to steer by, so guidance could never engage; %s",
			v.name, delay, fix)
	case delay > maxFrameAge-search:
		*warnings = append(*warnings, v.warning("%s is %v, and a frame is refused once it is %v old, so guidance "+
			"may never see the beacons; %s", v.name, delay, maxFrameAge, fix))
	}
	return delay
}

// warning puts the file and the line before a text.
func (v value) warning(format string, args ...any) string {
	return fmt.Sprintf("%s:%d: ", v.doc.path, v.line) + fmt.Sprintf(format, args...)
}

func readMount(v value, usual string, warnings *[]string) calib.Mount {
	keys := v.keysOr("facing", "top", "roll", "pitch", "yaw", "quaternion", "offset")
	directions := []string{"forward", "back", "left", "right", "up", "down"}
	facing, top := choice(keys["facing"], usual, directions...), "up"
	if facing == "down" || facing == "up" {
		top = "forward"
	}
	mount, err := calib.NewMount(facing, choice(keys["top"], top, directions...))
	if err != nil {
		keys["top"].fail("%s: %w", v.name, err)
	}
	if q := keys["quaternion"].numbers(4, 4, 1.01); q != nil {
		if keys["facing"].given() || keys["top"].given() {
			v.fail("%s has a quaternion as well as facing or top; keep one of the two forms", v.name)
		}
		norm := math.Sqrt(q[0]*q[0] + q[1]*q[1] + q[2]*q[2] + q[3]*q[3])
		switch {
		case math.Abs(norm-1) > 0.01:
			keys["quaternion"].fail("%s.quaternion has length %.3g; give a unit quaternion as [w, x, y, z]",
				v.name, norm)
		case math.Abs(norm-1) < 1e-12:
			norm = 1 // A recorded mount must read back bit for bit.
		}
		mount.CameraToBody = r3.Rotation{Real: q[0] / norm, Imag: q[1] / norm, Jmag: q[2] / norm, Kmag: q[3] / norm}
	}
	roll, pitch := readTurn(keys["roll"], warnings), readTurn(keys["pitch"], warnings)
	yaw := readTurn(keys["yaw"], warnings)
	if roll != 0 || pitch != 0 || yaw != 0 {
		mount = mount.Turned(roll, pitch, yaw)
	}
	mount.Offset, _ = keys["offset"].vector(5)
	return mount
}
