package plan

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/calib"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/dictionary"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
)

const (
	// cellPixels across each of a marker's cells let it be read reliably.
	cellPixels = 3
	// neededTilt is about what a multicopter leans into a wind of 5 m/s.
	neededTilt = 10 / degrees
	degrees    = 180 / math.Pi
	// Heights are tried from lowest to highest, each a twentieth above the last.
	lowest, highest, heightRatio = 0.3, 500.0, 1.05
)

// Plan is what a layout comes to. Lengths are in metres.
type Plan struct {
	Geometry guidance.Geometry `json:"geometry"`
	// Point is north, east and down of where the vehicle holds.
	Point [3]float64 `json:"point"`
	// Minima lists every place where it may hold, the best first, if a beacon repels. Point is the first of them.
	Minima []Minimum `json:"minima,omitempty"`
	// OnBeacon is the id of the beacon that the point lies on or straight above, if there is one.
	OnBeacon  *int `json:"on_beacon"`
	Collinear bool `json:"collinear"`
	// Heights are those at which every marker fits in a level camera's image and can be read.
	// There are none in the space geometry, where the point fixes the height.
	Heights *Range `json:"heights"`
	// Suggested is the least of them with a tilt margin of 10 degrees, or else the one with the most.
	Suggested float64 `json:"suggested_height,omitempty"`
	// Height is the mission's, or else Suggested. The fields below hold there.
	Height float64 `json:"height"`
	// TiltMargin is in degrees on the layout's heading, and TiltMarginAnyHeading on the worst one.
	// Each is nil if a marker is out of view even when level.
	TiltMargin           *float64 `json:"tilt_margin_deg"`
	TiltMarginAnyHeading *float64 `json:"tilt_margin_any_heading_deg"`
	Beacons              []Beacon `json:"beacons"`
	Warnings             []string `json:"warnings"`
	// Landing is nil unless the mission has a landing target, and its markers are in view from Height.
	Landing *Landing `json:"landing,omitempty"`

	mission mission.Mission
	heading float64
	sight   sight
	terms   []guidance.Beacon
	// best is the least minimum, from which that at any height is sought.
	best r3.Vec
}

// Minimum is a local minimum of the weighted sum of distances, which is Cost there.
type Minimum struct {
	Point [3]float64 `json:"point"`
	Cost  float64    `json:"cost"`
}

// Range is a span of heights.
type Range struct {
	Min float64 `json:"min"`
	Max float64 `json:"max"`
}

// Beacon is how one marker looks from the point.
type Beacon struct {
	ID     int     `json:"id"`
	InView bool    `json:"in_view"`
	Pixels float64 `json:"pixels"`
	// Among several cameras, Camera names the one that shows the marker best. With those or a gimbal,
	// Range is its distance, and LeastSize is the side in metres at which it would just be read there.
	Camera    string  `json:"camera,omitempty"`
	Range     float64 `json:"range,omitempty"`
	LeastSize float64 `json:"least_size,omitempty"`
}

// Make plans a mission whose lens and markers have a size, for beacons at these positions and a heading in radians.
func Make(m mission.Mission, positionsNED []r3.Vec, heading float64) (*Plan, error) {
	info, err := dictionary.Parse(m.Marker.Dictionary)
	if err != nil {
		return nil, err
	}
	if len(positionsNED) != len(m.Beacons) {
		return nil, fmt.Errorf("the layout has %d places for the mission's %d beacons; give one for each, in the mission's order", len(positionsNED), len(m.Beacons))
	}
	p := &Plan{Geometry: m.Geometry, Warnings: []string{}, mission: m, heading: heading, sight: sight{
		cells: float64(info.Bits + 2*max(m.Marker.Border, 1)), upright: m.Geometry == guidance.Space,
	}}
	for _, c := range m.Cameras() {
		p.sight.cameras = append(p.sight.cameras, camera{bearings.Camera{Lens: c.Lens, Mount: c.Mount}, c.Gimbal})
	}
	for i, b := range m.Beacons {
		p.terms = append(p.terms, guidance.Beacon{Position: positionsNED[i], Weight: b.Weight})
		p.sight.markers = append(p.sight.markers, marker{positionsNED[i], m.MarkerSize(i), m.ForLowFlight(i)})
	}
	if p.best, err = m.Geometry.Point(p.terms, -cmp.Or(m.Height, missionfile.NewDraft().Height)); err != nil {
		return nil, err
	}
	if p.Height = -p.best.Z; m.Geometry != guidance.Space {
		p.findHeights()
		p.Height = cmp.Or(m.Height, p.Suggested, missionfile.NewDraft().Height)
	}
	p.findMinima()
	p.look()
	p.judgeLayout()
	p.judgeView()
	p.descend()
	return p, nil
}

