package vision

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/jpeg"

	"gocv.io/x/gocv"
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
func DecodeJPEG(data []byte) (*image.Gray, error) {
	size, err := jpeg.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	if size.Width < 1 || size.Height < 1 || size.Width > maxJPEGSide || size.Height > maxJPEGSide {
		return nil, fmt.Errorf("the JPEG claims %dx%d pixels; each side must be from 1 to %d", size.Width, size.Height,
			maxJPEGSide)
	}
	mat, err := gocv.IMDecode(data, gocv.IMReadGrayScale|gocv.IMReadIgnoreOrientation)
	if err != nil {
		return nil, err
	}
	if mat.Empty() {
		return nil, errors.Join(errors.New("the JPEG is damaged"), mat.Close())
	}
	img := &image.Gray{Pix: mat.ToBytes(), Stride: mat.Cols(), Rect: image.Rect(0, 0, mat.Cols(), mat.Rows())}
	return img, mat.Close()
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
