package recorder_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/weber/weber/internal/base/mosaic"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/record/recorder"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/recordings/folder"
	"github.com/weber/weber/vision"
)

func TestALeanRecordingHasEveryFrameInFewerBytes(t *testing.T) {
	scenario := recorder.Scenario(t)
	full := recorder.Start(t, scenario.Mission, recorder.Options{Block: true})
	m := scenario.Mission
	m.Recording.Lean = true
	lean := recorder.Start(t, m, recorder.Options{Block: true})
	_, err := sim.Run(t.Context(), scenario, sim.Options{Observers: []flight.Observer{full, lean}})
	if err = errors.Join(err, full.Close(), lean.Close()); err != nil {
		t.Fatal(err)
	}
	open := func(r *recorder.Recorder) *folder.Video {
		f, err := folder.Open(r.Dir())
		if err != nil {
			t.Fatal(err)
		}
		video, err := f.Video()
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = video.Close() })
		return video
	}
	wanted, kept := open(full), open(lean)
	var frames, wholes int
	for want, err := wanted.Next(); err == nil; want, err = wanted.Next() {
		jpeg, err := kept.Find(want.Stamp)
		if err != nil || jpeg == nil {
			t.Fatalf("frame %d is missing: %v", want.Index, err)
		}
		if frames++; !mosaic.Is(jpeg) {
			wholes++
		} else if frames%20 == 0 {
			wantSameWindows(t, want.JPEG, jpeg)
		}
	}
	if steps, all := recorder.CountSteps(t, lean), recorder.CountSteps(t, full); steps != all || steps < frames {
		t.Errorf("it has %d steps of %d", steps, all)
	}
	size := func(r *recorder.Recorder, name string) int64 {
		info, err := os.Stat(filepath.Join(r.Dir(), name))
		if err != nil {
			t.Fatal(err)
		}
		return info.Size()
	}
	leanBytes, fullBytes := size(lean, folder.VideoFile)+size(lean, folder.WindowsFile), size(full, folder.VideoFile)
	if wholes == 0 || wholes > frames/20 || leanBytes > fullBytes*2/3 {
		t.Errorf("%d of %d frames are whole, in %d bytes against %d", wholes, frames, leanBytes, fullBytes)
	}
}

func wantSameWindows(t *testing.T, wholeJPEG, leanJPEG []byte) {
	t.Helper()
	whole, err := vision.DecodeJPEG(wholeJPEG)
	windows, leanErr := vision.DecodeJPEG(leanJPEG)
	if err := errors.Join(err, leanErr); err != nil || windows.Rect != whole.Rect {
		t.Fatal("the windows do not decode to the frame's size:", err)
	}
	kept := 0
	for i, grey := range windows.Pix {
		if grey == 128 {
			continue
		}
		if kept++; grey != whole.Pix[i] {
			t.Fatalf("pixel %d is %d, and %d in the full recording", i, grey, whole.Pix[i])
		}
	}
	if kept < 1000 {
		t.Errorf("only %d pixels were kept", kept)
	}
}
