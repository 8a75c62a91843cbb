package calib

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/weber/weber/internal/base/geom"
)

// sample is the lens in every file of testdata.
var sample = lensOf(PlumbBob, -0.21, 0.06, 0.0007, -0.0004, 0)

func samples(t testing.TB) map[string]string {
	paths, _ := filepath.Glob("testdata/*.*")
	files := map[string]string{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files[filepath.Base(path)] = string(data)
	}
	if len(files) == 0 {
		t.Fatal("no samples")
	}
	return files
}

func save(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "lens")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestFormatsAsEditorsSaveThem(t *testing.T) {
	for name, text := range samples(t) {
		utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		for variant, content := range map[string]string{
			"clean": text, "BOM": "\ufeff" + text, "UTF-16": utf16, "CRLF": strings.ReplaceAll(text, "\n", "\r\n"),
			"upper case": strings.ToUpper(text), "lower case": strings.ToLower(text),
			"fenced": "```yaml\n" + text + "\n```\n",
		} {
			got, warnings, err := Load(save(t, content), LoadOptions{})
			if err != nil || warnings != nil || !reflect.DeepEqual(got, sample) {
				t.Errorf("%s, %s: got %+v, %q, %v", name, variant, got, warnings, err)
			}
		}
	}
}

func TestDecimalCommasAreNamed(t *testing.T) {
	for name, text := range samples(t) {
		for _, pattern := range []string{`(\d)\.(\d)`, `(-0|-2)\.(21|0999)`} {
			content := regexp.MustCompile(pattern).ReplaceAllString(text, "$1,$2")
			content = strings.Replace(content, `version="1,0"`, `version="1.0"`, 1)
			got, _, err := Load(save(t, content), LoadOptions{})
			if err == nil || !strings.Contains(err.Error(), "decimal comma") {
				t.Errorf("%s, %s: got %+v, %v", name, pattern, got, err)
			}
		}
	}
}

func array(descr, order, shape string, data any) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': %s, }\n", descr, order, shape)
	out, _ := binary.Append([]byte("\x93NUMPY\x01\x00"+string(rune(len(header)))+"\x00"+header), binary.LittleEndian,
		data)
	return string(out)
}

func archive(arrays map[string]string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for name, content := range arrays {
		entry, _ := w.Create(name + ".npy")
		_, _ = entry.Write([]byte(content))
	}
	_ = w.Close()
	return out.String()
}

var (
	matrixNPY     = array("<f8", "False", "(3, 3)", []float64{700, 0, 640, 0, 705, 360, 0, 0, 1})
	distortionNPY = array("<f8", "False", "(1, 5)", sample.Distortion)
)

func TestPythonFiles(t *testing.T) {
	want := sample
	want.Width, want.Height = 0, 0
	for name, files := range map[string][2]string{
		"npy":        {matrixNPY, distortionNPY},
		"by columns": {array("<f4", "True", "(3, 3)", []float32{700, 0, 0, 0, 705, 0, 640, 360, 1}), distortionNPY},
		"npz": {archive(map[string]string{"mtx": matrixNPY, "dist": distortionNPY,
			"rvecs": array("|O", "False", "(2,)", []byte("pickle"))})},
		"no names": {archive(map[string]string{"arr_0": matrixNPY, "arr_1": distortionNPY})},
		"savetxt":  {"# K\n7e2,0,640\n0,705,360\n0,0,1\n", "-0.21\n0.06\n7e-4\n-4e-4\n0\n"},
		"printed": {"[[700.   0. 640.]\n [  0. 705. 360.]\n [  0.   0.   1.]]",
			"[[-0.21  0.06  0.0007 -0.0004  0. ]]"},
		"with labels": {"Camera matrix:\n[[700.   0. 640.]\n [  0. 705. 360.]\n [  0.   0.   1.]]\nDistortion " +
			"coefficients:\n[[-0.21  0.06  0.0007 -0.0004  0. ]]"},
		"its " +
			"own": {`{"model":"plumb_bob","width":null,"height":null,"fx":700,"fy":705,"cx":640,"cy":360,"distortion":[-0.21,0.06,7e-4,-4e-4,0],"warnings":[]}`},
	} {
		var options LoadOptions
		if files[1] != "" {
			options.Distortion = save(t, files[1])
		}
		got, warnings, err := Load(save(t, files[0]), options)
		if err != nil || warnings != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %q, %v", name, got, warnings, err)
		}
	}
}

const matrixYAML = "K: [700, 0, 640, 0, 705, 360, 0, 0, 1]\n"

