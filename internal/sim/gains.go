package sim

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// DescribeGains lists the gains in force at the end, in order of name.
func (r Result) DescribeGains() string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(r.Gains)) {
		parts = append(parts, fmt.Sprintf("%s %.4g", name, r.Gains[name]))
	}
	return strings.Join(parts, ", ")
}
