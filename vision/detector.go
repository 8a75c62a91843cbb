package vision

import (
	"image"

	"github.com/weber/weber/internal/base/dictionary"
	"github.com/weber/weber/vision/internal/fiducial"
	"github.com/weber/weber/vision/internal/tracking"
)

// Detector finds every marker of one dictionary in single images. It is for one goroutine at a time.
type Detector struct {
	info   dictionary.Info
	style  MarkerStyle
	engine *fiducial.Engine
}

// NewDetector takes a dictionary's name in any usual spelling, such as DICT_4X4_50 or 4x4_50.
func NewDetector(dictionary string) (*Detector, error) { return MarkerStyle{}.NewDetector(dictionary) }

// Detect searches the whole image, and returns its markers in order of id. A marker must lie in the
// image, have a lighter margin, however thin, and show about two pixels a cell or more.
func (d *Detector) Detect(img *image.Gray) ([]Marker, error) {
	if err := fiducial.CheckImage(img); err != nil {
		return nil, err
	}
	found, err := d.engine.Search(img, tracking.Everywhere(img.Rect.Size()), nil)
	return publish(found, img.Rect.Min), err
}

// Close frees the detector.
func (d *Detector) Close() { d.engine.Close() }

// DetectWithOpenCV runs OpenCV's detector with its default parameters but for the style, as a yardstick.
// It confines OpenCV to one thread meanwhile, so nothing else in the process may be using OpenCV.
func (d *Detector) DetectWithOpenCV(img *image.Gray) ([]Marker, error) {
	return detectWithOpenCV(d.info, d.style, img, true)
}