func TestModelsAndWarnings(t *testing.T) {
	const four = matrixYAML + "D: [-0.02, 0.01, 0.001, 0.0002]\n"
	for _, c := range []struct {
		text, model string
		want        Model
		warnings    []string
	}{
		{four, "", PlumbBob, []string{"cannot tell a fisheye"}},
		{four, "Fisheye", Equidistant, nil},
		{four, "pinhole", PlumbBob, nil},
		{four + "distortion_model: rectilinear", "", PlumbBob, nil},
		{"fisheye_params: {camera_matrix: [700, 0, 640, 0, 705, 360, 0, 0, 1], distortion_coeffs: [0.1, 0, 0, 0]}", "",
			Equidistant, nil},
		{four + "RES_X: 1920\nRES_Y: 1080", "pinhole", PlumbBob, []string{"about 1280x720"}},
		{four + "calib_dimension: {w: 1920, h: 1080}", "pinhole", PlumbBob, []string{"about 1280x720"}},
		{four + "fisheye_model: 0", "", PlumbBob, nil},
		{four + "camera_model: pinhole\ndistortion_model: equi", "", Equidistant, nil},
		{four + "camera_model: pinhole", "", PlumbBob, []string{"cannot tell a fisheye"}},
		{four + "distortion_model: radtan", "equidistant", Equidistant, []string{"as asked"}},
		{matrixYAML + "D: [-0.02, 0.01, 0.001, 0.0002, 0]\ndistortion_model: equidistant", "", Equidistant, nil},
		{"{fx: 700, fy: 705, cx: 640, cy: 360, k1: 0.1, k2: 0, k3: 0, k4: 0}", "", Equidistant, nil},
		{matrixYAML + "name: down", "", PlumbBob, []string{"no distortion coefficients"}},
		{"K: [700, 0, 0, 0, 705, 0, 640, 360, 1]\nD: []", "", PlumbBob, []string{"transposed"}},
		{"K: [700, 5, 640, 0, 705, 360, 0, 0, 1]\nD: []", "", PlumbBob, []string{"skew"}},
		{"K: [700, 0, 640, 0, 905, 360, 0, 0, 1]\nD: []", "", PlumbBob, []string{"differ by more than 5%"}},
		{matrixYAML + "D: [-0.3, 0, 0, 0, 0]", "", PlumbBob, []string{"folds back"}},
		{matrixYAML + "D: []\nrms: 25", "", PlumbBob, []string{"the fit failed"}},
		{matrixYAML + "D: []\nresolution: [1920, 1080]", "", PlumbBob, []string{"about 1280x720"}},
	} {
		got, warnings, err := Load(save(t, c.text), LoadOptions{Model: c.model})
		if err != nil || got.Model != c.want {
			t.Errorf("%q: got %+v, %v", c.text, got, err)
		}
		wantWarnings(t, warnings, c.warnings...)
	}
}

func TestChoosingACamera(t *testing.T) {
	path := save(t, `{"calibrations": [
		{"resolution": {"width": 640, "height": 360}, "cameraIntrinsics": [350, 0, 320, 0, 350, 180, 0, 0, 1], "distCoeffs": []},
		{"resolution": {"width": 1280, "height": 720}, "cameraIntrinsics": [700, 0, 640, 0, 700, 360, 0, 0, 1], "distCoeffs": []}]}`)
	for name, fx := range map[string]float64{"": 350, "1": 700, "1280x720": 700, "Calibrations/0": 350} {
		got, warnings, err := Load(path, LoadOptions{Camera: name})
		if err != nil || got.Fx != fx || (warnings != nil) != (name == "") {
			t.Errorf("%q: got %+v, %q, %v", name, got, warnings, err)
		}
	}
	_, _, err := Load(path, LoadOptions{Camera: "cam5"})
	if err == nil || !strings.Contains(err.Error(), "calibrations/0, calibrations/1") {
		t.Errorf("an unknown camera: %v", err)
	}
}

