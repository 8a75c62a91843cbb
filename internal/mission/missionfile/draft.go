package missionfile

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission/scenario"
)

//go:embed draft.yaml.tmpl
var draftTemplate string

// Draft holds the choices that go into a new, commented mission.
type Draft struct {
	Source, Calibration, Dictionary, Endpoint, Folder string
	Size, Height                                      float64
	IDs                                               []int
	// Cameras lists the ways in which several cameras face, which name them too. Empty is one that looks down.
	Cameras []string
	// Gimbal puts the one camera on a gimbal.
	Gimbal bool
}

// draftMounts has those that look out dip by 30°, so that a usual lens sees from the horizon to near the vehicle.
var draftMounts = map[string]string{
	"down": "{facing: down, top: forward}", "up": "{facing: up, top: forward}",
	"front": "{facing: forward, pitch: -30 deg}", "back": "{facing: back, pitch: 30 deg}",
	"right": "{facing: right, roll: 30 deg}", "left": "{facing: left, roll: -30 deg}",
}

// lens is the calibration of one of several cameras, such as camera-front.yaml.
func (d Draft) lens(name string) string {
	extension := filepath.Ext(d.Calibration)
	return strings.TrimSuffix(d.Calibration, extension) + "-" + name + extension
}

// Calibrations lists the lenses' files that the mission names.
func (d Draft) Calibrations() (files []string) {
	if len(d.Cameras) == 0 {
		return []string{d.Calibration}
	}
	for _, name := range d.Cameras {
		files = append(files, d.lens(name))
	}
	return files
}

// NewDraft returns the choices for a USB camera that looks down on five markers.
func NewDraft() Draft {
	return Draft{
		Source: "/dev/video0", Calibration: "camera.yaml", Dictionary: "DICT_4X4_50", Endpoint: "udpin:127.0.0.1:14540",
		Folder: "flights", Size: 0.4, Height: 7, IDs: []int{1, 2, 3, 4, 5},
	}
}

// Render returns the mission's text and what that reads as. The files that it names need not exist yet.
func (d Draft) Render() ([]byte, scenario.Scenario, error) {
	for i, id := range d.IDs {
		// The reader would cite the first one's line, in a file that is never written.
		if slices.Contains(d.IDs[:i], id) {
			return nil, scenario.Scenario{}, fmt.Errorf("id %d is repeated; give each beacon a marker of its own", id)
		}
	}
	for _, facing := range d.Cameras {
		if draftMounts[facing] == "" {
			return nil, scenario.Scenario{}, fmt.Errorf("no camera can face %.64q; choose from %s",
				facing, strings.Join(slices.Sorted(maps.Keys(draftMounts)), ", "))
		}
	}
	layout, err := template.New("").Funcs(template.FuncMap{
		"scalar":     scalar,
		"mount":      func(facing string) string { return draftMounts[facing] },
		"device":     func(i int) string { return fmt.Sprint("/dev/video", 2*i) }, // a USB camera takes two numbers
		"lens":       d.lens,
		"ring":       d.ring,
		"laws":       func() string { return strings.ReplaceAll(strings.Trim(fmt.Sprint(guidance.Names()), "[]"), " ", ", ") },
		"defaultLaw": func() guidance.Name { return guidance.Default },
	}).Parse(draftTemplate)
	if err != nil {
		return nil, scenario.Scenario{}, err
	}
	var text bytes.Buffer
	if err := layout.Execute(&text, d); err != nil {
		return nil, scenario.Scenario{}, err
	}
	s, err := (&document{path: "mission.yaml", stored: true, uncalibrated: true}).parse(text.Bytes(), true)
	if err != nil {
		return nil, scenario.Scenario{}, errors.Unwrap(err) // the file and the line mean nothing yet
	}
	return text.Bytes(), s, nil
}

// ring places beacon i on a circle, clockwise from north. The circle leaves a marker's width between markers.
func (d Draft) ring(i int) string {
	radius := max(1, d.Size*float64(len(d.IDs))/math.Pi)
	if len(d.Cameras) > 0 && !slices.Contains(d.Cameras, "down") {
		radius = max(radius, d.Height) // where a camera that looks out sees it
	}
	east, north := math.Sincos(2 * math.Pi * float64(i) / float64(len(d.IDs)))
	centimetres := func(x float64) float64 { return float64(int(math.Round(100*radius*x))) / 100 }
	return fmt.Sprintf("[%v, %v]", centimetres(north), centimetres(east))
}

var plainScalar = regexp.MustCompile(`^[\w/.]([\w/.:,-]*\w)?$`)

// scalar quotes text, unless YAML reads it as it stands.
func scalar(text string) string {
	if plainScalar.MatchString(text) && !strings.EqualFold(text, "null") {
		return text
	}
	return strconv.Quote(text)
}
