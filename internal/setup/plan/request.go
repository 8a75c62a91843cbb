package plan

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/mission/scenario"
)

// A camera that is not calibrated yet is taken to be a common webcam.
const (
	assumedFOV                  = 70
	assumedWidth, assumedHeight = 1280, 720
)

// Request is what a user knows of a field. Each part may be left out, but not both Mission and Layout.
type Request struct {
	// Mission is a file's path, and Layout is as ParseLayout takes it.
	Mission, Layout string
	// FOV is horizontal, in degrees. Height, and a marker's Size, are in metres.
	FOV, Height, Size float64
}

// Plan reads the mission and its lens, and makes the plan. Its warnings say what had to be assumed.
func (r Request) Plan() (*Plan, error) {
	s, places, err := r.load()
	if err != nil {
		return nil, err
	}
	m := s.Mission
	if err := r.complete(&m); err != nil {
		return nil, err
	}
	p, err := Make(m, places, s.World.Agent.Heading)
	if err != nil {
		return nil, err
	}
	p.Warnings = append(p.Warnings, m.Warnings...)
	return p, nil
}

// Warnings is what a plan has against a scenario's layout. The mission's lens must be sized for the frames.
func Warnings(m mission.Mission, world scenario.World) []string {
	var places []r3.Vec
	for _, b := range world.Beacons {
		places = append(places, b.PositionNED)
		m.Marker.Size = cmp.Or(m.Marker.Size, b.Size)
	}
	p, err := Make(m, places, world.Agent.Heading)
	if err != nil {
		return nil
	}
	return p.Warnings
}

// load returns the mission, without its lens, and the beacons' places.
func (r Request) load() (s scenario.Scenario, places []r3.Vec, err error) {
	if r.Layout != "" {
		if places, err = ParseLayout(r.Layout); err != nil {
			return s, nil, fmt.Errorf("--layout: %w", err)
		}
	}
	switch {
	case r.Mission != "":
		s, err = missionfile.LoadLayout(r.Mission, places == nil)
	case places == nil:
		err = errors.New(`name a mission, or give the beacons' places, such as --layout "2,0 -1,1.5 -1,-1.5"`)
	default:
		draft := missionfile.NewDraft()
		draft.IDs = make([]int, len(places))
		for i := range places {
			draft.IDs[i] = i + 1
		}
		_, s, err = draft.Render()
		s.Mission.Height, s.Mission.Marker.Size = 0, 0
	}
	if places == nil {
		for _, b := range s.World.Beacons {
			places = append(places, b.PositionNED)
		}
	}
	return s, places, err
}

// complete applies the request, reads the lens, and says what it had to assume.
func (r Request) complete(m *mission.Mission) error {
	assume := func(format string, args ...any) { m.Warnings = append(m.Warnings, fmt.Sprintf(format, args...)) }
	m.Height = cmp.Or(r.Height, m.Height)
	m.Marker.Size = cmp.Or(r.Size, m.Marker.Size)
	if m.Marker.Size == 0 && slices.ContainsFunc(m.Beacons, func(b mission.Beacon) bool { return b.MarkerSize == 0 }) {
		m.Marker.Size = missionfile.NewDraft().Size
		assume("assuming markers of %v m; give --size, or marker.size", m.Marker.Size)
	}
	var calibrated mission.Mission
	var err error
	unnamed := func(c mission.Camera) bool { return c.Calibration == "" }
	if r.Mission != "" && r.FOV == 0 && !slices.ContainsFunc(m.Cameras(), unnamed) {
		if calibrated, err = missionfile.LoadStored(m.Path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	m.Warnings = append(m.Warnings, calibrated.Warnings...)
	cameras, lenses := m.Cameras(), calibrated.Cameras()
	for i := range cameras {
		c := &cameras[i]
		lens := lenses[min(i, len(lenses)-1)].Lens
		width, height := cmp.Or(c.Width, lens.Width, assumedWidth), cmp.Or(c.Height, lens.Height, assumedHeight)
		if lens.Fx == 0 {
			if c.Lens = Pinhole(cmp.Or(r.FOV, assumedFOV), width, height); r.FOV == 0 {
				assume("%sthere is no calibration, so assuming a lens that sees %d degrees across %dx%d pixels; "+
					"give --fov, or camera.calibration", c.Label(), assumedFOV, width, height)
			}
			continue
		}
		if lens.Width == 0 && c.Width == 0 {
			width, height = int(2*lens.Cx+1), int(2*lens.Cy+1)
			assume("%sthe calibration has no size, so assuming %dx%d; give camera.size", c.Label(), width, height)
		}
		if c.Lens, _, err = lens.ForSize(width, height); err != nil {
			return fmt.Errorf("%s%w", c.Label(), err)
		}
	}
	*m = m.WithCameras(cameras...)
	return nil
}
