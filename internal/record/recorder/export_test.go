package recorder

import (
	"testing"
	"time"

	"github.com/weber/weber/internal/mission"
)

// These serve the tests that fly the simulator, which imports this package.
var (
	Scenario = testScenario
	Start    = start
)

// StartOnAFullDisk gives a recorder whose every write fails, and with stalled hangs first, until release.
func StartOnAFullDisk(t *testing.T, m mission.Mission, stalled bool) (r *Recorder, release func()) {
	disk := new(faultyDisk)
	r = start(t, m, Options{disk: disk, patience: time.Minute})
	disk.full.Store(true)
	if !stalled {
		return r, func() {}
	}
	disk.stall.Lock()
	return r, disk.stall.Unlock
}

// CountSteps reads a closed recording back.
func CountSteps(t *testing.T, r *Recorder) int {
	steps, _, _ := readBack(t, r.Dir())
	return len(steps)
}
