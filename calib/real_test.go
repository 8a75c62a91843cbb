package calib

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/weber/weber/internal/testenv"
)

type expectedLens struct {
	Lens
	DistortionFile string `json:"distortion_file"`
	Cameras        map[string]Lens
}

func TestRealFiles(t *testing.T) {
	dir := testenv.Shared(t, "real", "calibration")
	data, err := os.ReadFile(filepath.Join(dir, "expected.json"))
	if err != nil {
		t.Fatal(err)
	}
	var expected struct{ Files map[string]expectedLens }
	if err := json.Unmarshal(data, &expected); err != nil || len(expected.Files) == 0 {
		t.Fatalf("no expected values: %v", err)
	}
	wantedWarnings := map[string][]string{
		"opencv_yaml/stereo_intrinsics.yml": {"2 cameras (1, 2)", "folds back"},
		"opencv_xml/RIGHTBLACKBOX.xml":      {"2.71 px"},
		"opencv_xml/failed_fisheye.xml":     {"the fit failed", "starting guess"},
		"ros/mislabelled_oak_color.yaml":    {"holds 14 coefficients", "does not suit 1280x720"},
		"kalibr/grandtour_mixed.yaml":       {"10 cameras"},
	}
	for name, want := range expected.Files {
		t.Run(name, func(t *testing.T) {
			var options LoadOptions
			if want.DistortionFile != "" {
				options.Distortion = filepath.Join(dir, want.DistortionFile)
			}
			got, warnings, err := Load(filepath.Join(dir, name), options)
			if want.Model == "splined_stereographic" {
				if err == nil || !strings.Contains(err.Error(), "SPLINED") ||
					!strings.Contains(err.Error(), "not supported") {
					t.Fatalf("want a refusal that names the model, got %v", err)
				}
				return
			}
			if err != nil || !reflect.DeepEqual(got, want.Lens) {
				t.Fatalf("got %+v, %v\nwant %+v", got, err, want.Lens)
			}
			wantWarnings(t, warnings, wantedWarnings[name]...)
			for options.Camera = range want.Cameras {
				got, _, err := Load(filepath.Join(dir, name), options)
				if err != nil || !reflect.DeepEqual(got, want.Cameras[options.Camera]) {
					t.Errorf("camera %s: got %+v, %v", options.Camera, got, err)
				}
			}
		})
	}
}

func wantWarnings(t *testing.T, warnings []string, want ...string) {
	t.Helper()
	if len(warnings) != len(want) {
		t.Errorf("got warnings %q, want %q", warnings, want)
		return
	}
	for i, part := range want {
		if !strings.Contains(warnings[i], part) {
			t.Errorf("warning %q lacks %q", warnings[i], part)
		}
	}
}
