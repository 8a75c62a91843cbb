// Package sweep flies every combination of some scenarios, settings and seeds, and compares them.
package sweep

import (
	"fmt"
	"slices"
	"strings"

	"github.com/weber/weber/internal/mission/missionfile"
)

// Axis is one key with the values to try.
type Axis []missionfile.Setting

// ParseAxis reads KEY=A,B,… A comma within brackets, braces or quotes is part of its value.
func ParseAxis(text string) (Axis, error) {
	key, list, _ := strings.Cut(text, "=")
	var axis Axis
	for _, value := range splitValues(list) {
		setting, err := missionfile.ParseSetting(key + "=" + value)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(axis, func(s missionfile.Setting) bool { return s.Value == setting.Value }) {
			return nil, fmt.Errorf("--set %s lists %.40s twice; commas separate the values, so write decimals with a point",
				setting.Key, setting.Value)
		}
		if axis = append(axis, setting); len(axis) > maxFlights {
			return nil, errTooMany
		}
	}
	return axis, nil
}

func splitValues(list string) (values []string) {
	var quote rune
	depth, start := 0, 0
	for i, r := range list {
		switch {
		case quote != 0:
			if r == quote {
				quote = 0
			}
		case r == '"' || r == '\'':
			quote = r
		case r == '[' || r == '{':
			depth++
		case r == ']' || r == '}':
			depth--
		case r == ',' && depth == 0:
			values, start = append(values, list[start:i]), i+1
		}
	}
	return append(values, list[start:])
}
