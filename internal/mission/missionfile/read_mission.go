package missionfile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/dictionary"
	"github.com/weber/weber/internal/mission"
)

func readMission(top map[string]value, beacons []map[string]value) mission.Mission {
	path := top["name"].doc.path
	marker, vehicle := top["marker"].keysOr("dictionary", "size", "border", "inverted"), top["vehicle"].keys("velocity_lag", "tilt_lag")
	m := mission.Mission{
		Path:         path,
		Name:         top["name"].text(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))),
		Marker:       mission.Marker{Size: marker["size"].number(0, 0.005, 10)},
		Beacons:      readBeacons(top, beacons),
		Geometry:     choice(top["geometry"], guidance.Plane, guidance.Plane, guidance.Slant, guidance.Space),
		Ground:       choice(top["ground"], bearings.GroundAuto, bearings.GroundAuto, bearings.GroundLevel, bearings.GroundSloped),
		Height:       top["height"].number(0, 0.3, 500),
		AboveBeacons: choice(top["height_above"], "takeoff", "takeoff", "beacons") == "beacons",
		VisionAiding: top["vision_aiding"].flag(false),
		Vehicle:      mission.Vehicle{VelocityLag: vehicle["velocity_lag"].seconds(5), TiltLag: vehicle["tilt_lag"].seconds(2)},
		Failsafe:     choice(top["failsafe"], autopilot.ModeHold, autopilot.ModeHold, autopilot.ModeLand, autopilot.ModeReturn),
		Link:         readLink(top["link"]),
		Recording:    readRecording(top["recording"]),
	}
	m.Law = readLaw(top["law"], m.Weights())
	m.Limits = readLimits(top["limits"], top["height"], m.Height)
	m.LandingTarget, m.Adjustable = readLandingTarget(top["landing_target"], m), readAdjustable(top["adjustable"], m)
	info, err := dictionary.Parse(marker["dictionary"].text("DICT_4X4_50"))
	if err != nil {
		marker["dictionary"].fail("%w", err)
	}
	m.Marker.Dictionary = info.Name
	m.Marker.Border, m.Marker.Inverted = marker["border"].whole(0, 1, 2), marker["inverted"].flag(false)
	return m
}

var limitKeys = []string{"speed", "acceleration", "climb", "floor", "ceiling", "distance", "keep_out"}

func readLimits(v, heightValue value, height float64) mission.Limits {
	keys := v.keys(limitKeys...)
	limits := mission.Limits{
		Speed:        keys["speed"].number(3, 0.1, 20),
		Acceleration: keys["acceleration"].number(2.5, 0.3, 8),
		Climb:        keys["climb"].number(1, 0.1, 5),
		Floor:        keys["floor"].number(2, 0, 500),
		Ceiling:      keys["ceiling"].number(0, 0.3, 500),
		Distance:     keys["distance"].number(100, 1, 100000),
		KeepOut:      keys["keep_out"].number(1.5, 0, 100),
	}
	switch {
	case limits.Ceiling != 0 && limits.Ceiling <= limits.Floor:
		keys["ceiling"].fail("limits.ceiling, %v m, is not above limits.floor, %v m; raise the one or lower the other", limits.Ceiling, limits.Floor)
	case height != 0 && height < limits.Floor:
		heightValue.fail("height %v m is below limits.floor, %v m; fly higher, or lower the floor", height, limits.Floor)
	case limits.Ceiling != 0 && height > limits.Ceiling:
		heightValue.fail("height %v m is above limits.ceiling, %v m; fly lower, or raise the ceiling", height, limits.Ceiling)
	}
	return limits
}

func readLink(v value) mission.Link {
	keys := v.keysOr("endpoint", "system", "signing_key")
	link := mission.Link{Endpoint: keys["endpoint"].text(""), System: keys["system"].whole(0, 1, 255), SigningKey: keys["signing_key"].file("")}
	if _, err := autopilot.ParseEndpoint(link.Endpoint); err != nil && link.Endpoint != "" {
		keys["endpoint"].fail("link.%w", err)
	}
	if keys["signing_key"].mustExist(link.SigningKey); link.SigningKey != "" && !v.doc.stored && v.doc.err == nil {
		if _, err := autopilot.LoadKey(link.SigningKey); err != nil {
			keys["signing_key"].fail("link.signing_key: %w", err)
		}
	}
	return link
}

func readRecording(v value) mission.Recording {
	keys := v.keysOr("enabled", "folder", "reserve_mb", "lean")
	return mission.Recording{
		Enabled:      keys["enabled"].flag(true),
		Folder:       keys["folder"].file("flights"),
		ReserveBytes: int64(keys["reserve_mb"].whole(500, 0, 1<<20)) << 20,
		Lean:         keys["lean"].flag(false),
	}
}

func (v value) mustExist(path string) {
	if path == "" || v.doc.stored {
		return
	}
	if _, err := os.Stat(path); err != nil {
		v.fail("%s: %s: %w; check the path, which is taken from the mission's folder", v.name, path, errors.Unwrap(err))
	}
}

// checkFlyable asks for what a camera needs, and an ideal agent does not.
func checkFlyable(beacons []map[string]value, m mission.Mission) {
	info, _ := dictionary.Parse(m.Marker.Dictionary)
	for i, b := range m.Beacons {
		if b.ID >= info.Count {
			beacons[i]["id"].fail("%s has no marker %d; use an id from 0 to %d, or a larger marker.dictionary", info.Name, b.ID, info.Count-1)
		}
	}
}
