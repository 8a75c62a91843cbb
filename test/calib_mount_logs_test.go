package test

import (
	byteorder "encoding/binary"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/weber/weber/internal/sim/render"
)

// ulogOf is an onboard log of the poses' attitudes, at 50 Hz, on a clock that reads epoch at boot.
func ulogOf(pose func(time.Duration) render.Pose, epoch, from, to time.Duration) []byte {
	log := []byte("ULog\x01\x12\x35\x00\x00\x00\x00\x00\x00\x00\x00\x00")
	add := func(kind byte, body []byte) {
		log = append(append(byteorder.LittleEndian.AppendUint16(log, uint16(len(body))), kind), body...)
	}
	add('F', []byte("vehicle_attitude:uint64_t timestamp;float[4] q;"))
	add('A', []byte("\x00\x00\x00vehicle_attitude"))
	for boot := from; boot <= to; boot += 20 * time.Millisecond {
		q := pose(boot).BodyToNED
		body := byteorder.LittleEndian.AppendUint64([]byte{0, 0}, uint64((epoch + boot).Microseconds()))
		for _, part := range []float64{q.Real, q.Imag, q.Jmag, q.Kmag} {
			body = byteorder.LittleEndian.AppendUint32(body, math.Float32bits(float32(part)))
		}
		add('D', body)
	}
	return log
}

func TestCalibMountWithAnAwkwardLog(t *testing.T) {
	const s = time.Second
	rocked := func(boot time.Duration) render.Pose { return rockingPose(boot * 3 / 2) }
	f := footage{lens: footagePinhole, mount: facingDown, markers: groundTriangle, pose: rocked, start: 20 * s, times: unevenTimes(10 * s)}
	mission, video, _ := f.write(t)
	measure := func(log []byte, flags ...string) result {
		path := writeFootageFile(t, t.TempDir(), "log", log)
		return run(t, append([]string{"calib", "mount", mission, "--json", "--video", video, "--log", path}, flags...)...)
	}
	want := func(got result, start float64) {
		t.Helper()
		var found struct {
			Start   float64 `json:"video_start_s"`
			Change  float64 `json:"change_deg"`
			Mission string
		}
		if got.code != 0 {
			t.Fatalf("%+v", got)
		}
		if decodeCalib(t, got.stdout, &found); math.Abs(found.Start-start) > 0.003 || found.Change > 0.3 || strings.Contains(found.Mission, "-0.00 ") {
			t.Errorf("got %+v; want a start of %.3f", found, start)
		}
	}

	want(measure(ulogOf(f.pose, 1_700_000_000*s, 15*s, 35*s), "--video-start", "1700000020.1"), 1_700_000_020)

	rebooted := slices.Concat(telemetryOf(levelPose, 15*s, 60*s), telemetryOf(f.pose, 15*s, 35*s))
	want(measure(rebooted, "--run", "2"), 20)
	got := measure(rebooted)
	if got.code != 1 || !strings.Contains(got.stderr, "run 1, the longest, is used unless --run") {
		t.Errorf("without --run: %+v", got)
	}
	for flag, cause := range map[string]string{"--run": "has no run 3", "--system": "system id 3"} {
		if got := measure(rebooted, flag, "3"); got.code != 2 || !strings.Contains(got.stderr, cause) {
			t.Errorf("%s 3: %+v", flag, got)
		}
	}
}
