package missionfile

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/agnivade/levenshtein"
	"go.yaml.in/yaml/v3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/base/textfile"
)

// document is a file being read. It keeps the first error, so that reading code need not check each step.
type document struct {
	path string
	// stored is true for a recorded flight's mission, whose camera and key need not exist here.
	stored bool
	// uncalibrated is true where the calibration is not needed, and need not exist yet.
	uncalibrated bool
	// settings replace keys of the file. Seen, if set, gathers each key that is read, and whether it was given.
	settings []Setting
	seen     map[string]bool
	err      error
}

// value is one place in a document. Its node is nil where the file leaves it out.
type value struct {
	doc  *document
	node *yaml.Node
	// name is the dotted key, and line is the value's own or that of the nearest key above it.
	name string
	line int
}

func (v value) given() bool { return v.node != nil }

func (v value) is(kind yaml.Kind) bool { return v.given() && v.node.Kind == kind }

func (v value) fail(format string, args ...any) {
	if v.doc.err != nil {
		return
	}
	origin := fmt.Sprintf("%s:%d", v.doc.path, v.line)
	if s, ok := v.setting(); ok {
		origin = fmt.Sprintf("--set %s=%.80s", s.Key, s.Value)
	}
	v.doc.err = fmt.Errorf("%s: %w", origin, fmt.Errorf(format, args...))
}

func (v value) child(name string, node *yaml.Node, line int) value {
	if node = v.doc.replace(name, node); node != nil && node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if node != nil && node.Tag == "!!null" {
		node = nil
	}
	if v.doc.seen != nil && name != "" {
		v.doc.seen[name] = node != nil
	}
	return value{doc: v.doc, node: node, name: name, line: line}
}

// text returns a scalar, or fallback where it is left out.
func (v value) text(fallback string) string {
	if !v.given() {
		return fallback
	}
	if !v.is(yaml.ScalarNode) {
		v.fail("%s holds a list or keys; give one value", v.name)
		return fallback
	}
	return strings.TrimSpace(v.node.Value)
}

// file returns a path, taken from the document's folder, or from the user's home after "~/".
// One from the command line is first looked for in the working folder.
func (v value) file(fallback string) string {
	path := v.text(fallback)
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		return filepath.Join(home, path[2:])
	}
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	if _, err := os.Stat(path); err == nil && v.wasSet() {
		return path
	}
	return filepath.Join(filepath.Dir(v.doc.path), path)
}

// choice returns the option that the value spells.
func choice[T ~string](v value, fallback T, options ...T) T {
	text := v.text(string(fallback))
	names := make([]string, len(options))
	for i, option := range options {
		if names[i] = string(option); fold(text) == fold(names[i]) {
			return option
		}
	}
	v.fail("%s %q is unknown; %s", v.name, text, suggest(text, names))
	return fallback
}

func (v value) flag(fallback bool) bool {
	switch text := strings.ToLower(v.text(strconv.FormatBool(fallback))); text {
	case "true", "yes", "on":
		return true
	case "false", "no", "off":
	default:
		v.fail("%s is %q; write true or false", v.name, text)
	}
	return false
}

var decimalComma = regexp.MustCompile(`^[-+]?\d+,\d+`)

func (v value) parse(text string) float64 {
	number, err := strconv.ParseFloat(strings.ReplaceAll(text, "\u2212", "-"), 64)
	switch {
	case decimalComma.MatchString(text):
		v.failComma(text)
	case err != nil || !geom.Finite(number):
		v.fail("%s is %q; write a finite number with no unit (lengths are in metres, times in seconds)", v.name, text)
	default:
		return number
	}
	return 0
}

func (v value) failComma(text string) {
	v.fail("%s has %s", v.name, textfile.ExplainComma(text))
}

// number returns a number from low to high. The fallback need not lie in that range.
func (v value) number(fallback, low, high float64) float64 {
	if !v.given() {
		return fallback
	}
	number := v.parse(v.text(""))
	if number < low || number > high {
		v.fail("%s is %v; give a number from %v to %v", v.name, number, low, high)
		return fallback
	}
	return number
}

func (v value) whole(fallback, low, high int) int {
	number := v.number(float64(fallback), float64(low), float64(high))
	if number != math.Trunc(number) {
		v.fail("%s is %v; give a whole number", v.name, number)
	}
	return int(number)
}

func (v value) seconds(high float64) time.Duration {
	return time.Duration(math.Round(v.number(0, 0, high) * float64(time.Second)))
}

// angle returns radians, from a plain number, "0.1 rad", or degrees written as "5 deg" or "5°".
func (v value) angle() float64 {
	text := strings.ToLower(v.text("0"))
	for _, unit := range []string{"degrees", "deg", "°"} {
		if degrees, ok := strings.CutSuffix(text, unit); ok {
			return v.parse(strings.TrimSpace(degrees)) * math.Pi / 180
		}
	}
	radians := v.parse(strings.TrimSpace(strings.TrimSuffix(strings.TrimSuffix(text, "radians"), "rad")))
	if math.Abs(radians) > 2*math.Pi {
		v.fail("%s is %v radians, over a full turn; for degrees write \"%v deg\"", v.name, radians, radians)
	}
	return radians
}

var separators = strings.NewReplacer("-", "_", " ", "_")

// fold drops the differences of spelling that do not matter in a key or a name.
func fold(text string) string {
	return separators.Replace(strings.ToLower(strings.TrimSpace(text)))
}

// synonyms are the autopilots' words for ours.
var synonyms = map[string]string{"rtl": "return", "rth": "return", "brake": "hold", "loiter": "hold"}

// suggest names the option nearest to text, if one is near, and then all of them.
func suggest(text string, options []string) string {
	text = fold(text[:min(len(text), 64)])
	text = cmp.Or(synonyms[text], text)
	nearest := slices.MinFunc(options, func(a, b string) int {
		return levenshtein.ComputeDistance(text, fold(a)) - levenshtein.ComputeDistance(text, fold(b))
	})
	if 2*levenshtein.ComputeDistance(text, fold(nearest)) > len(nearest) {
		return "choose from " + strings.Join(options, ", ")
	}
	return fmt.Sprintf("did you mean %q? (known: %s)", nearest, strings.Join(options, ", "))
}
