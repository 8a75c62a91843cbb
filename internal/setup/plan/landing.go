package plan

import "fmt"

const (
	// touchdown is about the height of a small vehicle's lens on the ground, in metres.
	touchdown = 0.05
	// blindDescent is the height, in metres, from which an autopilot lands well without its target.
	blindDescent = 1.0
)

// Landing says how far down the markers stay in view, for a level vehicle that descends on the point.
type Landing struct {
	// All is the height at which the first marker leaves the image. Down to Any, at least one can be read all the way.
	All float64 `json:"all_in_view_down_to"`
	Any float64 `json:"any_in_view_down_to"`
}

func (p *Plan) descend() {
	level := attitude(p.heading, 0, 0)
	downTo := func(ok func(height float64) bool) float64 {
		height := p.Height
		for ; ok(height / heightRatio); height /= heightRatio {
			if height < touchdown {
				return 0
			}
		}
		return edge(height, height/heightRatio, ok)
	}
	allFit := func(height float64) bool { return p.sight.allFit(p.hover(height), level) }
	anyRead := func(height float64) bool {
		vehicle := p.hover(height)
		for _, m := range p.sight.markers {
			if _, fits, side := p.sight.best(m, vehicle, level); fits && side >= p.neededPixels() {
				return true
			}
		}
		return false
	}
	if !p.mission.LandingTarget || !allFit(p.Height) || !anyRead(p.Height) {
		return
	}
	p.Landing = &Landing{All: downTo(allFit), Any: downTo(anyRead)}
	if p.Landing.Any > blindDescent {
		p.warn("a landing loses the last marker at %.1f m, and is blind from there; "+
			"put a small marker near the point, as an optional beacon with a marker_size of its own", p.Landing.Any)
	}
}

func (p *Plan) landingLines() []string {
	if p.Landing == nil {
		return nil
	}
	return []string{fmt.Sprintf("landing      every marker stays in view down to %.1f m, and at least one down to %.2f m",
		p.Landing.All, p.Landing.Any)}
}
