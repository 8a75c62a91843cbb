package transcribe

import (
	"slices"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/recordings/folder"
)

// storeBeaconOptions gives nil unless a beacon has any.
func storeBeaconOptions(beacons []mission.Beacon) []folder.BeaconOptions {
	stored := Each(beacons, func(b mission.Beacon) folder.BeaconOptions {
		return folder.BeaconOptions{MarkerSize: folder.Number(b.MarkerSize), Optional: b.Optional, LostAfter: b.LostAfter}
	})
	if !slices.ContainsFunc(stored, func(o folder.BeaconOptions) bool { return o != folder.BeaconOptions{} }) {
		return nil
	}
	return stored
}

func beacons(m folder.Mission) []mission.Beacon {
	list := Each(m.Beacons, func(b folder.MissionBeacon) mission.Beacon {
		return mission.Beacon{ID: b.ID, Weight: float64(b.Weight)}
	})
	for i := range min(len(list), len(m.BeaconOptions)) {
		b, o := &list[i], m.BeaconOptions[i]
		b.MarkerSize, b.Optional, b.LostAfter = float64(o.MarkerSize), o.Optional, o.LostAfter
	}
	return list
}

func storeAdjustable(a mission.Adjustable) folder.Adjustable {
	ends := func(r mission.Range) [2]folder.Number {
		return [2]folder.Number{folder.Number(r.Min), folder.Number(r.Max)}
	}
	return folder.Adjustable{
		Weights: ends(a.Weights), Height: ends(a.Height),
		Laws: Each(a.Laws, func(name guidance.Name) string { return string(name) }),
	}
}

func adjustable(a folder.Adjustable) mission.Adjustable {
	span := func(ends [2]folder.Number) mission.Range {
		return mission.Range{Min: float64(ends[0]), Max: float64(ends[1])}
	}
	return mission.Adjustable{
		Weights: span(a.Weights), Height: span(a.Height),
		Laws: Each(a.Laws, func(name string) guidance.Name { return guidance.Name(name) }),
	}
}
