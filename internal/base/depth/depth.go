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

// background says when most of a picture is a scene of its own, beside something far hotter or colder.
var background = struct {
	// It has the 8-bit greys round the median that each hold this share of the pixels, and reach more on each side.
	share float64
	reach int
	// edges is the share at each end that the object's blurred edge may take up. It is left out if a scene remains.
	edges float64
	// It must be this many times narrower than the whole, and wider than its noise, which plain paper is not.
	narrower, overNoise int
}{share: 0.01, reach: 4, edges: 0.02, narrower: 8, overNoise: 16}

// ramp takes span levels, from black up, to the 256 greys.
type ramp struct{ black, span int }

func (r ramp) grey(level int) int { return min(max(level-r.black, 0)*256/r.span, 255) }

// Reduce turns 16-bit levels into greys. It keeps the top 8 of the bits in use, since machine-vision cameras
// save their 10 or 12 unscaled. Where that leaves only a narrow band, as of a thermal camera, it stretches the band.
// Where a hot object widens the band, its background gets half of the greys.
func Reduce(greys []uint8, levels []uint16) {
	least, most := int(slices.Min(levels)), int(slices.Max(levels))
	shift := max(bits.Len(uint(most))-8, 0)
	if most >= 1<<sensorBits {
		shift = 8
	}
	counts := make(histogram, 256<<shift)
	for _, level := range levels {
		counts[level]++
	}
	// Room on both sides keeps small markers, which may be among the strays, from being clipped.
	stretch := func(low, high int) ramp {
		black := max(least, low-(high-low)/2)
		return ramp{black, max(min(most, high+(high-low)/2)-black+1, 256)}
	}
	whole := ramp{0, 256 << shift}
	if low, high := counts.band(0, len(counts), strayShare); shift > 0 && high > low && (high-low)>>shift < narrowGreys {
		whole = stretch(low, high)
	}
	detail := whole
	from, to := counts.background(shift)
	for _, strays := range []float64{strayShare, background.edges} {
		low, high := counts.band(from, to, strays)
		r := stretch(low, high)
		if r.span*background.narrower < whole.span && high-low > background.overNoise*noise(levels) {
			detail = r
		}
	}
	table := make([]uint8, most+1)
	for level := least; level <= most; level++ {
		table[level] = uint8((whole.grey(level) + detail.grey(level)) / 2)
	}
	for i, level := range levels {
		greys[i] = table[level]
	}
}

// noise is the median step between neighbouring pixels, and at least one level.
func noise(levels []uint16) int {
	steps := []int{1}
	for i := 1; i < len(levels); i += 1 + len(levels)/1000 {
		steps = append(steps, int(max(levels[i], levels[i-1])-min(levels[i], levels[i-1])))
	}
	slices.Sort(steps)
	return max(steps[len(steps)/2], 1)
}

// histogram counts the pixels at each level.
type histogram []int32

func (h histogram) total() (pixels int) {
	for _, count := range h {
		pixels += int(count)
	}
	return pixels
}

// passing is the level at which more than that many pixels have been counted.
func (h histogram) passing(pixels int) (level int) {
	for pixels -= int(h[0]); pixels >= 0; pixels -= int(h[level]) {
		level++
	}
	return level
}

// band is the range, less a share at each end, of the levels from one up to another. Some pixel must have one.
func (h histogram) band(from, to int, share float64) (low, high int) {
	h = h[from:to]
	pixels := h.total()
	strays := int(share * float64(pixels))
	return from + h.passing(strays), from + h.passing(pixels-strays-1)
}

// background bounds the background's levels, where 1<<shift of them make a grey.
func (h histogram) background(shift int) (from, to int) {
	pixels := h.total()
	filled := func(grey int) bool {
		return float64(h[grey<<shift:(grey+1)<<shift].total()) > background.share*float64(pixels)
	}
	first := h.passing(pixels/2) >> shift
	last := first
	for first > 0 && filled(first-1) {
		first--
	}
	for last < 255 && filled(last+1) {
		last++
	}
	return max(first-background.reach, 0) << shift, min(last+1+background.reach, 256) << shift
}
