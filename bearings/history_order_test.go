package bearings

import (
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"
)

func TestHistoryTellsLateSamplesFromAReboot(t *testing.T) {
	const step = 20 * time.Millisecond
	level := r3.Rotation{Real: 1}
	var h History
	for at := 20 * time.Second; at <= 22*time.Second; at += step {
		h.Add(at, level)
		h.Add(at-3*time.Second, level)
		h.Add(at-3*time.Second+step/2, level)
	}
	if _, ok := h.At(20500 * time.Millisecond); !ok {
		t.Error("a late link emptied the history")
	}
	for at := 15 * time.Second; at <= 16*time.Second; at += step {
		h.Add(at, level)
	}
	newest, _ := h.Newest()
	if _, ok := h.At(15100 * time.Millisecond); !ok || newest != 16*time.Second {
		t.Errorf("after a reboot the newest sample is at %v", newest)
	}
}
