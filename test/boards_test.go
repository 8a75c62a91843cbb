package test

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"

	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/testenv"
	"github.com/weber/weber/internal/testenv/livetest"
)

func TestAHangUpStopsFlyUnlessItRunsUnderNohup(t *testing.T) {
	for _, launcher := range []string{"env", "nohup"} {
		var stderr transcript
		link := udpCable(t)
		weber := exec.CommandContext(t.Context(), launcher, binary, "fly", livetest.Scenario(t, "px4").Mission.Path,
			"--connect", link.endpoint, "--detections", "-", "--no-record", "--page=false")
		weber.Stderr = &stderr
		_, err := weber.StdinPipe()
		if err != nil || weber.Start() != nil {
			t.Fatal("weber did not start")
		}
		// Each heartbeat shows that the loop still runs.
		beats := make(chan struct{}, 64)
		go func() {
			for _, err := link.Read(make([]byte, 300)); err == nil; _, err = link.Read(make([]byte, 300)) {
				beats <- struct{}{}
			}
		}()
		exited := make(chan error, 1)
		go func() { exited <- weber.Wait() }()
		survived := true
		for i := 0; i < 3 && survived; i++ {
			select {
			case <-beats:
				_ = weber.Process.Signal(syscall.SIGHUP)
			case err = <-exited:
				survived = false
			}
		}
		if survived {
			_ = weber.Process.Signal(syscall.SIGTERM)
			err = <-exited
		}
		if _ = link.Close(); survived != (launcher == "nohup") || err != nil {
			t.Errorf("under %s, it survived: %v, and ended with %v\n%s", launcher, survived, err, &stderr)
		}
	}
}

func TestTooOldAnOpenCVIsRefusedBeforeTheBuild(t *testing.T) {
	for version, refused := range map[string]bool{"4.2.0": true, "4.5.0": true, "4.5.4": false, "4.10.0": false} {
		dir := t.TempDir()
		description := fmt.Sprintf("Name: OpenCV\nDescription: a stand-in\nVersion: %s\nLibs: -lopencv_aruco\n", version)
		if err := os.WriteFile(filepath.Join(dir, "opencv4.pc"), []byte(description), 0o600); err != nil {
			t.Fatal(err)
		}
		check := exec.CommandContext(t.Context(), "packaging/check-tools.sh", "go")
		check.Dir, check.Env = testenv.Root(t), append(os.Environ(), "PKG_CONFIG_PATH="+dir)
		out, err := check.CombinedOutput()
		if (err != nil) != refused || strings.Contains(string(out), "needs 4.5.1 or later") != refused {
			t.Errorf("OpenCV %s: %v: %s", version, err, out)
		}
	}
}

func TestCalibMountOffersToWriteTheMission(t *testing.T) {
	dir := testenv.Shared(t, "flights", "hexagon")
	text := fmt.Sprintf("# Mine.\ncamera:\n  mount: {facing: down, top: right} # by eye\n  delay: -0.02\n  calibration: %q\n\n"+
		"beacons: [{id: 1}, {id: 2}, {id: 3}]\n", filepath.Join(dir, "camera.yaml"))
	path := filepath.Join(t.TempDir(), "mission.yaml")
	keyboard, terminal, err := pty.Open()
	if err != nil || os.WriteFile(path, []byte(text), 0o600) != nil {
		t.Fatal("no terminal, or no mission")
	}
	defer func() { _, _ = keyboard.Close(), terminal.Close() }()
	weber := exec.CommandContext(t.Context(), binary, "calib", "mount", path, "--video-start=28.4",
		"--video", filepath.Join(dir, "video.mp4"), "--log", filepath.Join(dir, "flight.tlog"))
	weber.Stdin, weber.Stderr = terminal, terminal
	var screen transcript
	go func() { _, _ = io.Copy(&screen, keyboard) }()
	_, _ = keyboard.WriteString("y\n")
	if err := weber.Run(); err != nil {
		t.Fatalf("%v\n%s", err, &screen)
	}
	written, _ := os.ReadFile(path)
	before, after, _ := strings.Cut(text, "{facing: down, top: right}")
	m, err := missionfile.Load(path)
	info, _ := os.Stat(path)
	if !strings.HasPrefix(string(written), before+"{facing: down, top: forward, roll") || !strings.HasSuffix(string(written), after) ||
		err != nil || m.Camera.Delay != -20*time.Millisecond || info.Mode().Perm() != 0o600 {
		t.Errorf("%v; the mission is %v:\n%s\n%s", err, info.Mode(), written, &screen)
	}
}
