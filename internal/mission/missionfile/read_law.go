package missionfile

import (
	"maps"
	"math"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/textfile"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/script"
)

const (
	maxGain        = 1e6
	maxScriptGains = 64
)

var gainKeys = []string{"a", "k", "k1", "k2", "beta", "k_beta", "tau_beta"}

func readLaw(v value, weights []float64) mission.Law {
	keys := v.keysOr(slices.Concat([]string{"name", "input", "scale", "layer", "script", "gains"}, gainKeys)...)
	var law mission.Law
	// On the command line, a script takes the place of the file's name, and a name that of its script.
	if keys["script"].given() && (!keys["name"].wasSet() || keys["script"].wasSet()) {
		law = readScriptedLaw(keys, weights)
	} else {
		law = readPaperLaw(keys)
	}
	law.OnBearings = choice(keys["input"], "estimate", "estimate", "bearings") == "bearings"
	return law
}

func readPaperLaw(keys map[string]value) mission.Law {
	law := mission.Law{Name: choice(keys["name"], guidance.Default, guidance.Names()...)}
	if v := keys["gains"]; v.given() && !keys["script"].given() {
		v.fail("law.gains holds a script's numbers; add law.script, or write the %s law's gains directly under law",
			law.Name)
	}
	// A law that the command line names passes over the file's gains that it lacks, so that a sweep can try several.
	foreign := func(v value) bool { return keys["name"].wasSet() && !v.wasSet() }
	for _, gain := range gainKeys {
		if v := keys[gain]; v.given() && (slices.Contains(law.Name.GainNames(), gain) || !foreign(v)) {
			if law.Gains == nil {
				law.Gains = guidance.Gains{}
			}
			law.Gains[gain] = v.number(0, -maxGain, maxGain)
			if err := law.Name.CheckGain(gain, law.Gains[gain]); err != nil {
				v.fail("%w", err)
			}
		}
	}
	law.Shaping.Scale = keys["scale"].number(0, 1/maxGain, maxGain)
	if v := keys["layer"]; v.given() {
		law.Shaping.Layer = new(v.number(0, 0, maxGain))
		if err := law.Shaping.Check(law.Name); err != nil && foreign(v) {
			law.Shaping.Layer = nil
		} else if err != nil {
			v.fail("%w", err)
		}
	}
	return law
}

// readScriptedLaw also rehearses the script, so that its errors show before a flight.
func readScriptedLaw(keys map[string]value, weights []float64) mission.Law {
	file := keys["script"]
	for _, key := range append([]string{"name", "scale", "layer"}, gainKeys...) {
		if v := keys[key]; v.given() && (v.wasSet() || !file.wasSet()) {
			v.fail("%s belongs to the paper's laws; remove it, and put a script's numbers under law.gains", v.name)
		}
	}
	law := mission.Law{Name: mission.Scripted, Gains: readScriptGains(keys["gains"])}
	if law.Script.Path = file.file(""); file.doc.err != nil {
		return law
	}
	text, err := textfile.Read(law.Script.Path, script.MaxBytes)
	var trial *script.Law
	if err == nil {
		trial, err = script.New(law.Script.Path, string(text), law.Gains)
	}
	if err == nil {
		law.Script.Text, law.Script.Accelerates = string(text), trial.Accelerates()
		err = trial.Rehearse(weights)
	}
	if err != nil {
		file.fail("law.script: %w", err)
	}
	return law
}

// readScriptGains reads a map whose keys are the user's own, and so keep their case.
func readScriptGains(v value) (gains guidance.Gains) {
	if v.given() && (!v.is(yaml.MappingNode) || len(v.node.Content) > 2*maxScriptGains) {
		v.fail("%s must hold up to %d names with their numbers, such as {p: 0.4, i: 0.1}", v.name, maxScriptGains)
		return nil
	}
	entries := map[string]value{}
	for i := 0; v.given() && i < len(v.node.Content); i += 2 {
		key := v.node.Content[i]
		entry := v.child(v.dotted(key.Value), v.node.Content[i+1], key.Line)
		if earlier, repeated := entries[key.Value]; repeated {
			entry.fail("%s is also given on line %d; keep one of the two", entry.name, earlier.line)
		} else if i > 0 && splitNumber(v.node.Content[i-1], key) {
			v.failComma(v.node.Content[i-1].Value + "," + key.Value)
		} else if !entry.given() && !entry.wasSet() {
			entry.fail("%s has no number; give one, with a space after the colon", entry.name)
		}
		entries[key.Value] = entry
	}
	for _, s := range v.doc.settings {
		if name, ok := strings.CutPrefix(s.key, v.name+"."); ok {
			entries[name] = v.child(s.key, nil, v.line)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		if entry := entries[name]; entry.given() {
			if gains == nil {
				gains = guidance.Gains{}
			}
			gains[name] = entry.number(0, -math.MaxFloat64, math.MaxFloat64)
		}
	}
	return gains
}

func lawSection(law mission.Law) section {
	s := section{{"name", law.Name}}
	if law.Name == mission.Scripted {
		s = section{{"script", law.Script.Path}}
	}
	s = append(s, entry{"input", law.Input()}, optional("scale", law.Shaping.Scale), optional("layer", law.Shaping.Layer))
	if law.Name == mission.Scripted {
		return append(s, entry{"gains", law.Gains})
	}
	for _, gain := range slices.Sorted(maps.Keys(law.Gains)) {
		s = append(s, entry{gain, law.Gains[gain]})
	}
	return s
}
