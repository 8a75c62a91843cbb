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
	// maxValues may be read, and maxNodes of them kept, which bounds the memory.
	maxValues = 1 << 22
	maxNodes  = 250_000
	// A list of more than maxList numbers is no part of a lens, but corners or a map, and is not kept.
	maxList = 256
	// maxMarks bounds the keys and values of YAML, and the attributes of XML, whose libraries need more
	// memory for each.
	maxMarks = 100_000
	// aliasCost ends a file of aliases to aliases early.
	aliasCost = 100

	keepOnlyTheLens = "keep only the camera matrix, the distortion and the size"
)

// tooLong stands for the numbers of a list that were not kept.
const tooLong = "a list that is too long"

// budget counts the values of one file.
type budget struct{ values, dropped int }

func (b *budget) spend(depth int) error {
	switch b.values++; {
	case depth > maxDepth:
		return fmt.Errorf("values are nested more than %d deep; this is not a calibration", maxDepth)
	case b.values > maxValues:
		return tooMany(maxValues, "values")
	case b.values-b.dropped > maxNodes:
		return tooMany(maxNodes, "values")
	}
	return nil
}

// append adds an item, which has been spent for, to a list.
func (b *budget) append(list, item *node) {
	if len(list.items) < maxList || item.text == "" {
		list.add("", item)
		return
	}
	if b.dropped++; list.items[len(list.items)-1].text != tooLong {
		list.add("", &node{text: tooLong, line: item.line})
	}
}

// words returns the words of a row as a list, as far as the budget goes; the next spend then fails.
func (b *budget) words(row string, line int) *node {
	list := &node{line: line}
	for word := range strings.FieldsSeq(row) {
		if b.spend(0) != nil {
			break
		}
		b.append(list, &node{text: word, line: line})
	}
	return list
}

func tooMany(limit int, what string) error {
	return fmt.Errorf("there are more than %d %s; %s", limit, what, keepOnlyTheLens)
}
