package calib

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/weber/weber/internal/base/geom"
)

// Limits on a calibration file. PhotonVision's JSON embeds its photographs, hence the size.
const (
	maxFileBytes = 64 << 20
	maxTextBytes = 8 << 20
	maxDepth     = 32
	maxNodes     = 1 << 20
	// aliasCost ends a file of aliases to aliases early.
	aliasCost = 100
)

// node is a value in a calibration file of any syntax: a scalar, a list, or a mapping, whose items have keys.
type node struct {
	key   string
	text  string
	items []*node
	line  int
}

// budget counts the values of one file.
type budget int

func (b *budget) spend(depth int) error {
	if depth > maxDepth {
		return fmt.Errorf("values are nested more than %d deep; this is not a calibration", maxDepth)
	}
	if *b++; *b > maxNodes {
		return fmt.Errorf("there are more than %d values; keep only the camera matrix, the distortion and the size", maxNodes)
	}
	return nil
}

// lineError is a fault at a known line.
type lineError struct {
	line int
	error
}

func (n *node) errorf(format string, args ...any) error {
	if n.key != "" {
		format, args = "%s: "+format, append([]any{clip(n.key)}, args...)
	}
	return lineError{n.line, fmt.Errorf(format, args...)}
}

// locate puts the file, and the line where it is known, before an error.
func locate(path string, err error) error {
	var at lineError
	if errors.As(err, &at) && at.line > 0 {
		return fmt.Errorf("%s:%d: %w", path, at.line, err)
	}
	return fmt.Errorf("%s: %w", path, err)
}

// clip makes a file's text fit for a message.
func clip(text string) string {
	text = strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return '?'
	}, text)
	if runes := []rune(text); len(runes) > 80 {
		return string(runes[:80]) + "…"
	}
	return text
}

// plain drops case and punctuation, so that Camera_Matrix, cameraMatrix and "camera matrix" are one name.
func plain(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// add appends an item under a key, which is empty in a list.
func (n *node) add(key string, item *node) {
	item.key = key
	n.items = append(n.items, item)
}

// get returns the item under the first of the plain names that is present, or nil.
func (n *node) get(names ...string) *node {
	if n == nil {
		return nil
	}
	var best *node
	for _, item := range n.items {
		if item.key == "" {
			continue
		}
		key := plain(item.key)
		for i, name := range names {
			if name == key {
				best, names = item, names[:i]
				break
			}
		}
	}
	return best
}

// leaves returns the scalars of a list, of nested lists, or of a matrix's data, in order.
func (n *node) leaves() []*node {
	if data := n.get("data"); data != nil {
		return data.leaves()
	}
	if n.items == nil && n.text != "" {
		return []*node{n}
	}
	var all []*node
	for _, item := range n.items {
		if item.key == "" && item.items == nil { // a null keeps its place, or the numbers after it would shift
			all = append(all, item)
		} else {
			all = append(all, item.leaves()...)
		}
	}
	return all
}

const decimalComma = "%q has a decimal comma; write numbers with a decimal point, as %s"

var (
	wholePart    = regexp.MustCompile(`^[-+]?\d+$`)
	fractionPart = regexp.MustCompile(`^\d+([eE][-+]?\d+)?$`)
	commaNumber  = regexp.MustCompile(`^[-+]?\d*,\d+([eE][-+]?\d+)?$`)
)

// numbers returns the finite numbers of a scalar, list or matrix.
func (n *node) numbers() ([]float64, error) {
	values := []float64{}
	for _, leaf := range n.leaves() {
		at := node{key: n.key, line: leaf.line}
		text := strings.ReplaceAll(strings.TrimSpace(leaf.text), "−", "-")
		if commaNumber.MatchString(text) {
			return nil, at.errorf(decimalComma, clip(text), clip(strings.Replace(text, ",", ".", 1)))
		}
		value, err := strconv.ParseFloat(text, 64)
		if err != nil || !geom.Finite(value) {
			return nil, at.errorf("%q is not a finite number; correct it, or calibrate again if the fit failed", clip(text))
		}
		values = append(values, value)
	}
	return values, nil
}

func (n *node) number() (float64, error) {
	values, err := n.numbers()
	if err != nil {
		return 0, err
	}
	if len(values) != 1 {
		if err := n.splitByComma(); err != nil {
			return 0, err
		}
		return 0, n.errorf("found %d numbers; give one", len(values))
	}
	return values[0], nil
}

// splitByComma finds a number that a decimal comma has cut in two: a whole number, then bare digits.
func (n *node) splitByComma() error {
	leaves := n.leaves()
	for i := 1; i < len(leaves); i++ {
		whole, fraction := leaves[i-1].text, leaves[i].text
		if !wholePart.MatchString(whole) || !fractionPart.MatchString(fraction) || strings.Trim(fraction, "0") == "" {
			continue
		}
		if whole == "0" && strings.ContainsAny(fraction, "eE") { // a zero, then a number such as 1e-05
			continue
		}
		at := node{key: n.key, line: leaves[i].line}
		return at.errorf(decimalComma, clip(whole+","+fraction), clip(whole+"."+fraction))
	}
	return nil
}
