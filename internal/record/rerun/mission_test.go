package rerun

import (
	"testing"

	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
)

func TestOtherMarkersNeedTheVideo(t *testing.T) {
	const name = "DICT_4X4_50"
	flown := mission.Mission{Marker: mission.Marker{Dictionary: name}}
	f := &folder.Flight{Header: folder.Header{Mission: transcribe.StoreMission(flown)}}
	for marker, want := range map[mission.Marker]bool{
		{Dictionary: name, Size: 0.4}:      false,
		{Dictionary: name, Border: 1}:      false,
		{Dictionary: name, Border: 2}:      true,
		{Dictionary: name, Inverted: true}: true,
		{Dictionary: "DICT_5X5_50"}:        true,
	} {
		if got := NeedsVideo(f, mission.Mission{Marker: marker}); got != want {
			t.Errorf("%+v needs the video: %v", marker, got)
		}
	}
}
