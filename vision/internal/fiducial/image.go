package fiducial

import (
	"errors"
	"fmt"
	"image"
)

// maxSide is the largest width or height that is searched.
const maxSide = 16384

// CheckImage refuses an image that C code could not read safely.
func CheckImage(img *image.Gray) error {
	if img == nil || img.Rect.Empty() {
		return errors.New("the image is empty")
	}
	w, h := img.Rect.Dx(), img.Rect.Dy()
	if w <= 0 || h <= 0 || w > maxSide || h > maxSide {
		return fmt.Errorf("the image is %dx%d; scale it to at most %d pixels a side", w, h, maxSide)
	}
	if img.Stride < w || img.Stride > 4*maxSide || len(img.Pix) < (h-1)*img.Stride+w {
		return fmt.Errorf("%d bytes with a stride of %d do not hold a %dx%d image", len(img.Pix), img.Stride, w, h)
	}
	return nil
}
