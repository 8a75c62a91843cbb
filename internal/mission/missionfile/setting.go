package missionfile

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission/scenario"
)

const maxSettingBytes = 16 << 10

// Setting replaces one key of a file, as "--set law.k=0.5" does.
type Setting struct {
	// Key and Value are as the user wrote them.
	Key, Value string
	// key is spelled as a value's name.
	key  string
	node *yaml.Node
}

var (
	dottedIndex = regexp.MustCompile(`\.(\d+)\b`)
	settingKey  = regexp.MustCompile(`^\w+(\.\w+|\[\d+\])*$`)
)

// ParseSetting reads KEY=VALUE. The key is dotted, with a list's items counted from 0, as in beacons[2].weight.
// The value is YAML, in which null removes the key.
func ParseSetting(text string) (Setting, error) {
	key, value, found := strings.Cut(text, "=")
	s := Setting{Key: strings.TrimSpace(key), Value: strings.TrimSpace(value)}
	s.key = dottedIndex.ReplaceAllString(fold(key), "[$1]")
	if strings.HasPrefix(s.key, "law.gains.") {
		s.key = "law.gains." + strings.SplitN(s.Key, ".", 3)[2] // a script's names keep their case
	}
	if !found || s.Value == "" || !settingKey.MatchString(s.key) || len(text) > maxSettingBytes {
		return s, fmt.Errorf("--set %.80q: write KEY=VALUE, such as law.name=adaptive or beacons[0].weight=2", text)
	}
	var root yaml.Node
	if err := yaml.Unmarshal([]byte(s.Value), &root); err != nil || len(root.Content) == 0 || tooDeep(&root, maxDepth) {
		return s, fmt.Errorf("--set %.80q: the value is not valid YAML; check its brackets and quotes", text)
	}
	s.node = root.Content[0]
	return s, nil
}

// SameKey reports whether two settings replace one key, however they spell it.
func (s Setting) SameKey(other Setting) bool { return s.key == other.key }

// SettingsFor returns the settings that fly a law without the file's gains, or none for an empty name.
func SettingsFor(law guidance.Name) (settings []Setting) {
	if law == "" {
		return nil
	}
	for _, key := range append([]string{"scale", "layer"}, gainKeys...) {
		settings = append(settings, Setting{Key: "law." + key, Value: "null", key: "law." + key})
	}
	name := &yaml.Node{Kind: yaml.ScalarNode, Value: string(law)}
	return append(settings, Setting{Key: "law.name", Value: name.Value, key: "law.name", node: name})
}

// LoadScenarioWith is LoadScenario with some keys replaced; of two settings of one key, the later holds.
// It also lists the keys that were given, by the file or by a setting, in order of name.
func LoadScenarioWith(path string, settings []Setting) (s scenario.Scenario, given []string, err error) {
	doc := &document{path: path, settings: settings, seen: map[string]bool{}}
	if s, err = load(doc, true); err != nil {
		return s, nil, err
	}
	known := slices.Sorted(maps.Keys(doc.seen))
	for _, setting := range settings {
		if _, ok := doc.seen[setting.key]; !ok {
			return s, nil, unknownSetting(setting, known)
		}
	}
	return s, slices.DeleteFunc(known, func(key string) bool { return !doc.seen[key] }), nil
}

// unknownSetting blames the first part of the key that the scenario does not have.
func unknownSetting(s Setting, known []string) error {
	parent := s.key
	for parent != "" && !slices.Contains(known, parent) {
		parent = parentOf(parent)
	}
	siblings := slices.DeleteFunc(slices.Clone(known), func(key string) bool { return parentOf(key) != parent })
	switch {
	case parent != "" && s.key[len(parent)] == '[':
		return fmt.Errorf("--set %s: %s has %d items, counted from 0; choose one of them, or set the whole list",
			s.Key, parent, len(siblings))
	case len(siblings) == 0:
		return fmt.Errorf("--set %s: %s has no keys here; set it whole", s.Key, parent)
	}
	return fmt.Errorf("--set %s: there is no such key; %s", s.Key, suggest(s.key, siblings))
}

func parentOf(key string) string { return key[:max(strings.LastIndexAny(key, ".["), 0)] }

// replace returns the node that stands at a name once the settings are applied.
func (doc *document) replace(name string, node *yaml.Node) *yaml.Node {
	for _, s := range doc.settings {
		if s.key == name {
			node = s.node
		}
	}
	return node
}

// setting returns the setting that a value came from: its own, or that of a key above it.
func (v value) setting() (Setting, bool) {
	for name := v.name; name != ""; name = parentOf(name) {
		for _, s := range slices.Backward(v.doc.settings) {
			if s.key == name {
				return s, true
			}
		}
	}
	return Setting{}, false
}

func (v value) wasSet() bool {
	_, ok := v.setting()
	return ok
}
