package recorder_test

import (
	"bufio"
	"fmt"
	"image"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/record/recorder"
	"github.com/weber/weber/internal/record/rerun"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/testenv"
	"github.com/weber/weber/recordings/folder"
)

// witness prints the time of each step, and with paced holds the flight to real time or slower.
type witness struct {
	paced bool
	last  time.Duration
}

func (*witness) Wire(time.Duration, bool, []byte) {}
func (*witness) Image(*image.Gray, control.Frame) {}
func (w *witness) Step(s flight.Step) {
	fmt.Println(int64(s.Input.Now))
	if w.paced {
		time.Sleep(s.Input.Now - w.last)
	}
	w.last = s.Input.Now
}

// TestVictim is the process that the tests below kill.
func TestVictim(t *testing.T) {
	dir, paced := os.Getenv("WEBER_VICTIM_DIR"), os.Getenv("WEBER_VICTIM_PACED") == "true"
	if dir == "" {
		t.Skip("run only by the tests of SIGKILL")
	}
	scenario := recorder.Scenario(t)
	scenario.World.Duration = 60
	r, err := recorder.New(dir, scenario.Mission, recorder.Options{Block: !paced})
	if err != nil {
		t.Fatal(err)
	}
	_, err = sim.Run(t.Context(), scenario, sim.Options{Observers: []flight.Observer{r, &witness{paced: paced}}})
	t.Fatal("the flight ended before it was killed:", err)
}

// kill flies until a moment, kills the process, and returns the time of the last step that it had flown.
func kill(t *testing.T, dir string, paced bool, moment, jitter time.Duration) (flown time.Duration) {
	victim := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestVictim$")
	victim.Env = append(os.Environ(), "WEBER_VICTIM_DIR="+dir, fmt.Sprint("WEBER_VICTIM_PACED=", paced))
	out, err := victim.StdoutPipe()
	if err == nil {
		err = victim.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	killed := false
	for lines := bufio.NewScanner(out); lines.Scan(); {
		if _, err := fmt.Sscan(lines.Text(), (*int64)(&flown)); err != nil {
			t.Error("the victim said:", lines.Text())
		}
		if flown >= moment && !killed {
			time.Sleep(jitter)
			killed = victim.Process.Kill() == nil
		}
	}
	if err := victim.Wait(); !killed {
		t.Fatal("the victim ended by itself:", err)
	}
	return flown
}

func checkKills(t *testing.T, count int, paced bool) {
	random := rand.New(rand.NewPCG(5, uint64(count)))
	var worstSteps, worstVideo time.Duration
	for n := range count {
		dir := filepath.Join(t.TempDir(), "flight")
		flown := kill(t, dir, paced, time.Duration(random.Int64N(int64(6*time.Second))), time.Duration(random.Int64N(int64(flight.Period))))

		f, err := folder.Open(dir)
		if err != nil {
			t.Fatal(err)
		}
		m, err := rerun.Flown(f)
		if err != nil {
			t.Fatal(err)
		}
		var stepsEnd time.Duration
		result, err := rerun.Run(t.Context(), f, m, rerun.Options{Each: func(s folder.Step) error { stepsEnd = s.Input.Now; return nil }})
		if err != nil || result.First != nil {
			t.Errorf("kill %d at %v: replay gave %+v, %v", n, flown, result.First, err)
		}
		videoEnd := lastArrival(t, f)
		worstSteps, worstVideo = max(worstSteps, flown-stepsEnd), max(worstVideo, flown-videoEnd)
		if flown-stepsEnd > time.Second || flown-videoEnd > time.Second {
			t.Errorf("kill %d at %v: the steps end at %v, and the video at %v", n, flown, stepsEnd, videoEnd)
		}
	}
	t.Logf("%d kills lost at most %v of steps and %v of video", count, worstSteps, worstVideo)
}

func lastArrival(t *testing.T, f *folder.Flight) (last time.Duration) {
	video, err := f.Video()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = video.Close() }()
	for picture, err := video.Next(); err == nil; picture, err = video.Next() {
		last = picture.Arrival
	}
	return last
}

func TestSIGKILLInASimulation(t *testing.T) { checkKills(t, 4, false) }

// TestSIGKILLInRealTime records as weber fly does, never waiting for the disk.
func TestSIGKILLInRealTime(t *testing.T) {
	testenv.Long(t)
	checkKills(t, 100, true)
}
