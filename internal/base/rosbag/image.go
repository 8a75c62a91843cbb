package rosbag

import (
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"slices"
	"strings"

	"github.com/weber/weber/internal/base/depth"
)

// maxSide bounds each side of a raw picture.
const maxSide = 16384

// ErrEncoding is wrapped by the error for a sound picture whose encoding is not read.
var ErrEncoding = errors.New("the encoding")

// Pictures finds the camera's topic. Depth images are passed over, and so is the compressed twin of a raw topic.
func (b *Bag) Pictures() (Topic, error) {
	return b.choose("pictures", b.ofType(imageType, compressedImageType), func(all []Topic) []Topic {
		all = prefer(all, func(t Topic) bool { return !strings.Contains(strings.ToLower(t.Name), "depth") })
		return keep(all, func(t Topic) bool {
			return !slices.ContainsFunc(all, func(raw Topic) bool { return t.Name == raw.Name+"/compressed" })
		})
	}, "--topic")
}

// layout says where a raw encoding keeps its brightness.
type layout struct {
	// channels of depth bytes make a pixel.
	channels, depth int
	// red, green and blue number the channels; in grey and YUV they are all the same one.
	red, green, blue int
}

var layouts = map[string]layout{
	"mono8": {1, 1, 0, 0, 0}, "8uc1": {1, 1, 0, 0, 0}, "mono16": {1, 2, 0, 0, 0}, "16uc1": {1, 2, 0, 0, 0},
	"rgb8": {3, 1, 0, 1, 2}, "rgba8": {4, 1, 0, 1, 2}, "rgb16": {3, 2, 0, 1, 2}, "rgba16": {4, 2, 0, 1, 2},
	"bgr8": {3, 1, 2, 1, 0}, "bgra8": {4, 1, 2, 1, 0}, "bgr16": {3, 2, 2, 1, 0}, "bgra16": {4, 2, 2, 1, 0},
	"8uc3": {3, 1, 2, 1, 0}, "8uc4": {4, 1, 2, 1, 0},
	"yuv422": {2, 1, 1, 1, 1}, "uyvy": {2, 1, 1, 1, 1}, "yuv422_yuy2": {2, 1, 0, 0, 0}, "yuyv": {2, 1, 0, 0, 0},
	"nv12": {1, 1, 0, 0, 0}, "nv21": {1, 1, 0, 0, 0}, "nv24": {1, 1, 0, 0, 0},
}

// Picture turns an Image into grey in dst. A CompressedImage's file is given to decode instead.
func (m Message) Picture(dst *image.Gray, decode func(dst *image.Gray, file []byte) error) error {
	c, _ := m.header()
	if m.Topic.Type == compressedImageType {
		format, file := c.text(), c.bytes()
		if c.err != nil {
			return c.err
		}
		if decode(dst, file) != nil {
			return fmt.Errorf("the picture, of format %.40q, is damaged or is neither JPEG nor PNG", format)
		}
		return nil
	}
	height, width := int(c.uint32()), int(c.uint32())
	encoding, bigEndian, step, data := strings.ToLower(c.text()), c.flag(), int(c.uint32()), c.bytes()
	bayer := strings.HasPrefix(encoding, "bayer_") && len(encoding) > len("bayer_rggb")
	l, known := layouts[encoding]
	if bayer {
		l, known = layouts["mono"+encoding[len("bayer_rggb"):]]
	}
	switch {
	case c.err != nil:
		return c.err
	case !known:
		return fmt.Errorf("%w %.40q is not read; record mono8, rgb8, bgr8, YUV or Bayer pictures",
			ErrEncoding, encoding)
	case width < 1 || height < 1 || width > maxSide || height > maxSide:
		return fmt.Errorf("the picture claims %dx%d pixels; each side must be from 1 to %d", width, height, maxSide)
	case step < width*l.channels*l.depth || len(data)/height < step:
		return fmt.Errorf("%d bytes in rows of %d are too few for %dx%d pixels of %s",
			len(data), step, width, height, encoding)
	}
	dst.Pix = slices.Grow(dst.Pix[:0], width*height)[:width*height]
	dst.Stride, dst.Rect = width, image.Rect(0, 0, width, height)
	if l.depth == 2 {
		data, step = narrow(data, step, width*l.channels, height, bigEndian), width*l.channels
	}
	if l.toGrey(dst, data, step); bayer {
		blendMosaic(dst)
	}
	return nil
}

func (l layout) toGrey(dst *image.Gray, data []byte, step int) {
	for y := range dst.Rect.Dy() {
		row, grey := data[y*step:], dst.Pix[y*dst.Stride:][:dst.Stride]
		if l.channels == 1 {
			copy(grey, row)
			continue
		}
		for x := range grey {
			pixel := row[x*l.channels:]
			grey[x] = uint8((77*int(pixel[l.red]) + 150*int(pixel[l.green]) + 29*int(pixel[l.blue])) >> 8)
		}
	}
}

// narrow turns rows of 16-bit levels into 8-bit ones.
func narrow(data []byte, step, perRow, rows int, bigEndian bool) []byte {
	var order binary.ByteOrder = binary.LittleEndian
	if bigEndian {
		order = binary.BigEndian
	}
	levels := make([]uint16, perRow*rows)
	for i := range levels {
		levels[i] = order.Uint16(data[i/perRow*step+i%perRow*2:])
	}
	out := make([]byte, len(levels))
	depth.Reduce(out, levels)
	return out
}

// blendMosaic filters by 1-2-1 each way. Whatever the Bayer pattern, that gives (R + 2G + B)/4 and shifts nothing.
func blendMosaic(img *image.Gray) {
	w, h, mosaic := img.Rect.Dx(), img.Rect.Dy(), slices.Clone(img.Pix)
	// Mirroring at the edges keeps a neighbour's colour.
	around := func(i, n int) (before, after int) {
		before, after = i-1, i+1
		if before < 0 {
			before = min(1, n-1)
		}
		if after == n {
			after = max(n-2, 0)
		}
		return before, after
	}
	for y := range h {
		up, down := around(y, h)
		column := func(x int) int { return int(mosaic[up*w+x]) + 2*int(mosaic[y*w+x]) + int(mosaic[down*w+x]) }
		for x := range w {
			left, right := around(x, w)
			img.Pix[y*w+x] = uint8((column(left) + 2*column(x) + column(right) + 8) >> 4)
		}
	}
}
