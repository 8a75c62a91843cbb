package missionfile

import (
	"math"

	"go.yaml.in/yaml/v3"

	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
)

const (
	maxReach    = 1e5       // m
	maxDuration = 24 * 3600 // s
)

// readWorld checks the world's keys in any file, and demands them only when needed is true.
func readWorld(top map[string]value, beacons []map[string]value, m mission.Mission, needed bool) scenario.World {
	agent := top["agent"].keysOr("model", "position", "heading", "drag", "velocity_error", "optical_flow", "gimbal")
	w := scenario.World{
		Agent: scenario.Agent{
			Model:         choice(agent["model"], "px4", "ideal", "px4", "ardupilot"),
			Heading:       agent["heading"].angle(),
			Drag:          agent["drag"].number(0.3, 0, 5),
			VelocityError: agent["velocity_error"].number(0.05, 0, 2),
			OpticalFlow:   agent["optical_flow"].flag(false),
			Gimbal:        readSimulatedGimbal(agent["gimbal"]),
		},
		GPSLost:  top["gps_lost"].number(math.Inf(1), -maxDuration, maxDuration),
		Duration: top["duration"].number(60, 0.01, maxDuration),
		Step:     top["step"].number(0, 1e-6, 0.05),
		Seed:     uint64(top["seed"].whole(1, 0, math.MaxInt32)),
	}
	w.Agent.PositionNED, w.Dimensions = agent["position"].vector(maxReach)
	w.WindNED, _ = top["wind"].vector(50)
	w.Gusts, w.Stops = top["gusts"].number(0, 0, 10), readStops(top["beacon_stops"])
	var axes int
	w.BeaconVelocity, axes = readVelocity(top["beacon_velocity"])
	w.Dimensions = max(2, w.Dimensions, axes)
	rotation := top["beacon_rotation"].keys("roll", "pitch", "yaw_rate")
	w.BeaconRotation = scenario.Rotation{
		Roll: readSignal(rotation["roll"]), Pitch: readSignal(rotation["pitch"]), YawRate: readSignal(rotation["yaw_rate"]),
	}
	if rotation["roll"].given() || rotation["pitch"].given() {
		w.Dimensions = 3
	}
	for i, item := range beacons {
		position, dimensions := item["position"].vector(maxReach)
		if dimensions == 0 && needed {
			item["position"].fail("%s is missing; give each beacon's place, such as \"position: [1, 2]\" (\"weber plan\" also takes --layout)", item["position"].name)
		}
		velocity, axes := readVelocity(item["velocity"])
		w.Dimensions = max(w.Dimensions, dimensions, axes)
		w.Beacons = append(w.Beacons, scenario.WorldBeacon{
			PositionNED:  position,
			Velocity:     velocity,
			Hidden:       readSpans(item["hidden"]),
			BearingError: readSignal(item["bearing_error"]),
			Size:         item["size"].number(m.MarkerSize(i), 0.005, 10),
		})
	}
	return w
}

func readSignal(v value) scenario.Signal {
	keys := v.keysOr("constant", "amplitude", "frequency", "phase")
	return scenario.Signal{
		Constant:  keys["constant"].number(0, -100, 100),
		Amplitude: keys["amplitude"].number(0, -100, 100),
		Frequency: keys["frequency"].number(0, -1000, 1000),
		Phase:     keys["phase"].number(0, -1000, 1000),
	}
}

func readVelocity(v value) (velocity scenario.Velocity, axes int) {
	items := v.list(2, 3)
	for axis, item := range items {
		velocity[axis] = readSignal(item)
	}
	return velocity, len(items)
}

func readStops(v value) (stops []scenario.Stop) {
	var free float64
	for _, item := range v.list(0, 256) {
		keys := item.keysOr("at", "over", "rest", "restart")
		s := scenario.Stop{
			At: keys["at"].number(0, 0, maxDuration), Over: keys["over"].number(1, 0.01, maxDuration),
			Rest: keys["rest"].number(maxDuration, 0, maxDuration), Restart: keys["restart"].number(5, 0.01, maxDuration),
		}
		if s.At < free {
			item.fail("%s begins at %v s, before the stop above it is over; give that one a shorter \"rest\"", item.name, s.At)
		}
		stops, free = append(stops, s), s.At+s.Over+s.Rest+s.Restart
	}
	return stops
}

func readSpans(v value) (spans [][2]float64) {
	items := v.list(0, 256)
	if len(items) > 0 && items[0].is(yaml.ScalarNode) {
		items = []value{v}
	}
	for _, item := range items {
		if span := item.numbers(2, 2, 1e9); span != nil {
			if span[0] >= span[1] {
				item.fail("%s runs from %v s to %v s; give the earlier time first", item.name, span[0], span[1])
			}
			spans = append(spans, [2]float64(span))
		}
	}
	return spans
}
