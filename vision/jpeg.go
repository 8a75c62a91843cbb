package vision

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/jpeg"

	"gocv.io/x/gocv"

	"github.com/weber/weber/internal/base/mosaic"
)

// maxJPEGSide bounds each side of a picture, so that a damaged header cannot claim gigabytes.
const maxJPEGSide = 8192

// EncodeJPEG compresses a grey image at a quality from 1 to 100. It uses OpenCV's
// libjpeg-turbo, which is several times faster than Go's own encoder.
func EncodeJPEG(img *image.Gray, quality int) ([]byte, error) {
	w, h := img.Rect.Dx(), img.Rect.Dy()
	if w < 1 || h < 1 || w > maxJPEGSide || h > maxJPEGSide {
		return nil, fmt.Errorf("cannot compress a %dx%d image; each side must be from 1 to %d", w, h, maxJPEGSide)
	}
	pix := img.Pix
	if img.Stride != w {
		pix = make([]byte, w*h)
		for y := range h {
			copy(pix[y*w:(y+1)*w], img.Pix[y*img.Stride:])
		}
	}
	mat, err := gocv.NewMatFromBytes(h, w, gocv.MatTypeCV8UC1, pix[:w*h])
	if err != nil {
		return nil, err
	}
	buf, err := gocv.IMEncodeWithParams(gocv.JPEGFileExt, mat, []int{gocv.IMWriteJpegQuality, quality})
	if err != nil {
		return nil, errors.Join(err, mat.Close())
	}
	defer buf.Close()
	return bytes.Clone(buf.GetBytes()), mat.Close()
}

// DecodeJPEG expands a JPEG of at most 8192 pixels a side to grey, as stored.
// A lean recording's picture becomes a whole frame, which is plain grey but for the windows that it holds.
func DecodeJPEG(data []byte) (*image.Gray, error) {
	img := new(image.Gray)
	if err := decodeJPEG(img, data); err != nil {
		return nil, err
	}
	if !mosaic.Is(data) {
		return img, nil
	}
	layout, err := mosaic.Read(data)
	if err != nil {
		return nil, err
	}
	return layout.Unpack(img)
}

// decodeJPEG has libjpeg write the brightness straight into dst's reused buffer. Colour is never reconstructed.
func decodeJPEG(dst *image.Gray, data []byte) error {
	size, err := jpeg.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return err
	}
	if size.Width < 1 || size.Height < 1 || size.Width > maxJPEGSide || size.Height > maxJPEGSide {
		return fmt.Errorf("the JPEG claims %dx%d pixels; each side must be from 1 to %d", size.Width, size.Height,
			maxJPEGSide)
	}
	reshape(dst, size.Width, size.Height)
	pixels, err := bridgeImage(dst)
	if err == nil && !decodeInto(pixels, data) {
		err = errors.New("the JPEG is damaged")
	}
	return err
}

// isCutJPEG reports whether data is a JPEG without its end marker. libjpeg decodes one, and fills the rest with grey.
func isCutJPEG(data []byte) bool {
	const (
		endOfImage = 0xD9
		// The markers from firstSegment on have a length, except those from firstRestart to endOfImage.
		firstSegment, firstRestart = 0xC0, 0xD0
	)
	rest, ok := bytes.CutPrefix(data, []byte("\xff\xd8"))
	if !ok {
		return false
	}
	for {
		_, rest, ok = bytes.Cut(rest, []byte{0xFF})
		if !ok || len(rest) == 0 {
			return true
		}
		switch marker := rest[0]; {
		case marker == endOfImage:
			return false
		case marker == 0xFF || marker < firstSegment || marker >= firstRestart && marker < endOfImage:
		case len(rest) < 3:
			return true
		default: // A segment may hold a thumbnail, with an end of its own.
			rest = rest[min(len(rest), 1+int(binary.BigEndian.Uint16(rest[1:]))):]
		}
	}
}
