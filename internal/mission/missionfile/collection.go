package missionfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
	"gonum.org/v1/gonum/spatial/r3"
)

// maxMerges bounds how many "<<" merges one set of keys may draw on, and so ends any cycle of them.
const maxMerges = 8

// keys returns the value of each known key, given or not, and refuses any other key.
func (v value) keys(known ...string) map[string]value {
	found := make(map[string]value, len(known))
	merges := 0
	v.collect(known, found, &merges)
	for _, key := range known {
		if _, ok := found[key]; !ok {
			found[key] = v.child(v.dotted(key), nil, v.line)
		}
	}
	return found
}

func (v value) collect(known []string, found map[string]value, merges *int) {
	if !v.given() || v.doc.err != nil {
		return
	}
	if !v.is(yaml.MappingNode) {
		v.fail("%s must hold keys, such as \"%s: …\" (with a space after the colon)", v.title(), known[0])
		return
	}
	var merged []value
	lines := map[string]int{}
	for i := 0; i+1 < len(v.node.Content); i += 2 {
		keyNode := v.node.Content[i]
		key := fold(keyNode.Value)
		entry := v.child(v.dotted(key), v.node.Content[i+1], keyNode.Line)
		_, taken := found[key]
		switch {
		case keyNode.Tag == "!!merge" && entry.is(yaml.SequenceNode):
			merged = append(merged, entry.list(1, maxMerges)...)
		case keyNode.Tag == "!!merge":
			merged = append(merged, entry)
		case i > 0 && splitNumber(v.node.Content[i-1], keyNode):
			entry.name = v.dotted(v.node.Content[i-2].Value)
			entry.failComma(v.node.Content[i-1].Value + "," + keyNode.Value)
		case strings.Contains(key, ":"):
			entry.fail("%s has no key %.64q; put a space after the colon", v.title(), keyNode.Value)
		case i > 0 && integer.MatchString(key) && !entry.given():
			entry.fail("%s has no key %s; within braces, put a value that has a comma in quotes", v.title(), key)
		case slices.Contains(known, "limits") && slices.Contains(limitKeys, key) && !slices.Contains(known, key):
			entry.fail("%s has no key %q; indent it under limits", v.title(), key)
		case !slices.Contains(known, key):
			entry.fail("%s has no key %.64q; %s", v.title(), keyNode.Value, suggest(key, known))
		case lines[key] != 0:
			entry.fail("%s is also given on line %d; keep one of the two", entry.name, lines[key])
		case !taken:
			found[key] = entry
		}
		if lines[key] = keyNode.Line; v.doc.err != nil {
			return
		}
	}
	for _, other := range merged {
		if *merges++; *merges > maxMerges {
			other.fail("%s merges more than %d sets of keys; write them out", v.title(), maxMerges)
		}
		other.name = v.name
		other.collect(known, found, merges)
	}
}

func (v value) dotted(key string) string { return strings.TrimPrefix(v.name+"."+key, ".") }

func (v value) title() string {
	if v.name == "" {
		return "the file"
	}
	return v.name
}

var integer = regexp.MustCompile(`^[-+]?\d+$`)

// splitNumber reports whether two scalars are the halves of something like 0,4 within braces or brackets.
func splitNumber(a, b *yaml.Node) bool {
	return integer.MatchString(a.Value) && b.Value != "" && b.Value[0] >= '0' && b.Value[0] <= '9' &&
		a.Line == b.Line && b.Column == a.Column+len(a.Value)+1
}

// list returns from low to high items, or none where the value is left out.
func (v value) list(low, high int) []value {
	switch {
	case !v.given() || v.doc.err != nil:
		return nil
	case !v.is(yaml.SequenceNode):
		v.fail("%s must be a list; put it in [ ], or start each item's line with \"- \"", v.name)
		return nil
	case len(v.node.Content) < low || len(v.node.Content) > high:
		want := fmt.Sprintf("from %d to %d", low, high)
		if low == high {
			want = fmt.Sprint(low)
		}
		v.fail("%s has %d items; give %s", v.name, len(v.node.Content), want)
		return nil
	}
	items := make([]value, len(v.node.Content))
	for i, node := range v.node.Content {
		items[i] = v.child(fmt.Sprintf("%s[%d]", v.name, i), node, node.Line)
	}
	return items
}

// numbers returns from low to high numbers within ±bound.
func (v value) numbers(low, high int, bound float64) []float64 {
	// [1,5] is two numbers, but in [1,5, 2] the commas differ, and one of them is a decimal comma.
	if v.is(yaml.SequenceNode) {
		split, spaced := "", false
		for i := 1; i < len(v.node.Content); i++ {
			a, b := v.node.Content[i-1], v.node.Content[i]
			if splitNumber(a, b) {
				split = a.Value + "," + b.Value
			}
			spaced = spaced || b.Column > a.Column+len(a.Value)+1
		}
		if split != "" && (spaced || len(v.node.Content) > high) {
			v.failComma(split)
		}
	}
	var numbers []float64
	for _, item := range v.list(low, high) {
		if !item.given() {
			item.fail("%s is empty; give a number", item.name)
		}
		numbers = append(numbers, item.number(0, -bound, bound))
	}
	return numbers
}

// vector returns two or three coordinates, and how many the file gave.
func (v value) vector(bound float64) (r3.Vec, int) {
	var xyz [3]float64
	n := copy(xyz[:], v.numbers(2, 3, bound))
	return r3.Vec{X: xyz[0], Y: xyz[1], Z: xyz[2]}, n
}

// keysOr is keys for a section whose first key may stand for the whole, as in "law: sliding".
func (v value) keysOr(known ...string) map[string]value {
	if !v.is(yaml.ScalarNode) {
		return v.keys(known...)
	}
	found := value{doc: v.doc, name: v.name, line: v.line}.keys(known...)
	if !found[known[0]].given() {
		found[known[0]] = v
	}
	return found
}
