package sim

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
)

// Adopt moves the true point to that of the weights among a flight's settings.
func (w *World) Adopt(settings []control.Command) {
	for _, c := range settings {
		if c.Kind == control.SetWeight {
			named := func(b mission.Beacon) bool { return b.ID == c.Beacon }
			w.weights[slices.IndexFunc(w.scenario.Mission.Beacons, named)] = c.Value
		}
	}
}

// Sight notes which beacons the detector is finding at time t.
func (w *World) Sight(t float64, beacons []control.Beacon) {
	for i, b := range beacons {
		if w.sighted == nil {
			w.sighted = map[int]float64{}
		}
		if b.Visibility == control.Visible {
			w.sighted[i] = max(t, 0)
		}
	}
}

// Terms returns those of the true sum at time t, for beacons at these places. An optional beacon counts from when
// the detector finds it until it has been gone for its lost_after. All count for an agent without a detector, and
// while too few are left to fly on.
func (w *World) Terms(t float64, placesNED []r3.Vec) []guidance.Beacon {
	terms, all := w.scenario.Mission.Beacons, make([]guidance.Beacon, len(placesNED))
	for i, place := range placesNED {
		all[i] = guidance.Beacon{Position: place, Weight: w.weights[i]}
	}
	if w.sighted == nil || !slices.ContainsFunc(terms, func(b mission.Beacon) bool { return b.Optional }) {
		return all
	}
	var kept []guidance.Beacon
	var total float64
	for i, b := range terms {
		if last, seen := w.sighted[i]; !b.Optional || seen && t-last <= b.LostAfter.Seconds() {
			kept, total = append(kept, all[i]), total+all[i].Weight
		}
	}
	if len(kept) < mission.LeastBeacons || total <= 0 {
		return all
	}
	return kept
}
