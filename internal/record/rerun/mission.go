package rerun

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/textfile"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
)

const (
	maxBeacons   = 256
	maxCopyBytes = 1 << 20
)

// Flown returns the mission that a flight was flown with, from its header. Only what the step function
// could not run on is refused, so that stricter rules for mission files never lock out old flights.
func Flown(f *folder.Flight) (mission.Mission, error) {
	m := transcribe.Mission(f.Header.Mission)
	if err := checkRunnable(m); err != nil {
		return m, fmt.Errorf("%s: the mission in the header is damaged: %w; restore %s from a copy", f.Dir, err, folder.StepsFile)
	}
	return m, nil
}

func checkRunnable(m mission.Mission) error {
	switch {
	case len(m.Beacons) < 1 || len(m.Beacons) > maxBeacons:
		return fmt.Errorf("it lists %d beacons", len(m.Beacons))
	case m.Law.Name != mission.Scripted && !slices.Contains(guidance.Names(), m.Law.Name):
		return fmt.Errorf("there is no law %q", m.Law.Name)
	case !slices.Contains([]guidance.Geometry{guidance.Plane, guidance.Slant, guidance.Space}, m.Geometry):
		return fmt.Errorf("there is no geometry %q", m.Geometry)
	case len(m.Cameras()) > mission.MaxCameras:
		return fmt.Errorf("it lists %d cameras", len(m.Cameras()))
	case slices.ContainsFunc(m.Cameras(), func(c mission.Camera) bool { return c.Lens.Width < 1 || c.Lens.Height < 1 }):
		return errors.New("the lens has no size")
	}
	return guidance.CheckWeights(m.Weights())
}

// Choose returns the mission to replay a flight with, and what to warn of. That is the file at
// path if one is named, else the folder's own copy if the user has edited it, else the one flown.
func Choose(f *folder.Flight, path string) (m mission.Mission, warnings []string, err error) {
	flown, err := Flown(f)
	if err != nil {
		return m, nil, err
	}
	if path == "" {
		var edited bool
		if edited, warnings = inspectCopies(f); !edited {
			return flown, warnings, nil
		}
		path = filepath.Join(f.Dir, folder.MissionFile)
	}
	if m, err = missionfile.LoadStored(path); err != nil {
		return m, warnings, err
	}
	m, rescaled, err := onFlownCameras(m, flown.Cameras())
	if err != nil {
		return m, warnings, err
	}
	return m, slices.Concat(warnings, m.Warnings, rescaled), nil
}

// onFlownCameras puts a mission's cameras in the order of those flown, by name, with their lenses sized for the frames.
func onFlownCameras(m mission.Mission, flown []mission.Camera) (_ mission.Mission, warnings []string, err error) {
	cameras := m.Cameras()
	if len(cameras) != len(flown) {
		return m, nil, fmt.Errorf("%s has %d cameras, and the flight had %d; start from the flight's own %s",
			m.Path, len(cameras), len(flown), folder.MissionFile)
	}
	for i, was := range flown {
		if len(flown) > 1 {
			same, err := m.FindCamera(was.Name)
			if err != nil {
				return m, nil, fmt.Errorf("%s has no camera %.64q, as the flight had; keep the cameras' names", m.Path, was.Name)
			}
			cameras[i] = m.Cameras()[same]
		}
		c := &cameras[i]
		var warning string
		if c.Lens, warning, err = c.Lens.ForSize(was.Lens.Width, was.Lens.Height); err != nil {
			return m, nil, fmt.Errorf("%s%s does not suit the recorded frames: %w", c.Label(), c.Calibration, err)
		}
		if warning != "" {
			warnings = append(warnings, c.Label()+warning)
		}
	}
	return m.WithCameras(cameras...), warnings, nil
}

// inspectCopies compares the mission, the calibration and any script with what the recorder wrote.
func inspectCopies(f *folder.Flight) (edited bool, warnings []string) {
	names := []string{folder.MissionFile}
	for i := range f.Header.Mission.AllCameras() {
		names = append(names, folder.FileOf(i, folder.CalibrationFile))
	}
	for _, name := range append(names, folder.ScriptFile) {
		path, written := filepath.Join(f.Dir, name), f.Header.Copies[name]
		if name == folder.ScriptFile && written == "" {
			continue
		}
		text, err := textfile.Read(path, maxCopyBytes)
		switch {
		case errors.Is(err, fs.ErrNotExist) || (err == nil && string(text) == written):
		case err != nil || strings.HasPrefix(written, strings.TrimRight(string(text), "\x00")):
			warnings = append(warnings, path+" is cut short or unreadable; using the header's copy")
		default:
			edited = true
			warnings = append(warnings, path+" has been edited since the flight; replaying with the edit")
		}
	}
	return edited, warnings
}

// Changed reports whether m differs from the mission flown in anything that bears on guidance.
func Changed(f *folder.Flight, m mission.Mission) bool {
	essence := func(m mission.Mission) folder.Mission {
		m.Path, m.Name, m.Law.Script.Path, m.Warnings = "", "", "", nil
		m = m.EachCamera(func(_ int, c *mission.Camera) { c.Source, c.Calibration, c.Width, c.Height = "", "", 0, 0 })
		m.Link, m.Recording = mission.Link{}, mission.Recording{}
		return transcribe.StoreMission(m)
	}
	return !reflect.DeepEqual(essence(m), essence(transcribe.Mission(f.Header.Mission)))
}

// NeedsVideo reports whether m asks for markers that the detector was not looking for in flight.
func NeedsVideo(f *folder.Flight, m mission.Mission) bool {
	flown := f.Header.Mission
	restyled := m.Marker.Dictionary != flown.Dictionary || m.Marker.Inverted != flown.MarkerInverted ||
		max(m.Marker.Border, 1) != max(flown.MarkerBorder, 1)
	return restyled || slices.ContainsFunc(m.Beacons, func(b mission.Beacon) bool {
		return !slices.ContainsFunc(flown.Beacons, func(old folder.MissionBeacon) bool { return old.ID == b.ID })
	})
}
