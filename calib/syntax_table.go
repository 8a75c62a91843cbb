package calib

import (
	"regexp"
	"strings"
	"unicode"
)

const maxRowBytes = 1 << 20

var (
	startsAsNumber = regexp.MustCompile(`(?i)^([-+−]?\.?\d|[-+]?(nan|inf)$)`)
	tableLabel     = regexp.MustCompile(`^[\pL][\pL\d_ /]*[:=]?$`)
	tableSection   = regexp.MustCompile(`^\[\pL[^\]]*\]$`)
	// assignment matches the start of a Python statement such as "K = np.array(".
	assignment = regexp.MustCompile(`(?i)^(\pL[\pL\d_ ]*)=\s*(?:(?:np\.|numpy\.)?array\b)?`)
)

// parseTable reads rows of numbers as numpy.savetxt and print write them, and rows under
// labels and [sections] as in the ost.txt of ROS, or assigned to names as in Python.
// It reports whether the text is of that kind.
func parseTable(text string) (*node, bool) {
	root := &node{}
	section, target := root, root
	var spent budget
	numbers := false
	for line, row := range numbered(text) {
		if len(row) > maxRowBytes || spent.spend(0) != nil {
			return nil, false
		}
		row, _, _ = strings.Cut(row, "#")
		row = strings.TrimSpace(row)
		if strings.HasPrefix(row, "sep=") { // a spreadsheet's note of its separator
			continue
		}
		if parts := assignment.FindStringSubmatch(row); parts != nil {
			target, row = &node{line: line}, row[len(parts[0]):]
			section.add(strings.TrimSpace(parts[1]), target)
		}
		words := strings.FieldsFunc(row, separates)
		switch {
		case len(words) == 0:
		case startsAsNumber.MatchString(words[0]) && !strings.Contains(row, ":"):
			numbers = true
			for _, word := range words {
				if spent.spend(0) != nil {
					return nil, false
				}
				spent.append(target, &node{text: word, line: line})
			}
		case tableSection.MatchString(row):
			if section = root; plain(row) != "image" {
				section = &node{line: line}
				root.add(strings.Trim(row, "[]"), section)
			}
		case tableLabel.MatchString(row):
			target = &node{line: line}
			section.add(strings.TrimRight(row, ":= "), target)
		default:
			return nil, false
		}
	}
	return root, numbers
}

func separates(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`,;|[]()"`, r) }
