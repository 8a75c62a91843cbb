package missionfile

import (
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"github.com/weber/weber/internal/mission"
)

func TestMarshalReadsBackBitForBit(t *testing.T) {
	dir := folder(t)
	bases := []mission.Mission{mustLoad(t, dir, least), mustLoad(t, dir, full)}
	rapid.Check(t, func(r *rapid.T) {
		number := func(low, high float64) float64 { return rapid.Float64Range(low, high).Draw(r, "number") }
		m := rapid.SampledFrom(bases).Draw(r, "mission")
		m.Name = rapid.SampledFrom([]string{"null", "1e3", "a: b # c", `"x"`, "two\nlines", "Höhe"}).Draw(r, "name")
		m.Camera.Mount = m.Camera.Mount.Turned(number(-3, 3), number(-3, 3), number(-3, 3))
		m.Camera.Mount.Offset = r3.Vec{X: number(-5, 5), Y: number(-5, 5), Z: number(-5, 5)}
		m.Camera.Delay = time.Duration(rapid.Int64Range(0, 9e8).Draw(r, "delay"))
		m.Beacons = []mission.Beacon{{ID: 0, Weight: number(1e-6, 1e6)}, {ID: 1, Weight: number(1e-6, 1e6)}, {ID: 49, Weight: 1}}
		m.Limits.Speed, m.Marker.Size = number(0.1, 20), number(0.005, 10)
		text, err := Marshal(m)
		if err != nil {
			r.Fatal(err)
		}
		if got := mustLoad(t, dir, string(text)); !reflect.DeepEqual(got, m) {
			r.Fatalf("got  %+v\nwant %+v\nfrom\n%s", got, m, text)
		}
	})
}

func TestDraftCommentsShowTheDefaults(t *testing.T) {
	dir := folder(t)
	text, _, err := NewDraft().Render()
	if err != nil {
		t.Fatal(err)
	}
	want := mustLoad(t, dir, string(text))
	commented := regexp.MustCompile(`(?m)^( *)# ([a-z_]+: )`)
	if n := len(commented.FindAll(text, -1)); n < 18 {
		t.Fatalf("only %d keys are commented out", n)
	}
	got := mustLoad(t, dir, string(commented.ReplaceAll(text, []byte("$1$2"))))
	// These four are examples, and their comments say what holds without them.
	want.Camera.Width, want.Camera.Height, want.Limits.Ceiling = 1280, 720, 20
	want.Link.System, want.Link.SigningKey = 1, dir+"/key.txt"
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestDraftKeepsTextAsText(t *testing.T) {
	for _, name := range []string{"null", "a b: c # d", "x\nheight: 1", `quo"te\`, "*star", "Höhe.yaml", "{a}"} {
		d := NewDraft()
		d.Calibration = name
		if _, s, err := d.Render(); err != nil || s.Mission.Camera.Calibration != name {
			t.Errorf("%q read as %q (%v)", name, s.Mission.Camera.Calibration, err)
		}
	}
	d := NewDraft()
	d.IDs = []int{1, 2}
	if _, _, err := d.Render(); err == nil || !strings.HasPrefix(err.Error(), "the mission lists 2 beacons") {
		t.Errorf("two ids gave %v", err)
	}
}
