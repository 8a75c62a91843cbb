package check

import (
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/wire"
	"github.com/weber/weber/internal/setup/preflight"
	"github.com/weber/weber/internal/sim/vehicle"
	"github.com/weber/weber/internal/testenv/livetest"
	"github.com/weber/weber/vision"
)

// wiring is a vehicle on a serial line. A routed one is reached by UDP, so that weber does not know the baud rate.
type wiring struct {
	model          string
	baud           int
	aiding, routed bool
	parameters     map[string]float64
}

// rig has no camera, which makes a check quick.
func (w wiring) rig(t *testing.T) *livetest.Rig {
	s := livetest.Scenario(t, w.model)
	s.Mission.VisionAiding = w.aiding
	r := livetest.NewRig(t, s, func(config *vehicle.Config) {
		config.Baud = w.baud
		maps.Copy(config.Parameters, w.parameters)
	})
	if r.Mission.Camera.Source = ""; w.routed {
		r.Mission.Link.Endpoint = "udpin:127.0.0.1:1"
	}
	return r
}

func TestCheckMeasuresWhatALineCanCarry(t *testing.T) {
	type verdicts = map[string]preflight.Verdict
	const pass, warn, fail = preflight.Pass, preflight.Warn, preflight.Fail
	sound := verdicts{"uplink": pass, "downlink": pass, "attitude": pass, "clock sync": pass}
	for name, c := range map[string]struct {
		wiring
		want verdicts
	}{
		"PX4 at 57600":       {wiring{model: "px4", baud: 57600}, sound},
		"ArduPilot at 57600": {wiring{model: "ardupilot", baud: 57600}, sound},
		"aiding at 115200":   {wiring{model: "ardupilot", baud: 115200, aiding: true}, sound},
		"aiding at 57600":    {wiring{model: "ardupilot", baud: 57600, aiding: true}, verdicts{"uplink": fail}},
		"19200":              {wiring{model: "px4", baud: 19200}, verdicts{"uplink": fail}},
		"aiding behind a router": {
			wiring{model: "ardupilot", baud: 57600, aiding: true, routed: true}, verdicts{"uplink": fail},
		},
		"19200 behind a router": {wiring{model: "ardupilot", baud: 19200, routed: true}, verdicts{"clock sync": fail}},
		"PX4's rate for a radio": {
			wiring{model: "px4", baud: 921600, parameters: map[string]float64{"MAV_1_RATE": 1200}},
			verdicts{"attitude": fail, "MAV_1_RATE": warn},
		},
		"PX4 expects old odometry": {
			wiring{model: "px4", baud: 115200, aiding: true, parameters: map[string]float64{"EKF2_EV_DELAY": 110}},
			verdicts{"EKF2_EV_DELAY": warn},
		},
		"Hold with aiding": {
			wiring{model: "px4", baud: 921600, aiding: true, parameters: map[string]float64{"COM_OBL_RC_ACT": 5}},
			verdicts{"COM_OBL_RC_ACT": warn},
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				r := c.rig(t)
				items := check(t, bench(r, preflight.Settle))
				for name, verdict := range c.want {
					items.want(t, name, verdict)
				}
				r.Cable.WantNothingCommanded(t)
			})
		})
	}
}

func TestCheckCountsTheLandingTargets(t *testing.T) {
	for landing, want := range map[bool]string{false: "room for 36 setpoints", true: "room for 25 setpoints"} {
		synctest.Test(t, func(t *testing.T) {
			r := wiring{model: "ardupilot", baud: 57600}.rig(t)
			r.Mission.LandingTarget = landing
			check(t, bench(r, preflight.Settle)).want(t, "uplink", preflight.Pass, want)
			r.Cable.WantNothingCommanded(t)
		})
	}
}

func TestChecksAdviceKeepsOdometryOffTheRadio(t *testing.T) {
	for _, c := range []struct {
		model, parameter string
		value            float64
	}{{"px4", "MAV_1_FORWARD", 0}, {"ardupilot", "SERIAL2_OPTIONS", 1024}} {
		for _, advised := range []map[string]float64{nil, {c.parameter: c.value}} {
			synctest.Test(t, func(t *testing.T) {
				r := wiring{model: c.model, baud: 921600, aiding: true, parameters: advised}.rig(t)
				items := check(t, bench(r, preflight.Settle))
				r.With(func(v *vehicle.Vehicle) {
					v.Receive(new(wire.Encoder).Append(nil, &common.MessageOdometry{}))
					if (v.Forwarded() > 0) != (advised == nil) {
						t.Errorf("%s with %v: %d bytes reached the radio", c.model, advised, v.Forwarded())
					}
				})
				if advised == nil {
					items.want(t, c.parameter, preflight.Warn, fmt.Sprint("set it to ", c.value), "radio")
				} else {
					items.want(t, c.parameter, preflight.Pass)
				}
			})
		}
	}
}

