package vision

/*
#cgo pkg-config: opencv4
#cgo CXXFLAGS: -std=c++17
#include "bridge.h"
*/
import "C"

import (
	"fmt"
	"image"
	"unsafe"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/internal/base/dictionary"
	"github.com/weber/weber/vision/internal/fiducial"
)

// bridgeError is the exception that a bridge call caught, or nil.
func bridgeError(e *C.WeberError) error {
	if e.text[0] == 0 {
		return nil
	}
	return fmt.Errorf("OpenCV: %s", C.GoString(&e.text[0]))
}

// bridgeImage lends img's pixels to one bridge call, which must take the result by value.
func bridgeImage(img *image.Gray) (C.WeberImage, error) {
	if err := fiducial.CheckImage(img); err != nil {
		return C.WeberImage{}, err
	}
	return C.WeberImage{
		pixels: (*C.uint8_t)(unsafe.Pointer(&img.Pix[0])),
		width:  C.int(img.Rect.Dx()), height: C.int(img.Rect.Dy()), stride: C.int(img.Stride),
	}, nil
}

// decodeInto fails unless data is a picture of exactly that size.
func decodeInto(pixels C.WeberImage, data []byte) bool {
	var e C.WeberError
	return C.weber_decode_grey((*C.uint8_t)(&data[0]), C.int(min(len(data), maxImageBytes)), pixels, &e) != 0
}

// dictionaryCodes returns each marker's cells, row by row from the lowest bit, white as 1.
func dictionaryCodes(spelling string) (dictionary.Info, []uint64, error) {
	info, err := dictionary.Parse(spelling)
	if err != nil {
		return info, nil, err
	}
	codes := make([]uint64, info.Count)
	var e C.WeberError
	C.weber_dictionary_codes(C.int(info.Index), C.int(info.Bits), C.int(info.Count), (*C.uint64_t)(&codes[0]), &e)
	if err := bridgeError(&e); err != nil {
		return info, nil, fmt.Errorf("dictionary %s: %w", info.Name, err)
	}
	return info, codes, nil
}

// detectWithOpenCV runs OpenCV's default detector. With oneThread, all of OpenCV has one thread meanwhile.
func detectWithOpenCV(info dictionary.Info, style MarkerStyle, img *image.Gray, oneThread bool) ([]Marker, error) {
	lent, err := bridgeImage(img)
	if err != nil {
		return nil, err
	}
	var single C.int
	if oneThread {
		single = 1
	}
	found := make([]C.WeberMarker, 1024)
	var e C.WeberError
	family := C.WeberFamily{dictionary: C.int(info.Index), border: C.int(max(style.Border, 1))}
	if style.Inverted {
		family.inverted = 1
	}
	n := C.weber_opencv_detect(family, lent, single, &found[0], C.int(len(found)), &e)
	markers := make([]Marker, n)
	for i := range markers {
		markers[i].ID = int(found[i].id)
		for k, c := range found[i].corners {
			markers[i].Corners[k] = r2.Vec{X: float64(c[0]) + float64(img.Rect.Min.X), Y: float64(c[1]) + float64(img.Rect.Min.Y)}
		}
	}
	return markers, bridgeError(&e)
}
