package missionfile

import (
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
)

// Bounds of a gimbal's latency, in seconds. It is negative where it makes up for a camera.delay that is too short.
const (
	LeastLatency = -0.2
	MostLatency  = 0.3
)

func readGimbal(v value) mission.Gimbal {
	keys := v.keysOr("enabled", "point", "latency")
	gimbal := mission.Gimbal{
		Present: true, Point: keys["point"].flag(true), Latency: readLatency(keys["latency"], 0.05),
	}
	if !keys["enabled"].flag(v.given() || keys["point"].given() || keys["latency"].given()) {
		return mission.Gimbal{}
	}
	return gimbal
}

func readLatency(v value, fallback float64) time.Duration {
	return time.Duration(math.Round(v.number(fallback, LeastLatency, MostLatency) * float64(time.Second)))
}

// readMountOn reads a mount on the body, where a lens faces down unless told, or on a gimbal's head.
func readMountOn(gimbal mission.Gimbal, v value, warnings *[]string) calib.Mount {
	if !gimbal.Present {
		return readMount(v, "down", warnings)
	}
	mount := readMount(v, "forward", warnings)
	if mount.CameraToBody.Rotate(r3.Vec{Z: 1}).X < math.Sqrt2/2 {
		*warnings = append(*warnings, v.warning("%s does not face forward; on a gimbal it is the camera's place on "+
			"the head while that is level, however the gimbal is pointed, so most need no mount", v.name))
	}
	return mount
}

func gimbalEntry(g mission.Gimbal) entry {
	if !g.Present {
		return entry{}
	}
	return entry{"gimbal", section{{"point", g.Point}, {"latency", g.Latency.Seconds()}}}
}

// readSimulatedGimbal has a middling gimbal for its defaults.
func readSimulatedGimbal(v value) scenario.Gimbal {
	const degree = math.Pi / 180
	keys := v.keys("steerable", "rate", "error", "latency", "reports", "yaw_frame")
	angle := func(key string, fallback, least, most float64) float64 {
		if !keys[key].given() {
			return fallback * degree
		}
		radians := keys[key].angle()
		if radians < least*degree || radians > most*degree {
			keys[key].fail(`%s is %.3g°; give from "%v deg" to "%v deg"`, keys[key].name, radians/degree, least, most)
		}
		return radians
	}
	return scenario.Gimbal{
		Steerable: keys["steerable"].flag(true), Rate: angle("rate", 90, 5, 360), Error: angle("error", 0.2, 0, 5),
		Latency: max(0, readLatency(keys["latency"], 0.07)), Reports: keys["reports"].number(20, 1, 100),
		YawFrame: choice(keys["yaw_frame"], scenario.YawEarth,
			scenario.YawVehicle, scenario.YawEarth, scenario.YawLegacy),
	}
}
