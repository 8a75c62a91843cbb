package calib

import (
	"fmt"
	"strings"
)

// Limits on a calibration file. PhotonVision's JSON embeds its photographs, hence the size.
const (
	maxFileBytes = 64 << 20
	maxTextBytes = 8 << 20
	maxDepth     = 32
	maxNodes     = 1 << 20
	maxKeys      = 200_000
	// aliasCost ends a file of aliases to aliases early.
	aliasCost = 100

	keepOnlyTheLens = "keep only the camera matrix, the distortion and the size"
)

// budget counts the values and the keys of one file.
type budget struct{ values, keys int }

func (b *budget) spend(depth int) error {
	if depth > maxDepth {
		return fmt.Errorf("values are nested more than %d deep; this is not a calibration", maxDepth)
	}
	if b.values++; b.values > maxNodes {
		return tooMany(maxNodes, "values")
	}
	return nil
}

func (b *budget) spendKey(depth int) error {
	if b.keys++; b.keys > maxKeys {
		return tooMany(maxKeys, "keys")
	}
	b.values--
	return b.spend(depth)
}

// words returns the words of a row as a list, as far as the budget goes; the next spend then fails.
func (b *budget) words(row string, line int) *node {
	list := &node{line: line}
	for word := range strings.FieldsSeq(row) {
		if b.spend(0) != nil {
			break
		}
		list.add("", &node{text: word, line: line})
	}
	return list
}

func tooMany(limit int, what string) error {
	return fmt.Errorf("there are more than %d %s; %s", limit, what, keepOnlyTheLens)
}
