package estimator

import (
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission"
)

// members parallels the mission's beacons, and remembers where in the group each was last placed.
type members []struct {
	placed bool
	// inGroup is in the frame of the estimate's PositionNED.
	inGroup r3.Vec
}

// gather lists the beacons of the sum in a scene. An optional one whose place has become too uncertain stays
// where it last was in the group until its weight has faded, so that the point does not jump.
func (m members) gather(s *Scene, markers []Marker, weights []float64) {
	var total float64
	s.Complete = true
	for i, place := range s.Beacons {
		switch {
		case place.Known:
			m[i].placed, m[i].inGroup = true, r3.Add(s.PositionNED, place.RelativeNED)
		case !markers[i].Optional:
			s.Complete = false
			continue
		default:
			place.RelativeNED = r3.Sub(m[i].inGroup, s.PositionNED)
		}
		if m[i].placed && weights[i] != 0 {
			s.Known = append(s.Known, guidance.Beacon{Position: place.RelativeNED, Weight: weights[i]})
			s.Members, total = append(s.Members, i), total+weights[i]
		}
	}
	s.Complete = s.Complete && len(s.Known) >= min(mission.LeastBeacons, len(markers)) && total > 0
}

// Missing names the required beacons that are not known or, where all are, the optional ones that are not in the sum.
func (e *Estimate) Missing() string {
	var required, optional []string
	for i, m := range e.Markers {
		switch {
		case slices.Contains(e.Members, i):
		case m.Optional:
			optional = append(optional, strconv.Itoa(m.ID))
		default:
			required = append(required, strconv.Itoa(m.ID))
		}
	}
	if required == nil {
		return "beacon " + strings.Join(optional, " or ")
	}
	return "beacon " + strings.Join(required, ", ")
}
