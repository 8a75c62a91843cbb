package test

import (
	"io"
	"path/filepath"
	"slices"
	"testing"

	"github.com/weber/weber/recordings/folder"
)

// TestSITLGimbal has the autopilot's own manager drive a simulated MAVLink gimbal.
func TestSITLGimbal(t *testing.T) {
	onEachAutopilot(t, func(t *testing.T, a realAutopilot) {
		t.Setenv("PX4_PARAM_MNT_MODE_IN", "4")
		t.Setenv("PX4_PARAM_MNT_MODE_OUT", "2")
		dir := filepath.Join(t.ArtifactDir(), "flight")
		wantHold(t, a.fly(t, true, gimbalScenario, "--record", dir, "--set", "recording.lean=true"), 0.4)
		// The ground station had it first, and it must be free again once weber has stopped.
		if got := gimbalControls(t, dir); !slices.Equal(got, []string{"", "offered", "ours", "offered"}) {
			t.Errorf("the gimbal was %q in turn", got)
		}
	})
}

func TestSITLSeveralCameras(t *testing.T) {
	onEachAutopilot(t, func(t *testing.T, a realAutopilot) {
		wantHold(t, a.fly(t, true, wideScenario, "--no-render", "--set", "cameras[2].lost=[[35, 40]]"), 0.5)
	})
}

func gimbalControls(t *testing.T, dir string) (controls []string) {
	flight, err := folder.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	steps, err := flight.Steps()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = steps.Close() }()
	for {
		step, err := steps.Next()
		if err == io.EOF {
			return slices.Compact(controls)
		} else if err != nil {
			t.Fatal(err)
		}
		controls = append(controls, step.Input.Gimbal.Control)
	}
}
