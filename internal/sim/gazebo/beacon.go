package gazebo

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
)

const (
	// tableStep is how long a joint keeps one velocity, in seconds. At 3 m/s² that cuts a corner by 4 mm.
	tableStep = 0.1
	// maxTable bounds the seconds of motion that are written down.
	maxTable = 1200
	// coverLift is how far above or below its marker a cover lies, in metres.
	coverLift = 0.02
)

// A beacon is a marker at the end of a chain of joints, with one for each of these that it needs.
// Their axes are in Gazebo's east, north and up. The cover slides out through the marker, to hide it.
var axes = [...]joint{
	{Name: "north", Type: "prismatic", Axis: "0 1 0"},
	{Name: "east", Type: "prismatic", Axis: "1 0 0"},
	{Name: "down", Type: "prismatic", Axis: "0 0 -1"},
	{Name: "yaw", Type: "revolute", Axis: "0 0 -1"},
	{Name: "pitch", Type: "revolute", Axis: "1 0 0"},
	{Name: "roll", Type: "revolute", Axis: "0 1 0"},
	{Name: "cover", Type: "prismatic", Axis: "0 0 1"},
}

// Indices of axes.
const down, pitch, roll, cover = 2, 4, 5, 6

// coordinates has a value for each of the axes.
type coordinates [len(axes)]float64

type joint struct {
	Name, Type, Axis string
	// Parent is the link before; the joint's own has its name, and starts at Pose from that one.
	Parent, Pose string
	// Mass is the link's, in kg, and Gain is that of the joint's velocity loop.
	Mass, Gain float64
}

type beacon struct {
	ID   int
	Pose string
	// Carrier is the link that bears the marker, which is Side metres wide with its margin, and turned by Turn.
	Carrier    string
	Side, Turn float64
	Joints     []joint
	// Table is a gz.msgs.JointTrajectory, as text.
	Table string

	// lowest is the greatest depth that the marker reaches, and stops is true if its motion ends with the table.
	lowest float64
	stops  bool
}

func tableLength(s scenario.Scenario) float64 { return min(2*s.World.Duration, maxTable) }

// routes samples each beacon's coordinates every tableStep.
func routes(s scenario.Scenario) [][]coordinates {
	world, turning := sim.NewWorld(s, nil), s.World.BeaconRotation
	all := make([][]coordinates, len(s.World.Beacons))
	for step := range max(int(tableLength(s)/tableStep), 2) + 1 {
		t := float64(step) * tableStep
		current := func(span [2]float64) bool { return span[0] <= t && t < span[1] }
		progress, _ := s.World.Progress(t)
		for i, p := range world.BeaconsNED(t) {
			lift := -coverLift
			if slices.ContainsFunc(s.World.Beacons[i].Hidden, current) {
				lift = coverLift
			}
			yaw := turning.YawRate.Integral(progress)
			all[i] = append(all[i], coordinates{p.X, p.Y, p.Z, yaw, turning.Pitch.At(t), turning.Roll.At(t), lift})
		}
	}
	return all
}

func newBeacon(id int, side, turn float64, route []coordinates) beacon {
	// A loop this stiff lags by 5 ms, and is stable at PX4's step of 4 ms.
	const markerMass, lightMass, gainPerMass = 1, 0.001, 200
	start := route[0]
	b := beacon{ID: id, Side: side, Turn: turn, Carrier: "base", lowest: math.Inf(-1)}
	b.Pose = pose(r3.Vec{X: start[0], Y: start[1], Z: start[down]}, 0)
	for _, c := range route {
		b.lowest = max(b.lowest, c[down]+side*min(math.Hypot(c[pitch], c[roll]), 1))
	}
	rest := start
	rest[pitch], rest[roll], rest[cover] = 0, 0, -coverLift
	poses := map[int]string{
		pitch: fmt.Sprintf("0 0 0 %g 0 0", start[pitch]), roll: fmt.Sprintf("0 0 0 0 %g 0", start[roll]),
		cover: fmt.Sprintf("0 0 %g 0 0 0", start[cover]),
	}
	var used []int
	for axis, j := range axes {
		if !slices.ContainsFunc(route, func(c coordinates) bool { return math.Abs(c[axis]-rest[axis]) > 1e-9 }) {
			continue
		}
		j.Parent, j.Pose = b.Carrier, cmp.Or(poses[axis], "0 0 0 0 0 0")
		if j.Mass, j.Gain = lightMass, gainPerMass*lightMass; axis != cover {
			b.Carrier, j.Gain = j.Name, gainPerMass*markerMass
		}
		used, b.Joints = append(used, axis), append(b.Joints, j)
	}
	if i := slices.IndexFunc(b.Joints, func(j joint) bool { return j.Name == b.Carrier }); i >= 0 {
		b.Joints[i].Mass = markerMass
	}
	if used != nil {
		b.Table, b.stops = tabulate(route, used)
	}
	return b
}

// tabulate gives each stretch of even velocity a point. The controller keeps the last velocity for
// ever, so a motion that is even at the table's end goes on, and any other is stopped there.
func tabulate(route []coordinates, used []int) (table string, stops bool) {
	var text strings.Builder
	for _, axis := range used {
		fmt.Fprintf(&text, "joint_names: %q ", axes[axis].Name+"_joint")
	}
	velocities := func(from, to coordinates) string {
		var list []string
		for _, axis := range used {
			list = append(list, fmt.Sprint(math.Round(1e6*(to[axis]-from[axis])/tableStep)/1e6+0))
		}
		return strings.Join(list, ",")
	}
	point := func(velocities string, step int) {
		ms := int(math.Round(1000 * tableStep * float64(step)))
		fmt.Fprintf(&text, "\npoints{velocities:[%s] time_from_start{sec:%d nsec:%d}}",
			velocities, ms/1000, ms%1000*1e6)
	}
	current := velocities(route[0], route[1])
	for step := 2; step < len(route); step++ {
		next := velocities(route[step-1], route[step])
		if stops = next != current; stops {
			point(current, step-1)
			current = next
		}
	}
	if point(current, len(route)-1); stops {
		point(velocities(route[0], route[0]), len(route))
	}
	return text.String(), stops
}

// pose writes a place, and a yaw anticlockwise from east, as SDF does.
func pose(placeNED r3.Vec, yaw float64) string {
	return fmt.Sprintf("%.6g %.6g %.6g 0 0 %.6g", placeNED.Y, placeNED.X, 0-placeNED.Z, yaw)
}
