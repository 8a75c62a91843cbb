package recordings

import (
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/testenv"
)

// contents is a log read to its end.
type contents struct {
	Info
	samples map[Kind][]Sample
}

func drain(log *Log) (contents, error) {
	c := contents{samples: map[Kind][]Sample{}}
	for {
		sample, err := log.Next()
		if c.Info = log.out.info; errors.Is(err, io.EOF) {
			return c, nil
		} else if err != nil {
			return c, err
		}
		c.samples[sample.Kind] = append(c.samples[sample.Kind], sample)
	}
}

func readFile(t *testing.T, path string) contents {
	t.Helper()
	log, err := OpenLog(path)
	if err != nil {
		t.Fatal(err)
	}
	c, err := drain(log)
	if err := errors.Join(err, log.Close()); err != nil {
		t.Fatal(err)
	}
	return c
}

func degreesApart(a, b r3.Rotation) float64 {
	d := quat.Mul(quat.Conj(quat.Number(a)), quat.Number(b))
	return 2 * math.Atan2(r3.Norm(r3.Vec{X: d.Imag, Y: d.Jmag, Z: d.Kmag}), math.Abs(d.Real)) * 180 / math.Pi
}

// expectedAttitude is one message as pyulog or pymavlink read it.
type expectedAttitude struct {
	Timestamp, TimeUS int64
	TimeBootMS        int64 `json:"time_boot_ms"`
	Q                 []float64
	Roll, Pitch, Yaw  float64
}

func (e expectedAttitude) check(t *testing.T, got Sample, units string) {
	t.Helper()
	if want := time.Duration(e.Timestamp+e.TimeUS+1000*e.TimeBootMS) * time.Microsecond; got.Boot != want {
		t.Errorf("time %v, want %v", got.Boot, want)
	}
	if e.Q != nil {
		d := degreesApart(got.BodyToNED, r3.Rotation{Real: e.Q[0], Imag: e.Q[1], Jmag: e.Q[2], Kmag: e.Q[3]})
		if d > 1e-6 {
			t.Errorf("the attitude at %v is %g° off", got.Boot, d)
		}
		return
	}
	nose, right := got.BodyToNED.Rotate(r3.Vec{X: 1}), got.BodyToNED.Rotate(r3.Vec{Y: 1})
	angles := []float64{math.Atan2(right.Z, got.BodyToNED.Rotate(r3.Vec{Z: 1}).Z), -math.Asin(nose.Z), math.Atan2(nose.Y, nose.X)}
	for i, want := range []float64{e.Roll, e.Pitch, e.Yaw} {
		if units == "degrees" {
			want *= math.Pi / 180
		}
		if math.Abs(math.Remainder(angles[i]-want, 2*math.Pi)) > 1e-8 {
			t.Errorf("angle %d at %v is %v, want %v", i, got.Boot, angles[i], want)
		}
	}
}

func TestRealLogsGiveTheExpectedAttitudes(t *testing.T) {
	dir := testenv.Shared(t, "real", "logs")
	data, err := os.ReadFile(filepath.Join(dir, "expected.json"))
	if err != nil {
		t.Fatal(err)
	}
	var expected struct {
		Files map[string]struct {
			Format, Message, Units, Hardware string
			Count                            int
			First, Last                      expectedAttitude
			BadData                          int `json:"bad_data"`
			GoingBack                        int `json:"time_boot_ms_going_back"`
		}
	}
	if err := json.Unmarshal(data, &expected); err != nil || len(expected.Files) == 0 {
		t.Fatalf("no logs are listed: %v", err)
	}
	for name, want := range expected.Files {
		t.Run(name, func(t *testing.T) {
			got := readFile(t, filepath.Join(dir, name))
			attitudes := got.samples[Attitude]
			t.Logf("%+v", got.Info)
			if len(attitudes) != want.Count {
				t.Fatalf("%d attitudes, want %d", len(attitudes), want.Count)
			}
			want.First.check(t, attitudes[0], want.Units)
			want.Last.check(t, attitudes[want.Count-1], want.Units)
			if got.Format != want.Format || got.Hardware != want.Hardware || !slices.Equal(got.AttitudeMessages, []string{want.Message}) ||
				(got.Damaged > 0) != (want.BadData > 0) || attitudes[want.Count-1].Run != want.GoingBack || len(got.samples[Motion]) == 0 {
				t.Errorf("got %+v, want %+v", got.Info, want)
			}
		})
	}
}

func TestOnboardAndTelemetryLogsAgree(t *testing.T) {
	for onboard, telemetry := range map[string]string{"px4.ulg": "px4.tlog", "arducopter.BIN": "arducopter.tlog"} {
		t.Run(onboard, func(t *testing.T) {
			a, b := readFile(t, testenv.Shared(t, "flights", "steps", onboard)), readFile(t, testenv.Shared(t, "flights", "steps", telemetry))
			var history bearings.History
			var sum, n float64
			live := b.samples[Attitude]
			for _, sample := range a.samples[Attitude] {
				for ; len(live) > 0 && live[0].Boot < sample.Boot+time.Second; live = live[1:] {
					history.Add(live[0].Boot, live[0].BodyToNED)
				}
				if q, ok := history.At(sample.Boot); ok {
					sum, n = sum+math.Pow(degreesApart(q, sample.BodyToNED), 2), n+1
				}
			}
			t.Logf("%.4f° RMS over %v of %d attitudes", math.Sqrt(sum/n), n, len(a.samples[Attitude]))
			if n < 500 || math.Sqrt(sum/n) > 0.05 {
				t.Error("want 500 attitudes or more, within 0.05° RMS")
			}
			compareMotions(t, a.samples[Motion], b.samples[Motion])
			first, second := modesFlown(a), modesFlown(b)
			if len(first) < 2 || !slices.Equal(first, second) || a.Firmware != b.Firmware {
				t.Errorf("%s flew %v, but %s flew %v", a.Firmware, first, b.Firmware, second)
			}
		})
	}
}

func compareMotions(t *testing.T, onboard, telemetry []Sample) {
	t.Helper()
	var position, velocity, height, n float64
	for _, a := range onboard {
		for len(telemetry) > 1 && telemetry[0].Boot < a.Boot {
			telemetry = telemetry[1:]
		}
		b := telemetry[0]
		if (b.Boot-a.Boot).Abs() < 30*time.Millisecond && a.Motion.PositionValid && b.Motion.PositionValid {
			position += r3.Norm2(r3.Sub(a.Motion.PositionNED, b.Motion.PositionNED))
			velocity += r3.Norm2(r3.Sub(a.Motion.VelocityNED, b.Motion.VelocityNED))
			gap := a.Motion.Height - b.Motion.Height
			height += gap * gap
			n++
		}
	}
	position, velocity, height = math.Sqrt(position/n), math.Sqrt(velocity/n), math.Sqrt(height/n)
	t.Logf("over %v motions: position %.3f m, velocity %.3f m/s, height %.3f m RMS", n, position, velocity, height)
	if n < 300 || max(position, velocity, height) > 0.05 {
		t.Error("want 300 motions or more, within 0.05 RMS")
	}
}

func modesFlown(c contents) (modes []string) {
	for _, sample := range c.samples[Status] {
		if sample.InAir {
			modes = append(modes, sample.Mode)
		}
	}
	return slices.Compact(modes)
}
