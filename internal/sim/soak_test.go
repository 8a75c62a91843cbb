package sim_test

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/record/recorder"
	"github.com/weber/weber/internal/setup/preflight"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/testenv"
	"github.com/weber/weber/internal/ui/livepage"
)

// usage is what the process holds. The resident size takes in what C has allocated.
type usage struct {
	heapMB, residentMB float64
	goroutines, files  int
}

func measureUsage(t *testing.T) usage {
	debug.FreeOSMemory()
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	files, err := os.ReadDir("/proc/self/fd")
	if err != nil {
		t.Skip("this system does not list a process's open files:", err)
	}
	var size, resident float64
	text, err := os.ReadFile("/proc/self/statm")
	if _, scanErr := fmt.Sscan(string(text), &size, &resident); err != nil || scanErr != nil {
		t.Fatal(err, scanErr)
	}
	return usage{float64(memory.HeapAlloc) / 1e6, resident * float64(os.Getpagesize()) / 1e6, runtime.NumGoroutine(), len(files)}
}

// fetch returns the size of one of the page's resources.
func fetch(t *testing.T, url string) int64 {
	response, err := http.Get(url)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	size, err := io.Copy(io.Discard, response.Body)
	if err != nil || response.StatusCode >= 300 {
		t.Fatalf("%s: %s, %v", url, response.Status, err)
	}
	return size
}

// TestHourLongFlight renders, tracks, records and serves 54,000 small frames, while a viewer polls the page.
// It is not parallel, so that it has the process to itself.
func TestHourLongFlight(t *testing.T) {
	testenv.Long(t)
	const settled, hour = 600, 3600
	tr := newTrial(t, "sway", "px4", guidance.Default)
	tr.NoRender, tr.World.Duration = false, hour
	tr.World.BeaconVelocity[1] = scenario.Signal{Amplitude: 0.5, Frequency: 0.05}
	tr.Mission.Camera.Width, tr.Mission.Camera.Height, tr.Mission.Camera.FPS = 640, 360, 15
	for at := 30.0; at < hour; at += 60 {
		tr.World.Beacons[0].Hidden = append(tr.World.Beacons[0].Hidden, [2]float64{at, at + 5})
	}
	m, err := sim.SizedMission(tr.Scenario)
	if err != nil {
		t.Fatal(err)
	}
	kept, err := recorder.New(t.TempDir(), m, recorder.Options{Simulated: true, Block: true})
	if err != nil {
		t.Fatal(err)
	}
	list := preflight.New(m, preflight.Setup{})
	page, err := livepage.Listen(livepage.Options{Address: "127.0.0.1:0", Mission: m, Checks: list.Items})
	if err != nil {
		t.Fatal(err)
	}
	defer page.Close()

	var early, late usage
	var pictures int
	url := strings.TrimSuffix(page.URLs()[0], "/")
	tr.Observers = []flight.Observer{kept, list, page}
	tr.Sample = func(s sim.Sample) {
		if second := int(s.T); s.T == float64(second) {
			if second%settled == 0 {
				late = measureUsage(t)
				t.Logf("%2d min: %+.4v", second/60, late)
			}
			if second == settled {
				early = late
			}
			if fetch(t, url+"/state"); second%2 == 0 && fetch(t, url+"/view") > 0 {
				pictures++
			}
		}
	}
	result, err := sim.Run(t.Context(), tr.Scenario, tr.Options)
	if closeErr := kept.Close(); err != nil || closeErr != nil || kept.Loss() != "" {
		t.Fatal(err, closeErr, kept.Loss())
	}
	t.Logf("%.3f m RMS at the end; the viewer got %d pictures", result.RMSError, pictures)
	if !result.Kept || pictures < 100 {
		t.Errorf("held: %v (%s), with %d pictures served", result.Kept, result.Reason, pictures)
	}
	// A megabyte is 22 bytes a frame.
	atMost(t, "the heap's growth in MB", late.heapMB-early.heapMB, 1)
	atMost(t, "the resident size's growth in MB", late.residentMB-early.residentMB, 8)
	// The server has a goroutine for each request, which may not have ended yet.
	atMost(t, "the growth in goroutines", float64(late.goroutines-early.goroutines), 1)
	atMost(t, "the growth in open files", float64(late.files-early.files), 0)
}
