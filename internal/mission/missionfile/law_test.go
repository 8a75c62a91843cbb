package missionfile

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
)

const (
	triangle = `agent: ideal
beacons:
  - &first {id: 1, position: [1, 0], weight: 2}
  - {<<: *first, id: 2, position: [-1, 1]}
  - {id: 3, position: [-1, -1]}
`
	pushing = "command = 'acceleration'\ndef step(m, state, gains):\n  return gains['K'] * m.s\n"
)

// loadWith reads the triangle with more lines and some settings. The script law.star lies beside it.
func loadWith(t testing.TB, dir, more string, texts ...string) (scenario.Scenario, []string, error) {
	path := filepath.Join(dir, "s.yaml")
	for name, text := range map[string]string{path: triangle + more, filepath.Join(dir, "law.star"): pushing} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var settings []Setting
	for _, text := range texts {
		s, err := ParseSetting(text)
		if err != nil {
			return scenario.Scenario{}, nil, err
		}
		settings = append(settings, s)
	}
	return LoadScenarioWith(path, settings)
}

func TestLawKeysReadBack(t *testing.T) {
	dir := folder(t)
	for text, want := range map[string]mission.Law{
		"{name: gradient, input: Bearings, scale: 0.35}": {
			Name: guidance.Gradient, OnBearings: true, Shaping: guidance.Shaping{Scale: 0.35},
		},
		"{layer: 0}": {Name: guidance.Sliding, Shaping: guidance.Shaping{Layer: new(0.0)}},
		"{script: law.star, gains: {K: 2, k: -1}}": {
			Name: mission.Scripted, Gains: guidance.Gains{"K": 2, "k": -1},
			Script: mission.Script{Path: filepath.Join(dir, "law.star"), Text: pushing, Accelerates: true},
		},
	} {
		s, _, err := loadWith(t, dir, "law: "+text)
		if err != nil || !reflect.DeepEqual(s.Mission.Law, want) {
			t.Fatalf("%s gave %+v, %v", text, s.Mission.Law, err)
		}
		m := mustLoad(t, dir, least)
		m.Law = want
		written, err := Marshal(m)
		if got := mustLoad(t, dir, string(written)).Law; err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s read back as %+v, %v", written, got, err)
		}
	}
}

func TestSettingsChangeAnyKey(t *testing.T) {
	s, given, err := loadWith(t, t.TempDir(), "law: sliding\nheight: 9\n", "law.beta=9", "law.beta=0.5", "Limits.Speed=1",
		"beacons[0].weight=-1", "beacons.2.position=[3, 4]", "agent.position=[5, 6]", "height=null")
	if err != nil {
		t.Fatal(err)
	}
	m, w := s.Mission, s.World
	if m.Law.Name != guidance.Sliding || m.Law.Gains["beta"] != 0.5 || m.Limits.Speed != 1 || m.Height != 0 ||
		!slices.Equal(m.Weights(), []float64{-1, 2, 1}) || w.Beacons[2].PositionNED.Y != 4 ||
		w.Agent.Model != "ideal" || w.Agent.PositionNED.X != 5 {
		t.Errorf("got %+v", s)
	}
	if !slices.Contains(given, "limits.speed") || slices.Contains(given, "height") {
		t.Errorf("the given keys are %v", given)
	}
}

func TestSettingsSwapALawAndAScript(t *testing.T) {
	dir := t.TempDir()
	s, _, err := loadWith(t, dir, "law: {name: adaptive, k: 2}", "law.script=law.star", "law.gains.K=3")
	if law := s.Mission.Law; err != nil || law.Script.Text != pushing || law.Gains["K"] != 3 {
		t.Errorf("got %+v, %v", law, err)
	}
	for _, file := range []string{"law: {script: law.star, gains: {K: 1}}", "law: adaptive", "law: {beta: 1, layer: 0}"} {
		s, _, err = loadWith(t, dir, file, "law.name=damped")
		if law := s.Mission.Law; err != nil || !reflect.DeepEqual(law, mission.Law{Name: guidance.Damped}) {
			t.Errorf("%s gave %+v, %v", file, law, err)
		}
	}
}

var badLaws = []struct{ file, setting, want string }{
	{"law: {input: pixels}", "", `s.yaml:6: law.input "pixels" is unknown`},
	{"law: {name: gradient, layer: 1}", "", "no boundary layer"},
	{"law: {layer: -1}", "", "give a number from 0"},
	{"law: {scale: 0}", "", "law.scale is 0"},
	{"law: {gains: {k: 1}}", "", "add law.script"},
	{"law: {script: law.star, name: sliding}", "", "law.name belongs to the paper's laws"},
	{"law: {script: lost.star}", "", "lost.star: file does not exist"},
	{"law: {script: law.star, gains: {k: 1}}", "", `law.star:3: key "K" not in dict`},
	{"law: {script: law.star, gains: {K: 0,5}}", "", "decimal comma"},
	{"law: {script: law.star, gains: [1]}", "", "must hold up to 64 names"},
	{"", "beacons[2].weight=-4", "the weights' sum is 0, but must be positive"},
	{"", "beacons[2].weight=0", "--set beacons[2].weight=0: beacons[2].weight is 0"},
	{"", "law.k=fast", `--set law.k=fast: law.k is "fast"`},
	{"", "law={nmae: x}", `--set law={nmae: x}: law has no key "nmae"`},
	{"", "law.bata=1", `did you mean "law.beta"`},
	{"", "durashun=1", `did you mean "duration"`},
	{"", "beacons[3].weight=1", "beacons has 3 items, counted from 0"},
	{"", "height.x=1", "height has no keys"},
	{"", "height", "write KEY=VALUE"},
	{"", "wind=[1,", "not valid YAML"},
}

func TestBadLawsAndSettingsAreRefused(t *testing.T) {
	dir := t.TempDir()
	for _, c := range badLaws {
		settings := slices.DeleteFunc([]string{c.setting}, func(s string) bool { return s == "" })
		if _, _, err := loadWith(t, dir, c.file, settings...); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s%s gave %v; want %s", c.file, c.setting, err, c.want)
		}
	}
}

func FuzzSetting(f *testing.F) {
	for _, c := range badLaws {
		f.Add(c.setting)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, err := ParseSetting(text)
		if err != nil {
			return
		}
		if !strings.HasPrefix(strings.TrimSpace(text), s.Key) || s.node == nil {
			t.Fatalf("%q read as %+v", text, s)
		}
		// Only the keys that name no file are applied.
		if first, _, _ := strings.Cut(s.key, "."); !slices.Contains([]string{"law", "camera", "link"}, first) {
			_, _, _ = loadWith(t, t.TempDir(), "", text)
		}
	})
}
