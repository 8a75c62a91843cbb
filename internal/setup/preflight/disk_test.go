package preflight

import (
	"image"
	"testing"

	"github.com/weber/weber/internal/mission"
)

func TestALeanRecordingNeedsLessDisk(t *testing.T) {
	fourGB := func(string) (int64, error) { return 4e9, nil }
	for lean, want := range map[bool]Verdict{false: Warn, true: Pass} {
		m := mission.Mission{Camera: mission.Camera{FPS: 30}, Recording: mission.Recording{Enabled: true, Lean: lean}}
		if item := diskItem(m, image.Pt(1280, 720), fourGB); item.Verdict != want {
			t.Errorf("lean %v: %+v", lean, item)
		}
	}
}