// hover is where the vehicle holds at a height. Make has found that the beacons have a point.
func (p *Plan) hover(height float64) r3.Vec {
	point, _ := p.Geometry.Descend(p.terms, r3.Vec{X: p.best.X, Y: p.best.Y, Z: -height})
	return point
}

func (p *Plan) neededPixels() float64 { return cellPixels * p.sight.cells }

func (p *Plan) readable(height float64) bool {
	vehicle, level := p.hover(height), attitude(p.heading, 0, 0)
	return p.sight.allFit(vehicle, level) && p.sight.leastSide(vehicle, level) >= p.neededPixels()
}

func (p *Plan) findHeights() {
	low := lowest
	for low < highest && !p.readable(low) {
		low *= math.Sqrt(math.Sqrt(heightRatio))
	}
	if low >= highest {
		return
	}
	high := low
	for high < highest && p.readable(high*heightRatio) {
		high *= heightRatio
	}
	p.Heights = &Range{Min: low, Max: edge(high, high*heightRatio, p.readable)}
	if low > lowest {
		p.Heights.Min = edge(low, low/heightRatio, p.readable)
	}
	if gimbal, _ := p.mission.Gimbal(); gimbal.Point {
		p.suggestForGimbal()
		return
	}
	best := -1.0
	for height := max(low, p.mission.Limits.Floor); height <= p.Heights.Max && best < neededTilt; height *= heightRatio {
		if margin := p.sight.tiltMargin(p.hover(height), p.heading); margin > best {
			best, p.Suggested = margin, min(math.Ceil(10*height)/10, p.Heights.Max)
		}
	}
}

func (p *Plan) look() {
	vehicle, level := p.hover(p.Height), attitude(p.heading, 0, 0)
	p.Point = [3]float64{vehicle.X, vehicle.Y, vehicle.Z}
	for i, m := range p.sight.markers {
		camera, inView, pixels := p.sight.best(m, vehicle, level)
		b := Beacon{ID: p.mission.Beacons[i].ID, InView: inView, Pixels: pixels}
		if inView && (len(p.sight.cameras) > 1 || p.mission.Camera.Gimbal.Present) {
			b.Camera, b.Range = p.mission.Cameras()[camera].Name, r3.Norm(r3.Sub(m.centre, vehicle))
			b.LeastSize = math.Ceil(100*m.size*p.neededPixels()/max(pixels, 1)) / 100
		}
		p.Beacons = append(p.Beacons, b)
	}
	margin := p.sight.tiltMargin(vehicle, p.heading)
	worst := margin
	for i := 1; i < directions && worst >= 0; i++ {
		worst = min(worst, p.sight.tiltMargin(vehicle, p.heading+2*math.Pi*float64(i)/directions))
	}
	if margin >= 0 {
		p.TiltMargin = new(margin * degrees)
	}
	if worst >= 0 {
		p.TiltMarginAnyHeading = new(worst * degrees)
	}
}

// Pinhole returns a lens without distortion that sees fov degrees across its width.
func Pinhole(fov float64, width, height int) calib.Lens {
	f := float64(width) / 2 / math.Tan(fov/degrees/2)
	return calib.Lens{Model: calib.PlumbBob, Width: width, Height: height, Fx: f, Fy: f, Cx: float64(width-1) / 2, Cy: float64(height-1) / 2}
}
