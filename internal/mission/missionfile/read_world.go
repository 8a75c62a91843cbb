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
	agent := top["agent"].keysOr("model", "position", "heading", "drag", "velocity_error", "optical_flow")
	w := scenario.World{
		Agent: scenario.Agent{
			Model:         choice(agent["model"], "px4", "ideal", "px4", "ardupilot"),
			Heading:       agent["heading"].angle(),
			Drag:          agent["drag"].number(0.3, 0, 5),
			VelocityError: agent["velocity_error"].number(0.05, 0, 2),
			OpticalFlow:   agent["optical_flow"].flag(false),
		},
		GPSLost:  top["gps_lost"].number(math.Inf(1), -maxDuration, maxDuration),
		Duration: top["duration"].number(60, 0.01, maxDuration),
		Step:     top["step"].number(0, 1e-6, 0.05),
		Seed:     uint64(top["seed"].whole(1, 0, math.MaxInt32)),
	}
	w.Agent.PositionNED, w.Dimensions = agent["position"].vector(maxReach)
	w.WindNED, _ = top["wind"].vector(50)
	velocity := top["beacon_velocity"].list(2, 3)
	for axis, item := range velocity {
		w.BeaconVelocity[axis] = readSignal(item)
	}
	w.Dimensions = max(2, w.Dimensions, len(velocity))
	for _, item := range beacons {
		position, dimensions := item["position"].vector(maxReach)
		if dimensions == 0 && needed {
			item["position"].fail("%s is missing; give each beacon's place, such as \"position: [1, 2]\" (\"weber plan\" also takes --layout)", item["position"].name)
		}
		w.Dimensions = max(w.Dimensions, dimensions)
		w.Beacons = append(w.Beacons, scenario.WorldBeacon{
			PositionNED:  position,
			Hidden:       readSpans(item["hidden"]),
			BearingError: readSignal(item["bearing_error"]),
			Size:         item["size"].number(m.Marker.Size, 0.005, 10),
		})
	}
	return w
}

func readSignal(v value) scenario.Signal {
	keys := v.keysOr("constant", "amplitude", "frequency")
	return scenario.Signal{
		Constant:  keys["constant"].number(0, -100, 100),
		Amplitude: keys["amplitude"].number(0, -100, 100),
		Frequency: keys["frequency"].number(0, -1000, 1000),
	}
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
