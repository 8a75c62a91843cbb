// Package mosaic packs some of a frame's 8 × 8 blocks into a small picture, and puts them back.
//
// JPEG compresses each such block by itself, so a mosaic's JPEG holds the same pixels as the whole frame's would.
// Its APP9 segment holds "weber mosaic", a zero byte, and unsigned varints: the frame's width and height, and then
// in turn how many blocks are left out and how many are kept, counting row by row.
package mosaic

import (
	"bytes"
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

const (
	block = 8
	// across is the mosaic's width, in blocks.
	across = 16
	// background is the grey of what was left out.
	background = 128
)

// Layout says which of a frame's blocks are kept.
type Layout struct {
	size image.Point
	// kept has a byte for each block, which is 1 or 0, so that package bytes counts and finds them.
	kept []byte
}

// NewLayout keeps nothing of a frame of this size.
func NewLayout(size image.Point) Layout {
	l := Layout{size: size}
	l.kept = make([]byte, l.columns()*((size.Y+block-1)/block))
	return l
}

func (l Layout) columns() int { return (l.size.X + block - 1) / block }

// Keep adds the blocks that touch a convex quad, whose corners run clockwise.
func (l Layout) Keep(quad [4]r2.Vec) {
	low, high := quad[0], quad[0]
	for _, p := range quad {
		low, high = r2.Vec{X: min(low.X, p.X), Y: min(low.Y, p.Y)}, r2.Vec{X: max(high.X, p.X), Y: max(high.Y, p.Y)}
	}
	if !(high.X >= 0 && high.Y >= 0 && low.X < float64(l.size.X) && low.Y < float64(l.size.Y)) {
		return
	}
	index := func(pixel float64, size int) int { return int(min(max(pixel, 0), float64(size-1))) / block }
	for y := index(low.Y, l.size.Y); y <= index(high.Y, l.size.Y); y++ {
		for x := index(low.X, l.size.X); x <= index(high.X, l.size.X); x++ {
			middle := r2.Vec{X: block*float64(x) + (block-1)/2.0, Y: block*float64(y) + (block-1)/2.0}
			touches := true
			for i, from := range quad {
				side := r2.Sub(quad[(i+1)%4], from)
				touches = touches && r2.Cross(side, r2.Sub(middle, from)) > -block/2*(math.Abs(side.X)+math.Abs(side.Y))
			}
			if touches {
				l.kept[y*l.columns()+x] = 1
			}
		}
	}
}

// Share is the part of the frame that is kept.
func (l Layout) Share() float64 { return float64(l.count()) / float64(len(l.kept)) }

func (l Layout) count() int { return bytes.Count(l.kept, []byte{1}) }

// bounds is the mosaic's size. It has a row even if nothing is kept.
func (l Layout) bounds() image.Rectangle {
	return image.Rect(0, 0, across*block, max((l.count()+across-1)/across, 1)*block)
}

// each visits the kept blocks, with their first pixel in the frame and in the mosaic.
func (l Layout) each(visit func(inFrame, inMosaic image.Point)) {
	columns := l.columns()
	for i, placed := 0, 0; ; i, placed = i+1, placed+1 {
		skipped := bytes.IndexByte(l.kept[i:], 1)
		if skipped < 0 {
			return
		}
		i += skipped
		visit(image.Pt(i%columns, i/columns).Mul(block), image.Pt(placed%across, placed/across).Mul(block))
	}
}

// Pack makes dst the mosaic of a frame, reusing its buffer. The frame must have the layout's size.
func (l Layout) Pack(dst, frame *image.Gray) {
	dst.Rect, dst.Stride = l.bounds(), across*block
	dst.Pix = slices.Grow(dst.Pix[:0], dst.Stride*dst.Rect.Dy())[:dst.Stride*dst.Rect.Dy()]
	clear(dst.Pix)
	l.each(func(from, to image.Point) {
		// Past the frame's edges, its last row and column are repeated.
		width := min(block, l.size.X-from.X)
		for y := range block {
			row := dst.Pix[(to.Y+y)*dst.Stride+to.X:][:block]
			copy(row, frame.Pix[min(from.Y+y, l.size.Y-1)*frame.Stride+from.X:][:width])
			for x := width; x < block; x++ {
				row[x] = row[width-1]
			}
		}
	})
}

// Unpack returns a frame that is plain grey but for a mosaic's blocks.
func (l Layout) Unpack(packed *image.Gray) (*image.Gray, error) {
	if packed.Rect != l.bounds() {
		return nil, errDamaged
	}
	frame := &image.Gray{
		Pix: slices.Repeat([]byte{background}, l.size.X*l.size.Y), Stride: l.size.X, Rect: image.Rectangle{Max: l.size},
	}
	l.each(func(to, from image.Point) {
		for y := range min(block, l.size.Y-to.Y) {
			row := frame.Pix[(to.Y+y)*frame.Stride+to.X:][:min(block, l.size.X-to.X)]
			copy(row, packed.Pix[(from.Y+y)*packed.Stride+from.X:])
		}
	})
	return frame, nil
}
