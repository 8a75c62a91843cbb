package missionfile

import (
	"strings"
	"testing"
)

var measured = []CameraKey{{"mount", "{facing: down, yaw: 2 deg}"}, {"delay", "-0.012"}}

func TestWithCameraKeepsAllElse(t *testing.T) {
	const mount, delay = "mount: {facing: down, yaw: 2 deg}", "delay: -0.012"
	for before, want := range map[string]string{
		"# Ünï\ncamera:\n  source: é # mine\n\n  mount: {facing: down}   # by eye\n  # delay: 0\n\nheight: 7\n": "" +
			"# Ünï\ncamera:\n  source: é # mine\n\n  " + mount + "   # by eye\n  " + delay + "\n  # delay: 0\n\nheight: 7\n",
		"camera:\r\n    delay: 0.08 # old\r\n    mount:\r\n      # guessed\r\n      facing: up # sic\r\n      offset: [0, 0, 1]\r\n    fps: 9": "" +
			"camera:\r\n    " + delay + " # old\r\n    # guessed\r\n    # sic\r\n    " + mount + "\r\n    fps: 9",
		"camera: {source: 'é', mount: down, fps: 25} # all": "camera: {source: 'é', " + mount + ", fps: 25, " + delay + "} # all",
		"\ufeffcamera:\n  delay:\n  source: \"0\"":          "camera:\n  " + delay + "\n  source: \"0\"\n  " + mount,
	} {
		got, err := WithCamera(write(t, t.TempDir(), "mission.yaml", before), "", measured...)
		if err != nil || string(got) != want {
			t.Errorf("%q became\n%q, want\n%q (%v)", before, got, want, err)
		}
	}
}

func TestWithCameraFindsKeysHoweverTheyAreSpelled(t *testing.T) {
	for _, c := range []struct{ name, before, want string }{
		{"", "camera:\n  Delay: 0.08\n", "camera:\n  Delay: -0.012\n"},
		{"", "Camera:\n  fps: 9\n", "Camera:\n  fps: 9\n  delay: -0.012\n"},
		{"up", "CAMERAS:\n- {Name: up, DELAY: 0}\n", "CAMERAS:\n- {Name: up, DELAY: -0.012}\n"},
	} {
		got, err := WithCamera(write(t, t.TempDir(), "mission.yaml", c.before), c.name, measured[1])
		if err != nil || string(got) != c.want {
			t.Errorf("%q became %q, want %q (%v)", c.before, got, c.want, err)
		}
	}
}

func TestWithCameraRefusesWhatItWouldSpoil(t *testing.T) {
	for _, text := range []string{"height: 7", "camera: 0", "camera:\n  delay: &d 0.1\nstep: *d", "camera: ["} {
		_, err := WithCamera(write(t, t.TempDir(), "mission.yaml", text), "", measured...)
		if err == nil || !strings.Contains(err.Error(), "paste the lines") {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func FuzzSetCameraKey(f *testing.F) {
	f.Add("camera:\n  mount:\n    facing: up # x\n  size: [1, 2]\n")
	f.Add("camera: {mount: {a: [], b: '}'}, delay: }")
	f.Fuzz(func(t *testing.T, text string) {
		edited, err := setCameraKey([]byte(text), "", measured[0])
		if err == nil && !strings.Contains(string(edited), measured[0].Value) {
			t.Errorf("%q became %q", text, edited)
		}
	})
}
