package missionfile

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"math"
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
	layout, err := template.New("").Funcs(template.FuncMap{
		"scalar":     scalar,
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
