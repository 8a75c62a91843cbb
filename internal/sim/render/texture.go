package render

import (
	"math"
	"math/rand/v2"
	"sync"
)

const (
	textureSide = 1024
	// texelMetres makes the ground repeat every 20 m.
	texelMetres = 0.02
	// Without shadow or glare, every grey in the scene lies between these.
	darkest, brightest = 20, 255 - darkest
)

// level is a square, repeating texture. Its first row and column are stored again after the last.
type level struct {
	side   int
	texels []uint8
}

// groundTexture returns the ground and ever coarser copies of it, each of half the side.
var groundTexture = sync.OnceValue(func() []level {
	random := rand.New(rand.NewPCG(1, 2))
	field := soil(random)
	for range 420 {
		dropStone(field, random)
	}
	return pyramid(field)
})

// gravelTexture is the same for gravel, whose texels are a quarter of the size.
var gravelTexture = sync.OnceValue(func() []level { return pyramid(gravel(rand.New(rand.NewPCG(3, 4)))) })

// soil sums octaves of noise, by doubling a field's side and roughening it again and again.
//
//go:norace
func soil(random *rand.Rand) []float32 {
	field := []float32{115}
	for side := 2; side <= textureSide; side *= 2 {
		half, roughness := side/2, float32(min(side, 30))
		finer := make([]float32, side*side)
		for y := range side {
			above, below := field[y/2*half:], field[(y+1)/2%half*half:]
			for x := range side {
				left, right := x/2, (x+1)/2&(half-1)
				finer[y*side+x] = (above[left]+above[right]+below[left]+below[right])/4 + roughness*(random.Float32()-0.5)
			}
		}
		field = finer
	}
	return field
}

// dropStone paints a dark or pale rectangle, which a detector must tell from a marker.
//
//go:norace
func dropStone(field []float32, random *rand.Rand) {
	cx, cy := random.IntN(textureSide), random.IntN(textureSide)
	length, width := 3+6*random.Float64(), 2+5*random.Float64()
	sin, cos := math.Sincos(random.Float64() * math.Pi)
	grey := [...]float32{35, 60, 165, 190}[random.IntN(4)]
	const reach = 12
	for y := -reach; y <= reach; y++ {
		for x := -reach; x <= reach; x++ {
			u, v := cos*float64(x)+sin*float64(y), cos*float64(y)-sin*float64(x)
			cover := float32(clamp(min(length-math.Abs(u), width-math.Abs(v)), 0, 1))
			texel := &field[(cy+y)&(textureSide-1)*textureSide+(cx+x)&(textureSide-1)]
			*texel += cover * (grey - *texel)
		}
	}
}

// gravel heaps small square stones of every grey.
//
//go:norace
func gravel(random *rand.Rand) []float32 {
	field := make([]float32, textureSide*textureSide)
	for range len(field) / 10 {
		x0, y0, side := random.IntN(textureSide), random.IntN(textureSide), 3+random.IntN(8)
		grey := 30 + 190*random.Float32()
		for y := y0; y < y0+side; y++ {
			for x := x0; x < x0+side; x++ {
				field[y&(textureSide-1)*textureSide+x&(textureSide-1)] = grey
			}
		}
	}
	return field
}

// pyramid overwrites field as it goes.
//
//go:norace
func pyramid(field []float32) (levels []level) {
	for side := textureSide; side >= 1; side /= 2 {
		l := level{side: side, texels: make([]uint8, (side+1)*(side+1))}
		for y := 0; y <= side; y++ {
			for x := 0; x <= side; x++ {
				l.texels[y*(side+1)+x] = uint8(clamp(float64(field[y&(side-1)*side+x&(side-1)]), darkest, brightest))
			}
		}
		levels = append(levels, l)
		for y := range side / 2 {
			for x := range side / 2 {
				i := 2*y*side + 2*x
				field[y*side/2+x] = (field[i] + field[i+1] + field[i+side] + field[i+side+1]) / 4
			}
		}
	}
	return levels
}

// sampleRow interpolates the texture along a line from (u, v) in steps of (du, dv), all in 1/65536 of a texel.
//
//go:norace
func (l *level) sampleRow(out []uint8, u, v, du, dv int) {
	texels, mask, stride := l.texels, l.side-1, l.side+1
	for x := range out {
		i := v>>16&mask*stride + u>>16&mask
		// The upper and lower rows are interpolated together, in the two halves of a word.
		left := uint64(texels[i]) | uint64(texels[i+stride])<<32
		right := uint64(texels[i+1]) | uint64(texels[i+stride+1])<<32
		rows := left<<8 + (right-left)*uint64(uint8(u>>8))
		fv := uint64(uint8(v >> 8))
		out[x] = uint8(rows * ((256-fv)<<32 | fv) >> 48)
		u, v = u+du, v+dv
	}
}

// clamp differs from geom.Clamp: it turns NaN into low, so its result can index a table, and it is quicker per pixel.
func clamp(x, low, high float64) float64 {
	if x > high {
		return high
	}
	if x > low {
		return x
	}
	return low
}
