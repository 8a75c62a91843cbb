package missionfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/weber/weber/internal/base/textfile"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
)

const (
	maxFileBytes = 256 << 10
	maxBeacons   = 256
	maxDepth     = 16
)

// Load reads a mission. It accepts a scenario too, and drops the world.
func Load(path string) (mission.Mission, error) {
	s, err := load(&document{path: path}, false)
	return s.Mission, err
}

// LoadStored reads the mission of a recorded flight, whose camera source and signing key need not be here.
func LoadStored(path string) (mission.Mission, error) {
	s, err := load(&document{path: path, stored: true}, false)
	return s.Mission, err
}

// LoadWithoutCamera reads a mission whose camera may not be calibrated or plugged in yet. Its lens is zero.
func LoadWithoutCamera(path string) (mission.Mission, error) {
	s, err := LoadLayout(path, false)
	return s.Mission, err
}

// LoadLayout is LoadWithoutCamera with the world, in which each beacon must have a position if placed is true.
func LoadLayout(path string, placed bool) (scenario.Scenario, error) {
	return load(&document{path: path, stored: true, uncalibrated: true}, placed)
}

// LoadScenario reads a mission that has a world to be simulated in.
func LoadScenario(path string) (scenario.Scenario, error) {
	return load(&document{path: path}, true)
}

func load(doc *document, needWorld bool) (scenario.Scenario, error) {
	text, err := textfile.Read(doc.path, maxFileBytes)
	if err != nil {
		return scenario.Scenario{}, err
	}
	return doc.parse(text, needWorld)
}

func (doc *document) parse(text []byte, needWorld bool) (scenario.Scenario, error) {
	top := doc.root(text).keys(
		"name", "camera", "cameras", "marker", "beacons", "law", "geometry", "ground", "height",
		"height_above", "vision_aiding", "vehicle", "limits",
		"failsafe", "link", "recording", "lost_after", "adjustable", "landing_target",
		"agent", "beacon_velocity", "beacon_rotation", "beacon_stops", "wind", "gusts",
		"gps_lost", "duration", "step", "seed")
	var beacons []map[string]value
	for _, item := range top["beacons"].list(0, maxBeacons) {
		beacons = append(beacons, item.keysOr(beaconKeys...))
	}
	var s scenario.Scenario
	cameras := cameraEntries(top)
	s.Mission = readCameras(cameras, readMission(top, beacons))
	s.World = readWorld(top, beacons, s.Mission, needWorld)
	s.World.CamerasLost = readCamerasLost(cameras)
	if !needWorld || s.World.Agent.Model != "ideal" {
		checkCalibrated(cameras, s.Mission)
		checkFlyable(beacons, s.Mission)
	}
	if doc.err != nil {
		return scenario.Scenario{}, doc.err
	}
	return s, nil
}

var (
	syntaxError = regexp.MustCompile(`^yaml: (?:line (\d+): )?(?s:(.*))`)
	// Word processors and web pages put these in place of a space.
	typographic = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u200b", "")
)

func (doc *document) root(text []byte) value {
	top := value{doc: doc, line: 1}
	text = joinSurrogates(textfile.Unfence(text))
	decoder := yaml.NewDecoder(bytes.NewReader([]byte(typographic.Replace(string(text)))))
	var first, second yaml.Node
	err := decoder.Decode(&first)
	if errors.Is(err, io.EOF) {
		top.fail("the file is empty; \"weber init\" writes a mission to start from")
		return top
	}
	if err == nil {
		if err = decoder.Decode(&second); errors.Is(err, io.EOF) {
			err = nil
		}
	}
	switch {
	case err != nil:
		cause := err.Error()
		if match := syntaxError.FindStringSubmatch(cause); match != nil {
			_, _ = fmt.Sscan(match[1], &top.line)
			cause = match[2]
		}
		top.fail("this is not valid YAML (%s); check the brackets and colons near this line, and indent with spaces, not tabs", cause)
	case len(second.Content) > 0 && second.Content[0].Tag != "!!null":
		top.line = second.Line
		top.fail("a second YAML document starts here; keep one mission in a file")
	case tooDeep(&first, maxDepth):
		top.fail("the file nests more than %d levels deep; check that it is a mission", maxDepth)
	case len(first.Content) > 0:
		return top.child("", first.Content[0], 1)
	}
	return top
}

func tooDeep(node *yaml.Node, levels int) bool {
	for _, child := range node.Content {
		if levels == 0 || tooDeep(child, levels-1) {
			return true
		}
	}
	return false
}
