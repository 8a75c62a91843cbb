package plan

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

const maxReach = 1e5 // m

var spacedComma = regexp.MustCompile(`\s*,\s*`)

// ParseLayout reads places written as NORTH,EAST or NORTH,EAST,DOWN, with spaces or semicolons between them.
func ParseLayout(text string) ([]r3.Vec, error) {
	var places []r3.Vec
	for _, place := range strings.Fields(strings.ReplaceAll(spacedComma.ReplaceAllString(text, ","), ";", " ")) {
		var ned [3]float64
		parts := strings.Split(place, ",")
		ok := len(parts) == 2 || len(parts) == 3
		for i := 0; ok && i < len(parts); i++ {
			var err error
			ned[i], err = strconv.ParseFloat(parts[i], 64)
			ok = err == nil && math.Abs(ned[i]) <= maxReach
		}
		if !ok {
			return nil, fmt.Errorf(`%.40q is no place; write NORTH,EAST in metres, with decimal points, such as "2,0 -1,1.5 -1,-1.5"`, place)
		}
		places = append(places, r3.Vec{X: ned[0], Y: ned[1], Z: ned[2]})
	}
	if len(places) < 3 {
		return nil, fmt.Errorf("it has %d places; give at least three, with spaces between them", len(places))
	}
	return places, nil
}
