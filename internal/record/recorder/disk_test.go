package recorder

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/recordings/folder"
)

// settledTurn is a turn that waits until each of its three records is on the disk or counted as dropped.
func settledTurn(t *testing.T, r *Recorder, i int) {
	progress := func() (marks [3]int64) {
		d := r.Dropped()
		for k, name := range []string{folder.FramesFile, folder.StepsFile, folder.WireFile} {
			info, err := os.Stat(filepath.Join(r.Dir(), name))
			if err != nil {
				t.Fatal(err)
			}
			marks[k] = int64([]int{d.Frames, d.Steps, d.Messages}[k]) << 32
			if !r.options.disk.(*faultyDisk).full.Load() {
				marks[k] += info.Size()
			}
		}
		return marks
	}
	before := progress()
	turn(r, i)
	waitFor(t, "the turn is handled", func() bool {
		now := progress()
		return now[0] > before[0] && now[1] > before[1] && now[2] > before[2]
	})
}

func TestAFullDiskDropsWholeRecordsAndRecordingResumes(t *testing.T) {
	disk := new(faultyDisk)
	r := start(t, testScenario(t).Mission, Options{disk: disk})
	for i := range 9 {
		disk.full.Store(i >= 3 && i < 6)
		settledTurn(t, r, i)
	}
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	steps, pictures, health := readBack(t, r.Dir())
	want := folder.Health{Flown: 9, Missing: 3, Closed: true, Dropped: folder.Dropped{Frames: 3, Steps: 3, Messages: 3}}
	if health != want || len(steps) != 6 || !slices.Equal(pictures, []int{0, 1, 2, 6, 7, 8}) {
		t.Errorf("%d steps, pictures %v, %+v", len(steps), pictures, health)
	}
	if info, err := os.Stat(filepath.Join(r.Dir(), folder.WireFile)); err != nil || info.Size() != 6*(8+2) {
		t.Errorf("the tlog is not six whole entries: %v, %v", info, err)
	}
	loss := r.Loss()
	if !strings.Contains(loss, "3 video frames, 3 steps") || !strings.Contains(loss, "no space left") {
		t.Errorf("the loss is told as %q", loss)
	}
}

func TestTheReserveStopsTheVideoFirst(t *testing.T) {
	m, disk := testScenario(t).Mission, new(faultyDisk)
	m.Recording.ReserveBytes = 500 << 20
	r := start(t, m, Options{disk: disk})
	for i, free := range []int64{900 << 20, 600 << 20, 600 << 20, 500 << 20} {
		disk.freeBytes.Store(free)
		settledTurn(t, r, i)
	}
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	steps, pictures, health := readBack(t, r.Dir())
	if len(steps) != 3 || len(pictures) != 1 || health.Dropped != (folder.Dropped{Frames: 3, Steps: 1, Messages: 1}) {
		t.Fatalf("%d steps, pictures %v, %+v", len(steps), pictures, health)
	}
	warnings := slices.Concat(steps[1].Notices, steps[2].Notices)
	if len(warnings) != 1 || !warnings[0].Warning || !strings.Contains(warnings[0].Text, "down to its reserve") {
		t.Errorf("the operator heard %+v", warnings)
	}
}

func TestAStalledDiskCostsFramesAndNoSteps(t *testing.T) {
	disk := new(faultyDisk)
	r := start(t, testScenario(t).Mission, Options{disk: disk, patience: time.Minute})
	const turns = 600
	disk.stall.Lock()
	for i := range turns {
		turn(r, i) // would never return if it waited for the disk
	}
	disk.stall.Unlock()
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	steps, pictures, health := readBack(t, r.Dir())
	if len(steps) != turns || len(pictures) > rawQueue+packedQueue+2 || len(pictures)+health.Dropped.Frames != turns {
		t.Errorf("%d steps, %d pictures, %+v", len(steps), len(pictures), health)
	}
	told := 0
	for _, s := range steps {
		told += len(s.Notices)
	}
	if told < 2 || told > 3 {
		t.Errorf("24 s of losses were told %d times; want once, and again every 10 s", told)
	}
}

func TestQueuesAreBoundedAndCloseGivesUpOnADeadDisk(t *testing.T) {
	disk := new(faultyDisk)
	r := start(t, testScenario(t).Mission, Options{disk: disk, patience: time.Millisecond})
	disk.stall.Lock()
	for range stepQueue + 10 {
		r.Step(flight.Step{})
		r.Wire(0, true, nil)
		r.Wire(0, false, nil)
	}
	if d := r.Dropped(); d.Steps < 9 || d.Messages < 19 {
		t.Errorf("dropped only %+v", d)
	}
	if err := r.Close(); err == nil || !strings.Contains(err.Error(), "has not answered") {
		t.Errorf("Close gave %v", err)
	}
	for len(r.steps.items) > 0 {
		<-r.steps.items
	}
	disk.stall.Unlock()
	waitFor(t, "the files are closed", func() bool { return r.files[len(r.files)-1].Sync() != nil })
}
