package vision_test

import (
	"testing"

	"github.com/weber/weber/vision"
)

// A strap or a cable hides cells that no shadow would. With 1000 codes, a few wrong cells make another marker.
func TestAnOpaqueBandHardlyEverMakesAnotherMarker(t *testing.T) {
	for _, c := range []struct {
		name, dictionary  string
		ids               int
		darkest, lightest float64
	}{
		// A band as black as the ink does print another code, and only the margin gives it away.
		{"black", "4x4_1000", 1000, 5, 70},
		// A white one leaves a piece, which looks like a slanted marker.
		{"white", "4x4_50", 50, 170, 250},
	} {
		detector := newDetector(t, c.dictionary)
		pictures, wrong := 2*paintings(kind{}), 0
		for seed := range pictures {
			p := newPainting(uint64(seed), 110)
			cell, grey := p.between(6, 9), p.between(c.darkest, c.lightest)
			p.add(t, c.dictionary, vision.MarkerStyle{}, p.random.IntN(c.ids), cell, 1.5)
			p.band(cell*p.between(-2, 1), cell*p.between(0.5, 1.5), func(float64) float64 { return grey })
			for _, m := range must(t)(detector.Detect(p.paint())) {
				if m.ID != p.sheets[0].ID {
					t.Logf("picture %d: marker %d passed for %d", seed, p.sheets[0].ID, m.ID)
					wrong++
				}
			}
		}
		if t.Logf("%s: %d of %d passed for another", c.name, wrong, pictures); wrong > pictures/500 {
			t.Fail()
		}
	}
}
