package mosaic

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"math"
	"slices"
)

const (
	// A mosaic's JPEG starts with the start of the image, the segment's marker, its length, and this name.
	opening, name = "\xff\xd8\xff\xe9", "weber mosaic\x00"
	// maxSide bounds a frame, so that a damaged layout cannot claim gigabytes.
	maxSide = 8192
)

var errDamaged = errors.New("the picture's list of blocks is damaged")

// Attach returns the JPEG of a mosaic with its layout.
func (l Layout) Attach(jpeg []byte) ([]byte, error) {
	body := binary.AppendUvarint(binary.AppendUvarint([]byte(name), uint64(l.size.X)), uint64(l.size.Y))
	for rest, kept := l.kept, byte(0); len(rest) > 0; kept ^= 1 {
		run := bytes.IndexByte(rest, kept^1)
		if run < 0 {
			run = len(rest)
		}
		body, rest = binary.AppendUvarint(body, uint64(run)), rest[run:]
	}
	if len(body)+2 > math.MaxUint16 {
		return nil, errors.New("the frame has too many markers for a lean recording")
	}
	return slices.Concat(binary.BigEndian.AppendUint16([]byte(opening), uint16(len(body)+2)), body, jpeg[2:]), nil
}

// Is reports whether a JPEG is a mosaic's.
func Is(jpeg []byte) bool {
	const nameAt = len(opening) + 2
	return len(jpeg) > nameAt && bytes.HasPrefix(jpeg, []byte(opening)) && bytes.HasPrefix(jpeg[nameAt:], []byte(name))
}

// Read returns the layout of a mosaic's JPEG.
func Read(jpeg []byte) (Layout, error) {
	if !Is(jpeg) {
		return Layout{}, errDamaged
	}
	start, end := len(opening)+2+len(name), len(opening)+int(binary.BigEndian.Uint16(jpeg[len(opening):]))
	if end < start || end > len(jpeg) {
		return Layout{}, errDamaged
	}
	body := bytes.NewReader(jpeg[start:end])
	width, widthErr := binary.ReadUvarint(body)
	height, heightErr := binary.ReadUvarint(body)
	if widthErr != nil || heightErr != nil || min(width, height) < 1 || max(width, height) > maxSide {
		return Layout{}, errDamaged
	}
	l := NewLayout(image.Pt(int(width), int(height)))
	for rest, kept := l.kept, byte(0); len(rest) > 0; kept ^= 1 {
		run, err := binary.ReadUvarint(body)
		if err != nil || run > uint64(len(rest)) {
			return Layout{}, errDamaged
		}
		for i := range run {
			rest[i] = kept
		}
		rest = rest[run:]
	}
	return l, nil
}
