package livepage

import (
	"math"
	"strconv"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// number goes into JSON with three decimals at most, and as null where it is not finite.
type number float64

var unknown = number(math.NaN())

func (n number) MarshalJSON() ([]byte, error) {
	rounded := math.Round(float64(n)*1000) / 1000
	if math.IsNaN(rounded) || math.IsInf(rounded, 0) {
		return []byte("null"), nil
	}
	return strconv.AppendFloat(nil, rounded, 'g', -1, 64), nil
}

// pair is north and east on the map, and right and down in a picture.
type pair [2]number

func northEast(ned r3.Vec) pair { return pair{number(ned.X), number(ned.Y)} }

func pixel(px r2.Vec) pair { return pair{number(px.X), number(px.Y)} }
