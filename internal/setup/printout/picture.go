package printout

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"html"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
)

// pngSide is about how many pixels a picture's longer side has.
const pngSide = 2000

// SVG returns the sheet at true size, with its quiet zone.
func (s Sheet) SVG() []byte {
	var out bytes.Buffer
	w, h := s.width+2*s.quiet, s.height+2*s.quiet
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" width="%.4fmm" height="%.4fmm"
 viewBox="0 0 %.4[1]f %.4[2]f">
<title>%[3]s</title>
<rect width="100%%" height="100%%" fill="#fff"/>
<path d="`, w, h, html.EscapeString(s.label))
	// One path for all the boxes, so that no hairline shows between them.
	for _, b := range s.black {
		left, top := s.quiet+b.x, s.quiet+b.y
		fmt.Fprintf(&out, "M%.4f %.4fH%.4fV%.4fH%.4[1]fZ", left, top, left+b.w, top+b.h)
	}
	out.WriteString("\"/>\n</svg>\n")
	return out.Bytes()
}

// PNG returns the sheet with its quiet zone, about side pixels across. Its stated resolution gives the true size.
func (s Sheet) PNG(side int) ([]byte, error) {
	// A whole number of pixels to the pitch keeps a marker's cells, and a board's squares, all alike.
	perMM := math.Max(1, math.Floor(float64(side)*s.pitch/(max(s.width, s.height)+2*s.quiet))) / s.pitch
	pixels := func(mm float64) int { return int(math.Round(mm * perMM)) }
	margin := pixels(s.quiet)
	bounds := image.Rect(0, 0, pixels(s.width)+2*margin, pixels(s.height)+2*margin)
	img := image.NewGray(bounds)
	for i := range img.Pix {
		img.Pix[i] = math.MaxUint8
	}
	for _, b := range s.black {
		for y := pixels(b.y); y < pixels(b.y+b.h); y++ {
			for x := pixels(b.x); x < pixels(b.x+b.w); x++ {
				img.SetGray(margin+x, margin+y, color.Gray{})
			}
		}
	}
	var out bytes.Buffer
	if err := png.Encode(&out, img); err != nil {
		return nil, err
	}
	return withResolution(out.Bytes(), uint32(math.Round(1000*perMM))), nil
}

// withResolution adds a pHYs chunk, which Go's encoder does not write, after the header.
func withResolution(file []byte, perMetre uint32) []byte {
	const signatureAndHeader, metres = 33, 1
	order := binary.BigEndian
	body := append(order.AppendUint32(order.AppendUint32([]byte("pHYs"), perMetre), perMetre), metres)
	chunk := slices.Concat(order.AppendUint32(nil, uint32(len(body)-4)), body)
	return slices.Insert(file, signatureAndHeader, order.AppendUint32(chunk, crc32.ChecksumIEEE(body))...)
}

// Side is the sheet's width with its quiet zone, in metres.
func (s Sheet) Side() float64 { return (s.width + 2*s.quiet) / 1000 }
