package check

import (
	"context"
	"errors"
	"image"
	"io"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/setup/devices"
	"github.com/weber/weber/internal/setup/preflight"
	"github.com/weber/weber/internal/sim/vehicle"
	"github.com/weber/weber/internal/testenv/livetest"
	"github.com/weber/weber/vision"
)

func bench(r *livetest.Rig, duration time.Duration) Bench {
	return Bench{
		Mission: r.Mission, Duration: duration, OpenSource: r.Open, Ready: func(time.Duration) {},
		Computer: devices.Computer{Root: filepath.Dir(r.Mission.Path)},
		Dial:     func(context.Context, autopilot.Endpoint) (io.ReadWriteCloser, error) { return r.Cable, nil },
	}
}

// rock has the pilot dart about unevenly, which tilts the vehicle both ways.
func rock(t *testing.T, r *livetest.Rig) {
	go func() {
		for i := 0.0; livetest.Sleep(t.Context(), time.Duration(750+250*math.Sin(i*i))*time.Millisecond) == nil; i++ {
			r.With(func(v *vehicle.Vehicle) { v.FlyTo(r3.Vec{X: 1.2 * math.Sin(2.4*i), Y: 1.2 * math.Cos(3.9*i), Z: -5}) })
		}
	}()
}

type checklist []preflight.Item

func check(t *testing.T, b Bench) checklist {
	t.Helper()
	items, err := b.Check(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return items
}

func (c checklist) want(t *testing.T, name string, verdict preflight.Verdict, texts ...string) {
	t.Helper()
	i := slices.IndexFunc(c, func(item preflight.Item) bool { return item.Name == name })
	if i < 0 {
		t.Fatalf("there is no item %q in %+v", name, c)
	}
	missing := func(text string) bool { return !strings.Contains(c[i].Found+" "+c[i].Fix, text) }
	if c[i].Verdict != verdict || slices.ContainsFunc(texts, missing) {
		t.Errorf("got %+v; want %s with %q", c[i], verdict, texts)
	}
}

func TestCheckPassesASoundVehicleAndCommandsNothing(t *testing.T) {
	for _, model := range []string{"px4", "ardupilot"} {
		synctest.Test(t, func(t *testing.T) {
			r := livetest.NewRig(t, livetest.Scenario(t, model))
			r.Mission.Recording.Enabled = false
			rock(t, r)
			items := check(t, bench(r, 15*time.Second))
			for _, item := range items {
				items.want(t, item.Name, preflight.Pass)
			}
			items.want(t, "frames", preflight.Pass, "25.0 a second")
			items.want(t, "attitude", preflight.Pass, "50 samples")
			items.want(t, "mount", preflight.Pass, "faces down", "agrees")
			items.want(t, "delay", preflight.Pass)
			r.Cable.WantNothingCommanded(t)
		})
	}
}

func TestCheckFindsATurnedCamera(t *testing.T) {
	for _, c := range []struct {
		roll, yaw float64
		verdict   preflight.Verdict
		want      string
	}{
		{0, 90, preflight.Fail, "shows that the lens faces down and the image's top edge points right"},
		{0, 180, preflight.Fail, "shows that the lens faces down and the image's top edge points back"},
		{6, 0, preflight.Warn, "6° out"},
	} {
		synctest.Test(t, func(t *testing.T) {
			s := livetest.Scenario(t, "px4")
			stated := s.Mission.Camera.Mount
			s.Mission.Camera.Mount = stated.Turned(c.roll*math.Pi/180, 0, c.yaw*math.Pi/180)
			r := livetest.NewRig(t, s)
			r.Mission.Camera.Mount = stated
			rock(t, r)
			check(t, bench(r, 15*time.Second)).want(t, "mount", c.verdict, c.want, "weber calib mount")
		})
	}
}

func TestCheckFindsAnUnknownDelay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := livetest.NewRig(t, livetest.Scenario(t, "px4"))
		r.Interval, r.Lag = 100*time.Millisecond, 93*time.Millisecond
		rock(t, r)
		items := check(t, bench(r, 15*time.Second))
		items.want(t, "delay", preflight.Fail, "set camera.delay to 0.09")
		items.want(t, "mount", preflight.Pass)
		items.want(t, "frames", preflight.Warn, "10.0 a second")
	})
}

