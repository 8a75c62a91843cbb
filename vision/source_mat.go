package vision

import (
	"errors"
	"fmt"
	"image"
	"os"
	"sync"

	"gocv.io/x/gocv"

	"github.com/weber/weber/vision/internal/ffmpeg"
)

// grayFromMat converts an 8-bit grey or BGR Mat straight into dst's reused buffer.
func grayFromMat(dst *image.Gray, src gocv.Mat) error {
	if src.Empty() || src.Type() != gocv.MatTypeCV8UC1 && src.Type() != gocv.MatTypeCV8UC3 {
		return errors.New("its pixels are neither 8-bit grey nor 8-bit colour; choose another format")
	}
	if err := checkSize(src.Cols(), src.Rows()); err != nil {
		return err
	}
	reshape(dst, src.Cols(), src.Rows())
	view, err := gocv.NewMatFromBytes(src.Rows(), src.Cols(), gocv.MatTypeCV8UC1, dst.Pix)
	if err != nil {
		return err
	}
	if src.Channels() == 1 {
		src.CopyTo(&view)
	} else {
		gocv.CvtColor(src, &view, gocv.ColorBGRToGray)
	}
	return view.Close()
}

// checkSize refuses the sizes at which OpenCV would throw, and those beyond maxPixels.
func checkSize(width, height int) error {
	const maxSide = 1 << 15
	if width < 1 || height < 1 || width > maxSide || height > maxSide || width*height > maxPixels {
		return fmt.Errorf("it is %dx%d, and the limit is %d megapixels and %d pixels a side; scale it down",
			width, height, maxPixels/1_000_000, maxSide)
	}
	return nil
}

// quietFFmpeg keeps FFmpeg's own chatter off the terminal, unless the user has asked for it.
var quietFFmpeg = sync.OnceFunc(func() {
	const name = ffmpeg.LogLevelVariable
	if _, set := os.LookupEnv(name); !set {
		_ = os.Setenv(name, "-8") // at worst, the chatter stays
	}
})
