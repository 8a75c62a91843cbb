package sim

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/mission/scenario"
)

// Changes are what a command line makes of a scenario. The zero value changes nothing.
type Changes struct {
	// Law is flown without the file's gains. Settings may then give others.
	Law      guidance.Name
	Settings []missionfile.Setting
	Model    string
	Duration float64
	Seed     *uint64
}

// Load reads a scenario with the changes, checks that its agent can fly it, and says what to warn of.
func (c Changes) Load(path string) (s scenario.Scenario, warnings []string, err error) {
	s, given, err := missionfile.LoadScenarioWith(path, slices.Concat(missionfile.SettingsFor(c.Law), c.Settings))
	if err != nil {
		return s, nil, err
	}
	world := &s.World
	world.Agent.Model, world.Duration = cmp.Or(c.Model, world.Agent.Model), cmp.Or(c.Duration, world.Duration)
	world.Seed = *cmp.Or(c.Seed, &world.Seed)
	warnings = slices.Clone(s.Mission.Warnings)
	if world.Agent.Model == Ideal {
		if ignored := ignoredByIdeal(s.Mission, given); len(ignored) > 0 {
			warnings = append(warnings, fmt.Sprintf("%s: the ideal model has no camera, lag, noise or limits, "+
				"and ignores %s; agent.model px4 or ardupilot heeds them", path, strings.Join(ignored, ", ")))
		}
	} else if z := world.Agent.PositionNED.Z; z > 0 {
		warnings = append(warnings, fmt.Sprintf("%s: agent.position is under the ground, since the third axis "+
			"points down, so that axis is ignored; write %g to start %g m up", path, -z, z))
	}
	return s, warnings, Check(s)
}

var (
	idealKeys = regexp.MustCompile(`^(name|law|duration|step|beacon_\w+|agent\.(model|position)|` +
		`beacons\.(id|weight|position|velocity|hidden|bearing_error))(\.|$)|^(agent|beacons)$`)
	listIndex = regexp.MustCompile(`\[\d+\]`)
)

// ignoredByIdeal picks the given keys that make no difference to the ideal model, down to their second level.
func ignoredByIdeal(m mission.Mission, given []string) (ignored []string) {
	for _, key := range given {
		parts := strings.Split(listIndex.ReplaceAllString(key, ""), ".")
		key = strings.Join(parts[:min(len(parts), 2)], ".")
		heeded := idealKeys.MatchString(key)
		switch key {
		case "law.input":
			heeded = m.Law.OnBearings
		case "geometry":
			heeded = m.Geometry == guidance.Space
		}
		if !heeded && !slices.Contains(ignored, key) {
			ignored = append(slices.DeleteFunc(ignored, func(parent string) bool { return parent == parts[0] }), key)
		}
	}
	return ignored
}
