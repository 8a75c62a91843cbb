package recorder_test

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/record/recorder"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/recordings"
	"github.com/weber/weber/recordings/folder"
)

func TestABadDiskDoesNotDisturbTheFlight(t *testing.T) {
	scenario := recorder.Scenario(t)
	fly := func(observers ...flight.Observer) sim.Result {
		result, err := sim.Run(t.Context(), scenario, sim.Options{Observers: observers})
		if err != nil {
			t.Fatal(err)
		}
		return result
	}
	want := fly()
	for _, stalled := range []bool{false, true} {
		r, release := recorder.StartOnAFullDisk(t, scenario.Mission, stalled)
		got := fly(r)
		release()
		if err := r.Close(); err == nil || !strings.Contains(err.Error(), "no space left") {
			t.Errorf("Close gave %v", err)
		}
		shown := slices.ContainsFunc(got.Events, func(e sim.Event) bool { return strings.Contains(e.Text, "recording dropped") })
		got.Events = want.Events
		if !got.Kept || !shown || !reflect.DeepEqual(got, want) {
			t.Errorf("stalled %v: loss shown %v, and the flight went %+v, not %+v", stalled, shown, got, want)
		}
	}
}

// wiretap keeps what crossed the link.
type wiretap struct {
	flight.Observer
	frames     [][]byte
	directions map[bool]int
}

func (w *wiretap) Wire(at time.Duration, sent bool, frame []byte) {
	w.frames = append(w.frames, slices.Clone(frame))
	w.directions[sent]++
	w.Observer.Wire(at, sent, frame)
}

func TestTheTlogHoldsTheWireBytesBothWays(t *testing.T) {
	scenario := recorder.Scenario(t)
	r := recorder.Start(t, scenario.Mission, recorder.Options{Block: true})
	tap := &wiretap{Observer: r, directions: map[bool]int{}}
	_, err := sim.Run(t.Context(), scenario, sim.Options{NoRender: true, Observers: []flight.Observer{tap}})
	if err = errors.Join(err, r.Close()); err != nil || tap.directions[true] < 100 || tap.directions[false] < 100 {
		t.Fatalf("frames by direction %v: %v", tap.directions, err)
	}
	path := filepath.Join(r.Dir(), folder.WireFile)
	rest, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for i, frame := range tap.frames {
		if len(rest) < 8+len(frame) || !slices.Equal(rest[8:8+len(frame)], frame) {
			t.Fatalf("entry %d is not the frame that crossed the link", i)
		}
		rest = rest[8+len(frame):]
	}
	log, err := recordings.OpenLog(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = log.Close() }()
	attitudes := 0
	for sample, err := log.Next(); err == nil; sample, err = log.Next() {
		if sample.Kind == recordings.Attitude {
			attitudes++
		}
	}
	if len(rest) > 0 || attitudes < 300 {
		t.Errorf("%d bytes are left over, and the log's reader finds %d attitudes", len(rest), attitudes)
	}
}
