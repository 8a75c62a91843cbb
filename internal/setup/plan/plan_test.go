package plan

import (
	"bytes"
	"image/png"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
)

const diamond = "2,0 0,2 -2,0 0,-2"

// planned plans 0.4 m markers under a lens of 500 pixels' focal length, 1000 wide and 500 high.
func planned(t *testing.T, layout string, change func(*mission.Mission)) *Plan {
	t.Helper()
	places, err := ParseLayout(layout)
	if err != nil {
		t.Fatal(err)
	}
	draft := missionfile.NewDraft()
	draft.IDs = draft.IDs[:len(places)]
	_, s, err := draft.Render()
	if err != nil {
		t.Fatal(err)
	}
	s.Mission.Camera.Lens = Pinhole(90, 1000, 500)
	if change != nil {
		change(&s.Mission)
	}
	p, err := Make(s.Mission, places, 0)
	if err != nil {
		t.Fatal(err)
	}
	if strings.Contains(strings.Join(p.Lines(), ""), "NaN") {
		t.Errorf("the text is %q", p.Lines())
	}
	return p
}

// A beacon that repels from the middle of a long diamond leaves a minimum on each of the nearer pair.
func TestARepellingBeaconShowsEachMinimum(t *testing.T) {
	p := planned(t, "3,0 0,1 -3,0 0,-1 0,0.2", func(m *mission.Mission) { m.Beacons[4].Weight = -1 })
	// There the push cancels the opposite beacon's pull, and the far pair's 2/√10 is less than a weight.
	if least := 2*math.Sqrt(10) + 2 - 1.2; len(p.Minima) != 2 || math.Abs(p.Minima[0].Cost-least) > 1e-6 {
		t.Fatalf("the minima are %v; want two, the least of %v", p.Minima, least)
	}
	text := strings.Join(append(p.Lines(), p.Warnings...), "\n")
	for _, words := range []string{
		"point        north 0.00 m, east -1.00", "minimum 2    north 0.00 m, east 1.00", "has 2 minima", "on beacon 4",
	} {
		if !strings.Contains(text, words) {
			t.Errorf("%q is not in\n%s", words, text)
		}
	}
}

func TestFiguresMatchPinholeGeometry(t *testing.T) {
	p := planned(t, diamond, func(m *mission.Mission) { m.Height = 10 })
	reach := 2 + 0.4*8/6/math.Sqrt2 // to the far corner of a marker's white border
	for _, c := range []struct {
		name            string
		got, want, near float64
	}{
		{"lowest height", p.Heights.Min, reach * 500 / 249.5, 0.01},
		{"greatest height", p.Heights.Max, 0.4 * 500 / 18, 0.01},
		{"pixels", p.Beacons[0].Pixels, 20, 0.01},
		{"tilt margin", *p.TiltMargin, (math.Atan(249.5/500) - math.Atan(reach/10)) * degrees, 0.1},
		{"point", math.Hypot(p.Point[0], p.Point[1]), 0, 1e-9},
	} {
		if math.Abs(c.got-c.want) > c.near {
			t.Errorf("%s = %v, want %v", c.name, c.got, c.want)
		}
	}
	if p.Collinear || p.OnBeacon != nil {
		t.Errorf("plan = %+v", p)
	}
}

func TestAWiderBorderNeedsMorePixels(t *testing.T) {
	thin := planned(t, diamond, func(m *mission.Mission) { m.Marker.Size = 0.8 })
	wide := planned(t, diamond, func(m *mission.Mission) { m.Marker.Size, m.Marker.Border = 0.8, 2 })
	// A 4x4 marker has 6 cells a side with a border of one, and 8 with a border of two.
	if ratio := wide.Heights.Max / thin.Heights.Max; math.Abs(ratio-6.0/8) > 0.01 {
		t.Errorf("a border of two is read up to %.1f m, and one of one up to %.1f m", wide.Heights.Max, thin.Heights.Max)
	}
}

func TestHeadingMatters(t *testing.T) {
	p := planned(t, "0.5,0 0,4 -0.5,0 0,-4", nil)
	if p.TiltMargin == nil || p.TiltMarginAnyHeading != nil {
		t.Errorf("a layout that fits only along the image's width gave %q", p.Lines())
	}
}

func TestSuggestedHeightNeedsNoWarning(t *testing.T) {
	p := planned(t, "1,0 0,1 -1,0 0,-1", func(m *mission.Mission) { m.Height = 0 })
	if p.Height != p.Suggested || *p.TiltMargin < 9.9 || *p.TiltMargin > 11.5 || len(p.Warnings) != 0 {
		t.Errorf("%q, warnings %q", p.Lines(), p.Warnings)
	}
}

func TestFaultsAreNamedAndDrawn(t *testing.T) {
	forward, _ := calib.NewMount("forward", "up")
	for want, c := range map[string]struct {
		layout string
		change func(*mission.Mission)
	}{
		"are collinear":          {"0,0 1,1 2,2 3,3", nil},
		"lies on beacon 1":       {"0,0 0,0 0,0", nil},
		"nearly collinear":       {"0,0 0.1,1 -0.1,2 0,3", nil},
		"lies on beacon 2":       {"0,-2 0.5,0 0,2", nil},
		"lies on beacon 3":       {diamond, func(m *mission.Mission) { m.Beacons[2].Weight = 3 }},
		"at no height":           {"30,0 0,30 -30,-30", nil},
		"check camera.mount":     {diamond, func(m *mission.Mission) { m.Camera.Mount = forward }},
		"[1 3] are out of view":  {diamond, func(m *mission.Mission) { m.Height = 4 }},
		"takes a marker out":     {diamond, func(m *mission.Mission) { m.Height = 5 }},
		"print them 0.72 m wide": {diamond, func(m *mission.Mission) { m.Height = 19.99 }},
		"below limits.floor":     {diamond, func(m *mission.Mission) { m.Geometry = guidance.Space }},
	} {
		p := planned(t, c.layout, c.change)
		if !strings.Contains(strings.Join(p.Warnings, "\n"), want) {
			t.Errorf("%s: warnings %q, want %q", c.layout, p.Warnings, want)
		}
		if c.layout == diamond && p.Geometry != guidance.Space || strings.Contains(want, "collinear") {
			continue
		}
		var picture bytes.Buffer
		if err := p.WritePNG(&picture); err != nil {
			t.Fatal(err)
		}
		if size, err := png.DecodeConfig(&picture); err != nil || size.Height < 600 {
			t.Errorf("%s: the picture is %+v (%v)", want, size, err)
		}
	}
}

func FuzzParseLayout(f *testing.F) {
	for _, seed := range []string{diamond, "1, 2; 3 ,4;5,6,-7", "1,5,2,5 0,0 1,1", "nan,0 0,0 1,1", ""} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		places, err := ParseLayout(text)
		if err == nil && len(places) < 3 {
			t.Fatalf("%q gave %v", text, places)
		}
		for _, place := range places {
			if !(r3.Norm(place) < 2*maxReach) {
				t.Fatalf("%q gave %v", text, place)
			}
		}
	})
}
