package render

import (
	"image"
	"math"
	"math/bits"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

const (
	// lowestLens keeps the ground in view of a camera that has landed.
	lowestLens = 0.05
	// Tiles whose rays dip less than steep (a sine) have too much perspective to interpolate.
	steep = 0.15
	// The ground fades into the haze as a ray's dip falls below hazy.
	hazy     = 0.05
	hazeGrey = 205
	unlit    = darkest
)

// ground draws the ground and the sky.
type ground struct {
	rays *rayGrid
	// origin is the texel under north = east = 0.
	origin r2.Vec
	// nodes parallels rays.coarse, with homogeneous texel coordinates whose Z is the sine of the ray's dip.
	nodes []r3.Vec
	// samples holds every step-th pixel of every step-th row, in rows of stride.
	samples      []uint8
	step, stride int
	levels       []level
	// doubled and spare are working space for enlarging the samples.
	doubled, spare []uint8
}

func newGround(rays *rayGrid, random *rand.Rand) *ground {
	return &ground{
		rays:    rays,
		origin:  r2.Vec{X: random.Float64() * textureSide, Y: random.Float64() * textureSide},
		nodes:   make([]r3.Vec, len(rays.coarse)),
		samples: make([]uint8, rays.tilesX*rays.tilesY*tileSide*tileSide),
		doubled: make([]uint8, rays.tilesX*rays.tilesY*tileSide*tileSide/2),
		spare:   make([]uint8, 3*rays.tilesX*tileSide),
	}
}

// draw fills the image, leaving no detail finer than blurPixels.
//
//go:norace
func (g *ground) draw(img *image.Gray, v view, blurPixels float64, options Options) {
	texel := texelMetres
	switch {
	case options.Gravel:
		g.levels, g.step, texel = gravelTexture(), 1, texelMetres/4
	case options.Detailed:
		g.levels, g.step = groundTexture(), 2
	default:
		g.levels, g.step = groundTexture(), 4
	}
	g.stride = g.rays.tilesX * tileSide / g.step

	height, down := max(-v.lensNED.Z, lowestLens)/texel, v.nedToCamera.Rotate(r3.Vec{Z: 1})
	toTexels := projection{
		x: r3.Add(r3.Scale(height, v.nedToCamera.Rotate(r3.Vec{Y: 1})), r3.Scale(g.origin.X+v.lensNED.Y/texel, down)),
		y: r3.Add(r3.Scale(height, v.nedToCamera.Rotate(r3.Vec{X: -1})), r3.Scale(g.origin.Y-v.lensNED.X/texel, down)),
		z: down,
	}
	for i, ray := range g.rays.coarse {
		g.nodes[i] = toTexels.apply(ray)
	}
	detail := max(float64(g.step), blurPixels) / tileSide
	for ty := range g.rays.tilesY {
		for tx := range g.rays.tilesX {
			g.drawTile(tx, ty, detail)
		}
	}
	switch g.step {
	case 4:
		enlarge(g.doubled[:2*g.stride*(img.Rect.Dy()/2+1)], 2*g.stride, g.samples, g.stride, g.spare)
		enlarge(img.Pix, img.Stride, g.doubled, 2*g.stride, g.spare)
	case 2:
		enlarge(img.Pix, img.Stride, g.samples, g.stride, g.spare)
	default:
		for y := range img.Rect.Dy() {
			copy(img.Pix[y*img.Stride:][:img.Stride], g.samples[y*g.stride:])
		}
	}
}

// drawTile samples one tile; detail is the finest detail to keep, as a share of the tile's side.
//
//go:norace
func (g *ground) drawTile(tx, ty int, detail float64) {
	n, i := tileSide/g.step, ty*(g.rays.tilesX+1)+tx
	out := g.samples[ty*n*g.stride+tx*n:]
	a, b, c, d := g.nodes[i], g.nodes[i+1], g.nodes[i+g.rays.tilesX+1], g.nodes[i+g.rays.tilesX+2]
	switch none := (r3.Vec{}); {
	case a.Z > steep && b.Z > steep && c.Z > steep && d.Z > steep:
		g.drawSteep(out, flatten(a), flatten(b), flatten(c), flatten(d), detail)
	case a == none || b == none || c == none || d == none:
		g.fill(out, unlit)
	case a.Z <= 0 && b.Z <= 0 && c.Z <= 0 && d.Z <= 0:
		g.fill(out, skyGrey(a.Z))
	default:
		g.drawShallow(out, a, b, c, d, detail)
	}
}

// drawSteep interpolates texel coordinates between the tile's corners a, b (top) and c, d (bottom).
//
//go:norace
func (g *ground) drawSteep(out []uint8, a, b, c, d r2.Vec, detail float64) {
	index := g.levelFor(r2.Sub(b, a), r2.Sub(c, a), detail)
	texture, n := g.levels[index], tileSide/g.step
	scale := 65536 / float64(int(1)<<index)
	each := scale / float64(n)
	leftU, leftV := int((a.X+0.5)*scale)-32768, int((a.Y+0.5)*scale)-32768
	downU, downV := int((c.X-a.X)*each), int((c.Y-a.Y)*each)
	acrossU, acrossV := int((b.X-a.X)*each), int((b.Y-a.Y)*each)
	twistU, twistV := int((d.X-c.X-b.X+a.X)*each/float64(n)), int((d.Y-c.Y-b.Y+a.Y)*each/float64(n))
	for y := range n {
		texture.sampleRow(out[y*g.stride:][:n], leftU+y*downU, leftV+y*downV, acrossU+y*twistU, acrossV+y*twistV)
	}
}

// drawShallow divides for each sample, as the tiles near the horizon need.
//
//go:norace
func (g *ground) drawShallow(out []uint8, a, b, c, d r3.Vec, detail float64) {
	n := tileSide / g.step
	var grey [1]uint8
	at := func(p r3.Vec) r2.Vec { return flatten(r3.Vec{X: p.X, Y: p.Y, Z: max(p.Z, hazy/8)}) }
	index := g.levelFor(r2.Sub(at(b), at(a)), r2.Sub(at(c), at(a)), detail)
	scale := 65536 / float64(int(1)<<index)
	for y := range n {
		left, right := lerp(a, c, float64(y)/float64(n)), lerp(b, d, float64(y)/float64(n))
		for x := range n {
			p := lerp(left, right, float64(x)/float64(n))
			if p.Z <= 1e-6 {
				out[y*g.stride+x] = skyGrey(p.Z)
				continue
			}
			g.levels[index].sampleRow(grey[:], int((p.X/p.Z+0.5)*scale)-32768, int((p.Y/p.Z+0.5)*scale)-32768, 0, 0)
			out[y*g.stride+x] = uint8(hazeGrey + (float64(grey[0])-hazeGrey)*clamp(p.Z/hazy, 0, 1))
		}
	}
}

// levelFor picks the texture whose texels match the detail, given the tile's sides in texels.
//
//go:norace
func (g *ground) levelFor(across, down r2.Vec, detail float64) int {
	texels := math.Sqrt((r2.Norm2(across)+r2.Norm2(down))/2) * detail
	return min(bits.Len(uint(clamp(texels*0.6, 0, textureSide))), len(g.levels)-1)
}

//go:norace
func (g *ground) fill(out []uint8, grey uint8) {
	n := tileSide / g.step
	for y := range n {
		for x := range n {
			out[y*g.stride+x] = grey
		}
	}
}

func flatten(p r3.Vec) r2.Vec {
	inverse := 1 / p.Z
	return r2.Vec{X: p.X * inverse, Y: p.Y * inverse}
}

func skyGrey(dip float64) uint8 { return uint8(hazeGrey + 35*dip) }