func TestTheAdvisedOdometryDelayRunsFromTheExposure(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := wiring{model: "ardupilot", baud: 921600, aiding: true}.rig(t)
		r.Mission.Camera.Source, r.Mission.Camera.Delay, r.Interval = "/dev/video0", -10*time.Millisecond, 200*time.Millisecond
		b := bench(r, preflight.Settle)
		b.OpenSource = func(name string, options vision.SourceOptions) (vision.Source, error) {
			camera, err := r.Open(name, options)
			return livetest.SourceFunc(func(ctx context.Context) (vision.Frame, error) {
				frame, err := camera.Next(ctx)
				frame.Captured = frame.Arrived.Add(-90 * time.Millisecond)
				return frame, err
			}), err
		}
		check(t, b).want(t, "VISO_DELAY_MS", preflight.Warn, "set it to 80 ")
	})
}

// plant makes files under root; a content that begins with "->" makes a link.
func plant(t *testing.T, root string, files map[string]string) {
	for name, content := range files {
		path := filepath.Join(root, name)
		err := os.MkdirAll(filepath.Dir(path), 0o700)
		if target, link := strings.CutPrefix(content, "->"); err == nil && link {
			err = os.Symlink(target, path)
		} else if err == nil {
			err = os.WriteFile(path, []byte(content), 0o600)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestCheckSaysWhichPortHasTheAutopilot(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		// named is the mission's port, and wired the autopilot's, at 115200 baud.
		named, wired string
		want         []string
	}{
		"a Pi 5": {
			map[string]string{
				"proc/device-tree/model": "Raspberry Pi 5 Model B Rev 1.0\x00", "sys/class/tty/console/active": "tty1 ttyAMA10\n",
				"dev/ttyAMA10": "", "dev/ttyAMA0": "", "dev/serial0": "->ttyAMA10",
				"sys/class/video4linux/video0/name": "rp1-cfe-csi2_ch0\n", "sys/class/video4linux/video4/name": "rp1-cfe-fe_image0\n",
				"sys/class/video4linux/video20/name": "pispbe-input\n",
			},
			"/dev/serial0", "/dev/ttyAMA0", []string{
				"warn /dev/serial0: the debug connector, not the header, with a login console on it",
				"warn /dev/ttyAMA0: pins 8 and 10 of the header; PX4 is on it at 115200 baud",
				"pass libcamera: a Raspberry Pi camera",
			},
		},
		"a Pi 4": {
			map[string]string{
				"proc/device-tree/model": "Raspberry Pi 4 Model B Rev 1.5\x00", "dev/ttyS0": "", "dev/ttyAMA0": "", "dev/serial0": "->ttyS0",
				"dev/ttyUSB0": "", "dev/serial/by-id/usb-FTDI-if00-port0": "->../../ttyUSB0",
				"dev/video1": "", "dev/v4l/by-id/usb-C920-video-index0": "->../../video1",
				"sys/class/video4linux/video1/name": "C920\n", "sys/class/video4linux/video1/index": "0\n",
				"sys/class/video4linux/video2/name": "C920\n", "sys/class/video4linux/video2/index": "1\n",
				"sys/class/video4linux/video10/name": "bcm2835-codec-decode\n",
			},
			"/dev/ttyAMA0", "/dev/serial0", []string{
				"warn /dev/serial0: pins 8 and 10 of the header; PX4 is on it at 115200 baud",
				"warn /dev/ttyAMA0: Bluetooth",
				"pass /dev/serial/by-id/usb-FTDI-if00-port0: USB; silent",
				"pass /dev/v4l/by-id/usb-C920-video-index0: C920",
			},
		},
	} {
		synctest.Test(t, func(t *testing.T) {
			r := wiring{model: "px4", baud: 115200}.rig(t)
			b := bench(r, preflight.Settle)
			root := b.Computer.Root
			plant(t, root, c.files)
			b.Mission.Link.Endpoint = root + c.named + ",921600"
			b.Dial = func(_ context.Context, e autopilot.Endpoint) (io.ReadWriteCloser, error) {
				switch device, baud := e.Serial(); {
				case device != root+c.wired:
					return livetest.NewNoisyCable(nil), nil
				case baud != 115200:
					return livetest.NewNoisyCable([]byte{0, 0x80, 0xF8}), nil
				}
				return r.Cable, nil
			}
			var got []string
			for _, item := range check(t, b) {
				if item.Name == "port" || item.Name == "camera" {
					got = append(got, string(item.Verdict)+" "+strings.ReplaceAll(item.Found, root, ""))
				}
			}
			if sent, _ := livetest.Sent[*common.MessageHeartbeat](r.Cable); !slices.Equal(got, c.want) || len(sent) > 0 {
				t.Errorf("%s: wrote %d heartbeats, and listed %q", name, len(sent), got)
			}
		})
	}
}
