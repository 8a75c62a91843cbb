package missionfile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/weber/weber/internal/mission"
)

// cameraEntry is a camera as the file has it: the value of "camera", or a named item of "cameras".
type cameraEntry struct {
	value
	fields map[string]value
	listed bool
}

// A camera's name goes into file names, table headings and topics.
var cameraName = regexp.MustCompile(`^[\pL\pN][\pL\pN_-]{0,23}$`)

// cameraEntries returns at least one entry.
func cameraEntries(top map[string]value) (entries []cameraEntry) {
	known := []string{"source", "calibration", "mount", "size", "fps", "delay", "gimbal", "lost"}
	one, list := top["camera"], top["cameras"]
	if one.given() && list.given() {
		list.fail("the file has both camera and cameras; list every camera under cameras, each with a name")
	}
	for _, item := range list.list(1, mission.MaxCameras) {
		entries = append(entries, cameraEntry{item, item.keys(append([]string{"name"}, known...)...), true})
	}
	if entries == nil {
		return []cameraEntry{{one, one.keys(known...), false}}
	}
	return entries
}

func readCameras(entries []cameraEntry, m mission.Mission) mission.Mission {
	var cameras []mission.Camera
	for _, entry := range entries {
		camera, warnings := readCamera(entry.value, entry.fields)
		if entry.listed {
			camera.Name = readCameraName(entry.fields["name"])
		}
		for _, other := range cameras {
			if strings.EqualFold(other.Name, camera.Name) {
				entry.fields["name"].fail("two cameras are named %s; give each a name of its own", camera.Name)
			}
			if camera.Gimbal.Present && other.Gimbal.Present {
				entry.fields["gimbal"].fail("cameras %s and %s are both on a gimbal; keep one of them there",
					other.Name, camera.Name)
			}
			// A recording hides passwords, which may be all that tells two sources apart.
			if camera.Source != "" && other.Source == camera.Source && !entry.doc.stored {
				entry.fields["source"].fail("cameras %s and %s have the same source; give each its own", other.Name, camera.Name)
			}
		}
		for _, warning := range warnings {
			if !slices.Contains(m.Warnings, warning) {
				m.Warnings = append(m.Warnings, warning)
			}
		}
		cameras = append(cameras, camera)
	}
	return m.WithCameras(cameras...)
}

func readCameraName(v value) string {
	name := v.text("")
	if name == "" {
		v.fail("%s is missing; give each camera a name, such as front", v.name)
	} else if !cameraName.MatchString(name) {
		v.fail("%s is %.64q; use up to 24 letters, digits, - and _, such as front-left", v.name, name)
	}
	return name
}

// readCamerasLost returns nil unless some camera fails.
func readCamerasLost(entries []cameraEntry) (lost map[int][][2]float64) {
	for i, entry := range entries {
		if spans := readSpans(entry.fields["lost"]); len(spans) > 0 {
			if lost == nil {
				lost = map[int][][2]float64{}
			}
			lost[i] = spans
		}
	}
	return lost
}

// checkCalibrated asks for the lenses, which an ideal agent does without.
func checkCalibrated(entries []cameraEntry, m mission.Mission) {
	for i, camera := range m.Cameras() {
		if entry := entries[i]; camera.Calibration == "" && !entry.doc.uncalibrated {
			entry.fail(`%s.calibration is missing; name the lens's file, which "weber calib intrinsics" can make`, entry.name)
		}
	}
}
