package vision

import (
	"cmp"
	"fmt"
	"image"

	"github.com/weber/weber/vision/internal/fiducial"
	"github.com/weber/weber/vision/internal/tracking"
)

// MarkerStyle says how a dictionary's markers are printed. The zero value is the usual style, which NewDetector,
// NewTracker and MarkerCells take: black on white, with a border of one cell.
type MarkerStyle struct {
	// Border is the border's width in cells: 1, or 2 as on Kalibr's boards. Zero is 1.
	Border int
	// Inverted swaps black and white, in the margin too.
	Inverted bool
}

func (s MarkerStyle) border() (int, error) {
	if s.Border < 0 || s.Border > 2 {
		return 0, fmt.Errorf("a marker's border cannot be %d cells wide; give 1 or 2", s.Border)
	}
	return cmp.Or(s.Border, 1), nil
}

// NewDetector is the function of that name, for markers of this style.
func (s MarkerStyle) NewDetector(dictionary string) (*Detector, error) {
	info, codes, err := dictionaryCodes(dictionary)
	if err != nil {
		return nil, err
	}
	if s.Border, err = s.border(); err != nil {
		return nil, err
	}
	engine, err := fiducial.New(fiducial.Family{Bits: info.Bits, Codes: codes, Border: s.Border, Inverted: s.Inverted})
	if err != nil {
		return nil, err
	}
	return &Detector{info, s, engine}, nil
}

// NewTracker is the function of that name, for markers of this style.
func (s MarkerStyle) NewTracker(dictionary string, ids []int) (*Tracker, error) {
	d, err := s.NewDetector(dictionary)
	if err != nil {
		return nil, err
	}
	for _, id := range ids {
		if err := checkID(d.info, id); err != nil {
			d.Close()
			return nil, err
		}
	}
	return &Tracker{detector: d, tracker: tracking.New(d.engine, ids)}, nil
}

// MarkerCells is the function of that name, for markers of this style.
func (s MarkerStyle) MarkerCells(dictionary string, id int) (*image.Gray, error) {
	info, codes, err := dictionaryCodes(dictionary)
	if err != nil {
		return nil, err
	}
	border, err := s.border()
	if err := cmp.Or(err, checkID(info, id)); err != nil {
		return nil, err
	}
	img := image.NewGray(image.Rect(0, 0, info.Bits+2*border, info.Bits+2*border))
	for i := range info.Bits * info.Bits {
		img.Pix[img.PixOffset(border+i%info.Bits, border+i/info.Bits)] = 255 * uint8(codes[id]>>i&1)
	}
	if s.Inverted {
		for i := range img.Pix {
			img.Pix[i] ^= 255
		}
	}
	return img, nil
}