func TestCheckFindsFaultsOfAVehicleAtRest(t *testing.T) {
	type expect = func(*testing.T, checklist)
	want := func(name string, verdict preflight.Verdict, texts ...string) expect {
		return func(t *testing.T, c checklist) { t.Helper(); c.want(t, name, verdict, texts...) }
	}
	for name, c := range map[string]struct {
		// world changes what is really there, and setup what weber is given.
		world   func(*scenario.Scenario)
		vehicle map[string]float64
		setup   func(*livetest.Rig, *Bench)
		wants   []expect
	}{
		"not rocked": {wants: []expect{want("mount", preflight.Warn, "not verified", "rock"), want("beacon 3", preflight.Pass, "pixels")}},
		"mirrored": {
			setup: func(r *livetest.Rig, _ *Bench) {
				r.SpoilWith(func(img *image.Gray) *image.Gray { return new(surveyor).flip(img) })
			},
			wants: []expect{want("mirroring", preflight.Fail, "is mirrored")},
		},
		"frozen": {setup: func(r *livetest.Rig, _ *Bench) { r.SpoilWith(livetest.Frozen(1)) }, wants: []expect{want("frames", preflight.Fail, "same picture")}},
		"no camera": {
			setup: func(_ *livetest.Rig, b *Bench) {
				b.OpenSource = func(string, vision.SourceOptions) (vision.Source, error) { return nil, errors.New("use libcamera") }
			},
			wants: []expect{want("frames", preflight.Fail, "use libcamera"), want("link", preflight.Pass, "PX4")},
		},
		"another aspect": {
			setup: func(_ *livetest.Rig, b *Bench) { b.Mission.Camera.Lens.Width, b.Mission.Camera.Lens.Height = 1280, 720 },
			wants: []expect{want("calibration", preflight.Fail, "1280x720", "480x360")},
		},
		"another size": {
			setup: func(_ *livetest.Rig, b *Bench) { b.Mission.Camera.Lens, _, _ = b.Mission.Camera.Lens.ForSize(960, 720) },
			wants: []expect{want("calibration", preflight.Warn, "crop")},
		},
		"a wrong id": {
			world: func(s *scenario.Scenario) { s.Mission.Beacons[3].ID = 9 },
			wants: []expect{want("beacon 4", preflight.Fail, "not seen", "[9]")},
		},
		"one id twice": {
			world: func(s *scenario.Scenario) { s.Mission.Beacons[3].ID = 2 },
			wants: []expect{want("beacon 2", preflight.Fail, "two markers")},
		},
		"a wrong dictionary": {
			world: func(s *scenario.Scenario) { s.Mission.Marker.Dictionary = "DICT_5X5_50" },
			wants: []expect{want("beacon 1", preflight.Fail, "DICT_5X5")},
		},
		"markers too small for the height": {
			setup: func(_ *livetest.Rig, b *Bench) { b.Mission.Height = 20 },
			wants: []expect{want("marker size", preflight.Fail, "7 pixels", "1.09 m")},
		},
		"no serial port": {
			setup: func(r *livetest.Rig, b *Bench) {
				b.Mission.Link.Endpoint, b.Dial = "serial://"+r.Mission.Path+".tty:57600", autopilot.Dial
			},
			wants: []expect{want("link", preflight.Fail, "does not exist"), want("mirroring", preflight.Pass)},
		},
		"a wrong baud rate": {
			setup: func(r *livetest.Rig, b *Bench) {
				b.Mission.Link.Endpoint = "/dev/ttyAMA0,57600"
				r.Cable = livetest.NewNoisyCable([]byte(strings.Repeat("\x80\xf8\x00\x78", 500)))
			},
			wants: []expect{want("link", preflight.Fail, "57600 baud")},
		},
		"a cut transmit wire": {
			world: func(s *scenario.Scenario) { s.World.Agent.Model = "ardupilot" },
			setup: func(r *livetest.Rig, _ *Bench) { r.Cable.Cut.Store(true) },
			wants: []expect{want("clock sync", preflight.Fail, "TX"), want("attitude", preflight.Fail), want("GUID_TIMEOUT", preflight.Warn, "did not report")},
		},
		"a long GUID_TIMEOUT under an acceleration law": {
			world:   func(s *scenario.Scenario) { s.World.Agent.Model = "ardupilot" },
			vehicle: map[string]float64{"GUID_TIMEOUT": 3},
			setup:   func(_ *livetest.Rig, b *Bench) { b.Mission.Law.Name = "damped" },
			wants:   []expect{want("GUID_TIMEOUT", preflight.Fail, "3", "set it to 0.5")},
		},
		"PX4 unprepared for sticks and for vision aiding": {
			vehicle: map[string]float64{"COM_RC_OVERRIDE": 1},
			setup:   func(_ *livetest.Rig, b *Bench) { b.Mission.VisionAiding = true },
			wants:   []expect{want("COM_RC_OVERRIDE", preflight.Warn, "set it to 3"), want("EKF2_EV_CTRL", preflight.Fail, "set it to")},
		},
		"a full disk": {
			setup: func(_ *livetest.Rig, b *Bench) { b.Mission.Recording.ReserveBytes = math.MaxInt64 },
			wants: []expect{want("disk", preflight.Fail, "nothing would be recorded")},
		},
		"a file in the folder's place": {
			setup: func(_ *livetest.Rig, b *Bench) { b.Mission.Recording.Folder = b.Mission.Path },
			wants: []expect{want("disk", preflight.Fail, "cannot record")},
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				s := livetest.Scenario(t, "px4")
				stated := s.Mission
				stated.Beacons = slices.Clone(stated.Beacons)
				if c.world != nil {
					c.world(&s)
				}
				r := livetest.NewRig(t, s, func(config *vehicle.Config) { maps.Copy(config.Parameters, c.vehicle) })
				r.Mission.Beacons, r.Mission.Marker, r.Interval = stated.Beacons, stated.Marker, 125*time.Millisecond
				b := bench(r, preflight.Settle)
				if c.setup != nil {
					c.setup(r, &b)
				}
				items := check(t, b)
				for _, want := range c.wants {
					want(t, items)
				}
			})
		})
	}
}
