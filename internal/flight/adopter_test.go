package flight

import (
	"image"
	"io"
	"slices"
	"testing"
	"time"

	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
)

type adopter struct {
	settings []control.Command
}

func (*adopter) Wire(time.Duration, bool, []byte) {}
func (*adopter) Image(*image.Gray, control.Frame) {}
func (*adopter) Step(Step)                        {}

func (a *adopter) Adopt(settings []control.Command) { a.settings = slices.Clone(settings) }

func TestAnAdopterIsToldTheSettings(t *testing.T) {
	a := new(adopter)
	m := mission.Mission{Beacons: []mission.Beacon{{ID: 7, Weight: 2}}}
	l, err := NewLoop(m, io.Discard, Options{Observers: []Observer{a}})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := l.Step(0, nil); err != nil {
		t.Fatal(err)
	}
	if !slices.Contains(a.settings, control.Command{Kind: control.SetWeight, Beacon: 7, Value: 2}) {
		t.Errorf("it was told %v", a.settings)
	}
}
