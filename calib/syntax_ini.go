package calib

import (
	"regexp"
	"strings"
)

var (
	iniSection = regexp.MustCompile(`^\[(\pL[^\]]*)\]$`)
	iniValue   = regexp.MustCompile(`^(\pL[\pL\d_ .]*?)\s*=\s*([^\s\[(]*|\pL[\pL\d_ ]*)$`)
)

// parseINI reads [sections] of lines such as fx=700.5, and reports whether the text is of that kind.
func parseINI(text string) (*node, bool) {
	root := &node{}
	section := root
	var spent budget
	for line, row := range numbered(text) {
		if comment := strings.IndexAny(row, "#;"); comment >= 0 {
			row = row[:comment]
		}
		if row = strings.TrimSpace(row); row == "" {
			continue
		}
		if name := iniSection.FindStringSubmatch(row); name != nil {
			section = &node{line: line}
			root.add(name[1], section)
		} else if pair := iniValue.FindStringSubmatch(row); pair != nil && strings.Count(pair[2], ",") < 2 {
			section.add(pair[1], &node{line: line, text: strings.Trim(pair[2], `"`)})
		} else {
			return nil, false
		}
		if spent.spend(0) != nil {
			return nil, false
		}
	}
	return root, section != root || len(root.items) > 1
}
