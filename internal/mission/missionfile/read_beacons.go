package missionfile

import (
	"math"
	"time"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission"
)

const maxWeight = 1e6

var beaconKeys = []string{
	"id", "weight", "marker_size", "optional", "lost_after",
	"position", "velocity", "hidden", "bearing_error", "size",
}

func readBeacons(top map[string]value, items []map[string]value) []mission.Beacon {
	list := top["beacons"]
	if len(items) < mission.LeastBeacons {
		list.fail("the mission lists %d beacons; list at least three under \"beacons\", such as \"- {id: 1, weight: 1}\"",
			len(items))
	}
	lostAfter := readLostAfter(top["lost_after"], mission.DefaultLostAfter)
	beacons := make([]mission.Beacon, len(items))
	lines, weights := map[int]int{}, make([]float64, len(items))
	for i, item := range items {
		b := readBeacon(item, lostAfter)
		if line, repeated := lines[b.ID]; repeated {
			item["id"].fail("id %d is repeated from line %d; give each beacon a marker of its own", b.ID, line)
		}
		beacons[i], weights[i], lines[b.ID] = b, b.Weight, item["id"].line
	}
	if err := guidance.CheckWeights(weights); err != nil {
		list.fail("%w", err)
	}
	return beacons
}

func readBeacon(item map[string]value, lostAfter time.Duration) mission.Beacon {
	id, weight := item["id"], item["weight"]
	if !id.given() {
		id.fail("%s is missing; give the id of the beacon's marker", id.name)
	}
	b := mission.Beacon{
		ID: id.whole(0, 0, math.MaxInt32), Weight: weight.number(1, -maxWeight, maxWeight),
		MarkerSize: item["marker_size"].number(0, 0.005, 10), Optional: item["optional"].flag(false),
	}
	if math.Abs(b.Weight) < mission.LeastWeight {
		weight.fail("%s is %v; give a number above 0 to attract or below 0 to repel, or remove the beacon",
			weight.name, b.Weight)
	}
	if own := item["lost_after"]; b.Optional {
		b.LostAfter = readLostAfter(own, lostAfter)
	} else if own.given() {
		own.fail("%s is for a beacon that may leave; add \"optional: true\", or remove it", own.name)
	}
	return b
}

func readLostAfter(v value, fallback time.Duration) time.Duration {
	return time.Duration(math.Round(v.number(fallback.Seconds(), 0.2, 3600) * float64(time.Second)))
}

func beaconSection(b mission.Beacon) section {
	return section{
		{"id", b.ID}, {"weight", b.Weight}, optional("marker_size", b.MarkerSize),
		optional("optional", b.Optional), optional("lost_after", b.LostAfter.Seconds()),
	}
}
