// Package depth turns 16-bit pictures into 8-bit ones.
package depth

import (
	"math/bits"
	"slices"
)

const (
	// sensorBits is the most that an image may use of its 16 to count as unscaled.
	sensorBits = 12
	// narrowGreys is the span of 8-bit greys under which a 16-bit image is stretched.
	narrowGreys = 64
	// strayShare of the pixels at each end do not count towards that span: they are dead, stuck or a glint.
	strayShare = 0.001
)

// Reduce turns 16-bit levels into greys. It keeps the top 8 of the bits in use, since machine-vision cameras
// save their 10 or 12 unscaled. Where that leaves only a narrow band, as of a thermal camera, it stretches the band.
func Reduce(greys []uint8, levels []uint16) {
	least, most := int(slices.Min(levels)), int(slices.Max(levels))
	shift := max(bits.Len(uint(most))-8, 0)
	if most >= 1<<sensorBits {
		shift = 8
	}
	black, span := 0, 256<<shift
	if low, high := band(levels); shift > 0 && high > low && (high-low)>>shift < narrowGreys {
		// Room on both sides keeps small markers, which may be among the strays, from being clipped.
		black = max(least, low-(high-low)/2)
		span = max(min(most, high+(high-low)/2)-black+1, 256)
	}
	table := make([]uint8, most+1)
	for level := black; level <= most; level++ {
		table[level] = uint8(min((level-black)*256/span, 255))
	}
	for i, level := range levels {
		greys[i] = table[level]
	}
}

// band is the range of the levels without the strays.
func band(levels []uint16) (low, high int) {
	counts := make([]int32, 1<<16)
	for _, level := range levels {
		counts[level]++
	}
	strays := int32(strayShare * float64(len(levels)))
	high = len(counts) - 1
	for passed := counts[low]; passed <= strays; passed += counts[low] {
		low++
	}
	for passed := counts[high]; passed <= strays; passed += counts[high] {
		high--
	}
	return low, high
}
