package calib

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/base/textfile"
)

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
			return nil, at.errorf("there is %s", textfile.ExplainComma(clip(text)))
		}
		value, err := strconv.ParseFloat(text, 64)
		if err != nil || !geom.Finite(value) {
			return nil, at.errorf("%q is not a finite number; correct it, or calibrate again if the fit failed",
				clip(text))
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
		return at.errorf("there is %s", textfile.ExplainComma(clip(whole+","+fraction)))
	}
	return nil
}
