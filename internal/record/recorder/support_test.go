package recorder

import (
	"cmp"
	"context"
	"image"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const period = 40 * time.Millisecond

func testScenario(t testing.TB) scenario.Scenario {
	t.Helper()
	scenario, err := missionfile.LoadScenario("../../../test/testdata/replay/moving.yaml")
	if err != nil {
		t.Fatal(err)
	}
	scenario.Mission.Recording.ReserveBytes = 0
	return scenario
}

func start(t testing.TB, m mission.Mission, options Options) *Recorder {
	t.Helper()
	r, err := New(filepath.Join(t.TempDir(), "flight"), m, options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// shade is the brightness of frame i, by which a picture is recognised.
func shade(i int) uint8 { return uint8(20 + 10*(i%22)) }

// turn shows the recorder frame i, with a message and a step, as the loop would.
func turn(r *Recorder, i int) {
	img := image.NewGray(image.Rect(0, 0, 32, 24))
	for p := range img.Pix {
		img.Pix[p] = shade(i)
	}
	now := time.Second + time.Duration(i)*period
	frame := control.Frame{Index: i, Exposure: now - 30*time.Millisecond, Arrival: now}
	message := []byte{0xFD, byte(i)}
	r.Wire(now, i%2 == 0, message)
	r.Image(img, frame)
	r.Step(flight.Step{Input: control.Input{Now: now, Frame: &frame}, Notices: r.Notices()})
	clear(img.Pix)
	clear(message)
}

// readBack gives a flight's steps, and the index of each frame that the video holds.
func readBack(t testing.TB, dir string) (steps []folder.Step, pictures []int, health folder.Health) {
	t.Helper()
	f, err := folder.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	video, err := f.Video()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = video.Close() }()
	for picture, err := video.Next(); err == nil; picture, err = video.Next() {
		pictures = append(pictures, picture.Index)
	}
	health, err = transcribe.Walk(context.Background(), f, func(s folder.Step) error {
		steps = append(steps, s)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return steps, pictures, health
}

func waitFor(t *testing.T, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !condition(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting until " + what)
		}
	}
}

// faultyDisk is the real disk, but stalls while stall is locked, and takes only half of each write while full.
type faultyDisk struct {
	stall     sync.RWMutex
	full      atomic.Bool
	freeBytes atomic.Int64 // zero is plenty
}

func (d *faultyDisk) free(string) (int64, error) { return cmp.Or(d.freeBytes.Load(), 1<<40), nil }

func (d *faultyDisk) create(path string) (handle, error) {
	h, err := realDisk{}.create(path)
	return faultyFile{h, d}, err
}

type faultyFile struct {
	handle
	disk *faultyDisk
}

func (f faultyFile) WriteAt(data []byte, offset int64) (int, error) {
	f.disk.stall.RLock()
	defer f.disk.stall.RUnlock()
	if f.disk.full.Load() {
		n, _ := f.handle.WriteAt(data[:len(data)/2], offset)
		return n, &os.PathError{Op: "write", Path: "test", Err: syscall.ENOSPC}
	}
	return f.handle.WriteAt(data, offset)
}
