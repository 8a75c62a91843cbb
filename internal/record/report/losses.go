package report

import (
	"fmt"
	"slices"

	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/outlook"
	"github.com/weber/weber/recordings/folder"
)

// shortestLoss is how long a beacon must be out of view, in seconds, for that to be more than missed frames.
// A strip is drawn across anything shorter.
const shortestLoss = longestBridge

// sight follows one beacon's comings and goings.
type sight struct {
	// visibility leaves out the missed frames.
	visibility series
	// Losses counts the times that the beacon left the view, and Longest is the longest of them in seconds.
	Losses  int
	Longest float64

	// absent is true from since on, and lost once that has lasted. Before it is first seen, a beacon cannot be lost.
	seen, absent, lost bool
	since              float64
}

// add reports whether the beacon has just been found lost, or has come back after that.
func (s *sight) add(t float64, visibility control.Visibility) (lost, back bool) {
	level := float64(max(0, slices.Index(visibilities, visibility)))
	if s.lost {
		s.Longest = max(s.Longest, t-s.since)
	}
	switch {
	case visibility == control.Visible:
		back = s.lost
		s.seen, s.absent, s.lost = true, false, false
	case !s.seen || s.lost:
	case !s.absent:
		s.absent, s.since = true, t
		return false, false
	case t-s.since < shortestLoss:
		return false, false
	default:
		lost, s.lost, s.Losses, s.Longest = true, true, s.Losses+1, max(s.Longest, t-s.since)
		s.visibility.add(s.since, level)
		s.visibility.add((s.since+t)/2, level)
	}
	s.visibility.add(t, level)
	return lost, back
}

// provisional reports whether a step's point is only that of the beacons found so far, and not the mission's.
func (s *summary) provisional(step folder.Step) bool {
	options := s.header.Mission.BeaconOptions
	for i, b := range step.Output.Beacons {
		optional := i < len(options) && options[i].Optional
		if !optional && control.Visibility(b.Visibility) == control.Unseen {
			return !s.counts(step)
		}
	}
	return false
}

// addSights puts each loss and return in the timeline. The flight's own warnings do not: they repeat only every 30 s.
func (s *summary) addSights(t float64, step folder.Step) {
	var lost, back []int
	var leftAt, away float64
	for i, b := range step.Output.Beacons[:min(len(s.beacons), len(step.Output.Beacons))] {
		listed := &s.beacons[i]
		if left, returned := listed.sight.add(t, control.Visibility(b.Visibility)); left {
			lost, leftAt = append(lost, listed.ID), listed.sight.since
		} else if returned {
			back, away = append(back, listed.ID), max(away, t-listed.sight.since)
		}
	}
	if pointed(step) {
		return // beacons come and go as the gimbal visits them
	}
	row := entry{Seconds: t, State: step.Output.State, Source: "camera", Sight: true}
	if lost != nil {
		row.Text = fmt.Sprintf("%s lost from view at %.1f s", outlook.Beacons(lost), leftAt)
		s.timeline.add(row)
	}
	if back != nil {
		row.Text = fmt.Sprintf("%s back in view after %.1f s", outlook.Beacons(back), away)
		s.timeline.add(row)
	}
}