func TestBadFiles(t *testing.T) {
	bomb := "a: &a [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]\n"
	for c := 'b'; c < 'n'; c++ {
		bomb += fmt.Sprintf("%c: &%[1]c [%s]\n", c, strings.Repeat("*"+string(c-1)+", ", 10))
	}
	for _, c := range [][2]string{
		{" \n", "empty"},
		{"beacons: []", "no camera matrix"},
		{"\x89PNG\r\n\x1a\n\x00\x00", "not a text file"},
		{"\x80\x04\x95", "pickle"},
		{"a: 1\nK: [700, 0, 640, 0, .Nan, 360, 0, 0, 1]", `:2: K: ".Nan" is not a finite number`},
		{"K: [700, 0, 640, 0, 705, 360, 0, 0]", "found 8 numbers"},
		{"K: [700, 0, 640, 1, 705, 360, 0, 0, 1]", "not a camera matrix"},
		{"K: [0, 0, 0, 0, 0, 0, 0, 0, 1]\nD: []", "never calibrated"},
		{"{fx: 3.6, fy: 3.6, cx: 640, cy: 360}", "millimetres"},
		{"{fx: 700, cx: 640, cy: 360}", "fy is missing"},
		{matrixYAML + "D: [0.1, null, 0.1, 0.1, 0.1]", "not a finite number"},
		{matrixYAML + "D: [0.1, 0.1, 0.1]", "3 distortion coefficients"},
		{matrixYAML + "D: {rows: 1, cols: 5, data: [0.1, 0.1, 0.1, 0.1]}", "are declared"},
		{matrixYAML + "D: [0.1, 0.1, 0.1, 0.1, 0.1]\ndistortion_model: fisheye", "has 4 coefficients"},
		{matrixYAML + "K: [701, 0, 640, 0, 705, 360, 0, 0, 1]", "differs from the one on line 1"},
		{matrixYAML + "width: 1280.5\nheight: 720", "not an image size"},
		{matrixYAML + "image_width: 1280", "no height"},
		{matrixYAML + "image_height: 720", "no width"},
		{"cam0: {camera_model: omni, intrinsics: [1.2, 700, 700, 640, 360], distortion_model: radtan}",
			`"omni" is not supported`},
		{"cam0: {intrinsics: [700, 700, 640, 360], distortion_model: fov, distortion_coeffs: [0.9]}",
			`"fov" is not supported`},
		{"K:\n\trows: 3\n  cols: 3", "indented with a tab"},
		{"<opencv_storage><K>", "XML syntax"},
		{matrixNPY, "--distortion"},
		{distortionNPY, "look like distortion"},
		{matrixNPY[:len(matrixNPY)-9], "damaged"},
		{array("<f8", "False", "(99999999999, 3)", []float64{1}), "damaged"},
		{archive(map[string]string{"mtx": matrixNPY})[:60], "damaged"},
		{`{"a":` + strings.Repeat("[", 100) + strings.Repeat("]", 100) + "}", "nested"},
		{strings.Repeat("<a>", 100), "nested"},
		{"a: &a [*a]", "nested"},
		{bomb, "values"},
	} {
		path := save(t, c[0])
		got, _, err := Load(path, LoadOptions{})
		if err == nil || !strings.Contains(strings.TrimPrefix(err.Error(), path), c[1]) ||
			!strings.HasPrefix(err.Error(), path) {
			t.Errorf("%.60q: got %+v, %v; want %q", c[0], got, err, c[1])
		}
	}
}

func TestWrittenFilesReadBackExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lens := anyLens(t)
		lens.Fx = rapid.Float64Range(100, 5000).Draw(t, "fx")
		if lens.Model != Equidistant && len(lens.Distortion) <= 5 {
			lens.Model = PlumbBob
		}
		want := lens
		want.Distortion = lens.padded()
		for _, file := range [][]byte{lens.ROS(), lens.OpenCV()} {
			root, err := parse(file)
			if err != nil {
				t.Fatal(err)
			}
			got, _, err := readLens(root, LoadOptions{}, nil)
			if err != nil || !reflect.DeepEqual(got, want) {
				t.Fatalf("got %+v, %v from\n%s", got, err, file)
			}
		}
	})
}

func FuzzLoad(f *testing.F) {
	for _, text := range samples(f) {
		f.Add([]byte(text))
	}
	f.Add([]byte("m: \n  data:"))
	f.Add([]byte(matrixNPY))
	f.Add([]byte(archive(map[string]string{"mtx": matrixNPY, "dist": distortionNPY})))
	f.Fuzz(func(t *testing.T, data []byte) {
		root, err := parse(data)
		if err != nil {
			return
		}
		for _, distortion := range [][]float64{nil, sample.Distortion} {
			l, _, err := readLens(root, LoadOptions{}, distortion)
			if err == nil && (!geom.Finite(l.Distortion...) || !(l.Fx > 0) || l.Model == "") {
				t.Fatalf("accepted %+v", l)
			}
		}
	})
}
