package calib

import (
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/weber/weber/internal/base/geom"
)

// makerCase is a file of testdata/makers, or a file's text, and its lens in OpenCV's conventions.
type makerCase struct {
	file, camera string
	want         Lens
	warnings     []string
}

func stated(model Model, width, height int, fx, fy, cx, cy float64, distortion ...float64) Lens {
	return Lens{model, width, height, fx, fy, cx, cy, distortion}
}

const (
	oakCamera  = `{"width": 1280, "height": 720, "intrinsicMatrix": [[700, 0, 640], [0, 705, 360], [0, 0, 1]], `
	rosInfo    = "width: 1280\nheight: 720\ndistortion_model: plumb_bob\nd: []\n" + matrixYAML
	gyroParams = `"fisheye_params": {"camera_matrix": [[700, 0, 640], [0, 705, 360], [0, 0, 1]], `
	rsFields   = `{"width": 1280, "height": 720, "fx": 700, "fy": 705, "ppx": 640, "ppy": 360, `
)

var makerCases = []makerCase{
	{"realsense-t265.json", "", stated(Equidistant, 848, 800, 286.5, 287.5, 420.25, 398.75, -0.005, 0.04, -0.037,
		0.006), nil},
	{"realsense.json", "", stated(PlumbBob, 640, 480, 612.5, 611.5, 318.25, 241.75, 0, 0, 0, 0, 0), nil},
	{"realsense-listing.txt", "", stated(PlumbBob, 640, 480, 390.5, 390.5, 321.5, 238.25, 0, 0, 0, 0, 0),
		[]string{"(Depth 640x480, Color 640x480)"}},
	{"realsense-listing.txt", "color 640x480",
		stated(PlumbBob, 640, 480, 385.25, 384.75, 324.75, 245.5, -0.056, 0.066, -0.0003, 0.0004, -0.021),
		[]string{"as librealsense projects"}},
	{`{"left": ` + rsFields + `"model": 5, "coeffs": [0.1, 0, 0, 0, 0]}}`, "left",
		stated(Equidistant, 1280, 720, 700, 705, 640, 360, 0.1, 0, 0, 0), nil},
	{rsFields + `"model": "RS2_DISTORTION_BROWN_CONRADY", "coeffs": [0.1, 0, 0, 0, 0]}`, "",
		stated(PlumbBob, 1280, 720, 700, 705, 640, 360, 0.1, 0, 0, 0, 0), nil},

	{"oak-fisheye.json", "2", stated(Equidistant, 1280, 800, 560.5, 561.5, 641.25, 398.75, -0.02, 0.004, -0.003,
		0.0005), nil},
	{`{"cameraData": [[2, ` + oakCamera + `"cameraType": 2, "distortionCoeff": []}], [3, {"intrinsicMatrix": []}], [0, ` +
		oakCamera + `"cameraType": 0, "distortionCoeff": [0.1, 0, 0, 0, 0, 0.2, 0, 0]}]]}`, "CAM_A",
		stated(RationalPolynomial, 1280, 720, 700, 705, 640, 360, 0.1, 0, 0, 0, 0, 0.2, 0, 0), nil},

	{"matlab.json", "", stated(PlumbBob, 1296, 1032, 1410.3, 1411.2, 609.9592, 550.9464, -0.4022, 0.1808, 0, 0),
		nil},
	{"matlab-k.json", "", stated(PlumbBob, 1280, 720, 900.5, 901.5, 640.25, 360.75, -0.3, 0.1, 0.001, -0.002, -0.02),
		nil},
	{`{"CameraParameters2": {"ImageSize": [], "IntrinsicMatrix": [[700, 0, 0], [0, 705, 0], [641, 361, 1]], ` +
		`"RadialDistortion": [0.1, 0.2, 0.3, 0.4, 0.5, 0.6], "TangentialDistortion": [0.001, 0.002]}}`,
		"CameraParameters2",
		stated(RationalPolynomial, 0, 0, 700, 705, 640, 360, 0.1, 0.2, 0.001, 0.002, 0.3, 0.4, 0.5, 0.6), nil},
	{`{"width": 1280, "height": 720, "intrinsic_matrix": [700, 0, 0, 0, 705, 0, 639.5, 359.5, 1]}`, "",
		stated(PlumbBob, 1280, 720, 700, 705, 639.5, 359.5), nil},

	{"ros-roi.yaml", "", stated(PlumbBob, 640, 360, 702.5, 701.1, 326.2, 175.4, -0.21, 0.06, 0.0007, -0.0004, -0.006),
		nil},
	{rosInfo + "binning_x: 2\nbinning_y: 2", "", stated(PlumbBob, 640, 360, 350, 352.5, 319.75, 179.75), nil},
	{rosInfo + "binning_x: 2\nbinning_y: 2\nroi: {x_offset: 700, y_offset: 100, width: 400, height: 300}", "",
		stated(PlumbBob, 200, 150, 350, 352.5, -30.25, 129.75), nil},
	// The valid region from getOptimalNewCameraMatrix is no crop.
	{rosInfo + "roi: [10, 10, 1200, 700]", "", stated(PlumbBob, 1280, 720, 700, 705, 640, 360), nil},

	{"gyroflow.json", "", stated(Equidistant, 1280, 720, 670, 671, 641, 362, -0.07, -0.002, -0.003, 0.005), nil},
	{`{"distortion_model": "opencv_standard", ` + gyroParams + `"distortion_coeffs": [0.1, 0, 0, 0]}}`, "",
		stated(PlumbBob, 0, 0, 700, 705, 640, 360, 0.1, 0, 0, 0), nil},

	{"basalt.json", "", stated(Equidistant, 848, 800, 286, 287, 421, 401, -0.007, 0.042, -0.04, 0.007), nil},
	{`{"value0": {"intrinsics": [{"camera_type": "ds", "intrinsics": {"fx": 1}}, {"camera_type": "pinhole-radtan8", ` +
		`"intrinsics": {"fx": 700, "fy": 705, "cx": 640, "cy": 360, "k1": 0.1, "k2": 0.2, "p1": 0.001, "p2": 0.002, ` +
		`"k3": 0.3, "k4": 0.4, "k5": 0.5, "k6": 0.6, "rpmax": 2.7}}], "resolution": [[640, 480], [1280, 720]]}}`,
		"cam1",
		stated(RationalPolynomial, 1280, 720, 700, 705, 640, 360, 0.1, 0.2, 0.001, 0.002, 0.3, 0.4, 0.5, 0.6), nil},

	{"zed.conf", "", stated(PlumbBob, 1280, 720, 700.5, 700.25, 640.75, 361.5, -0.17, 0.026, 0.0003, -0.0002, 0.001),
		[]string{"2 cameras"}},
	{"zed.conf", "right", stated(PlumbBob, 1280, 720, 701.5, 701.25, 655.75, 350.5, -0.171, 0.027, 0.0001, 0.0002,
		0.002), nil},
	{"[LEFT_CAM_SVGA]\nfx = 370\nfy = 371\ncx = 480\ncy = 300\n[LEFT_DISTO]\nk1=0.1\nk2=0.2\nk3=0.3\nk4=0.4\nk5=0.5\n" +
		"k6=0.6\np1=0.001\np2=0.002\n[MISC]\nSensor_ID=1\n", "",
		stated(RationalPolynomial, 960, 600, 370, 371, 480, 300, 0.1, 0.2, 0.001, 0.002, 0.3, 0.4, 0.5, 0.6), nil},

	{"visp.xml", "down", stated(PlumbBob, 640, 480, 600.5, 601.5, 321.25, 239.75, -0.12, 0, 0, 0), nil},
	{`{"px": 700, "py": 705, "u0": 640, "v0": 360, "model": "kannalaBrandtDistortion", "dist_coeffs": [0.1, 0, 0, 0]}`,
		"",
		stated(Equidistant, 0, 0, 700, 705, 640, 360, 0.1, 0, 0, 0), nil},

	{"colmap.txt", "", stated(PlumbBob, 1280, 720, 900.5, 901.5, 640, 360, -0.1, 0.02, 0.001, -0.001), nil},
	{"1 FOV 640 480 300 300 320 240 0.9\n7 SIMPLE_RADIAL_FISHEYE 1280 720 700 640 360 0.1\n", "7",
		stated(Equidistant, 1280, 720, 700, 700, 639.5, 359.5, 0.1, 0, 0, 0), nil},

	{"model_type: KANNALA_BRANDT\nimage_width: 1280\nimage_height: 720\n" +
		"projection_parameters: {k2: 0.1, k3: 0.02, k4: 0.003, k5: 0.0004, mu: 700, mv: 705, u0: 640, v0: 360}", "",
		stated(Equidistant, 1280, 720, 700, 705, 640, 360, 0.1, 0.02, 0.003, 0.0004), nil},

	{"gazebo.txt", "", stated(PlumbBob, 640, 480, 269.5, 269.5, 319.5, 239.5, 0, 0, 0, 0, 0), nil},
	{`{"header": {}, "width": 1280, "height": 720, "distortion": {"model": "EQUIDISTANT", "k": [0.1, 0, 0, 0]}, ` +
		`"intrinsics": {"k": [700, 0, 640, 0, 705, 360, 0, 0, 1]}}`, "",
		stated(Equidistant, 1280, 720, 700, 705, 639.5, 359.5, 0.1, 0, 0, 0), []string{"whether or not"}},

	// A product's name is no lens model, and nor is a key of another part of a program's settings.
	{rosInfo + "model: wide\ncamera_model: Pi HQ", "", stated(PlumbBob, 1280, 720, 700, 705, 640, 360), nil},
	{matrixYAML + "D: []\nmodel: IMX219", "", stated(PlumbBob, 0, 0, 700, 705, 640, 360), nil},
	{"model: yolo\nlens: {K: [700, 0, 640, 0, 705, 360, 0, 0, 1], D: []}", "",
		stated(PlumbBob, 0, 0, 700, 705, 640, 360), nil},
	// A long list beside the lens is passed over.
	{`{"map": [` + strings.Repeat("1.5,", maxNodes) + `0], "K": [700, 0, 640, 0, 705, 360, 0, 0, 1], "D": []}`, "",
		stated(PlumbBob, 0, 0, 700, 705, 640, 360), nil},
	{matrixYAML + "map: [" + strings.Repeat("1.5, -2e-3,\n ", maxMarks) + "0]\nD: []", "",
		stated(PlumbBob, 0, 0, 700, 705, 640, 360), nil},
}

// makerText returns the file of that name, or else the text itself.
func makerText(nameOrText string) string {
	if data, err := os.ReadFile(filepath.Join("testdata", "makers", nameOrText)); err == nil {
		return string(data)
	}
	return nameOrText
}

func TestEachMakersConventions(t *testing.T) {
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }
	numbers := func(l Lens) []float64 {
		return append([]float64{float64(l.Width), float64(l.Height), l.Fx, l.Fy, l.Cx, l.Cy}, l.Distortion...)
	}
	for _, c := range makerCases {
		text := makerText(c.file)
		forms := []string{text}
		if text != c.file {
			windows, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(
				strings.ReplaceAll(text, "\n", "\r\n"))
			forms = append(forms, windows, strings.ToUpper(text), strings.ToLower(text))
		}
		for i, form := range forms {
			got, warnings, err := Load(save(t, form), LoadOptions{Camera: c.camera})
			if err != nil || got.Model != c.want.Model || !slices.EqualFunc(numbers(got), numbers(c.want), near) {
				t.Errorf("%.80q, form %d: got %+v, %v\nwant %+v", c.file, i, got, err, c.want)
			} else if i == 0 {
				wantWarnings(t, warnings, c.warnings...)
			}
		}
	}
}

var refusals = [][2]string{
	{"camodocal-mei.yaml", `"MEI" is not supported`},
	{`{"value0": {"intrinsics": [{"camera_type": "ds", "intrinsics": {"fx": 350, "fy": 350, "cx": 365, "cy": 249, ` +
		`"xi": -0.2, "alpha": 0.5}}], "resolution": [[752, 480]]}}`, `"ds" is not supported`},
	{`{"cameraData": [[0, ` + oakCamera + `"cameraType": 3, "distortionCoeff": []}]]}`, `"RadialDivision" is not`},
	{rsFields + `"model": "distortion.ftheta", "coeffs": [0.9, 0, 0, 0, 0]}`, `"F-Theta" is not supported`},
	{rsFields + `"model": "Modified Brown Conrady", "coeffs": [-0.3, 0, 0.01, 0, 0]}`,
		`"Modified Brown Conrady" is not`},
	{`{"distortion_model": "poly5", ` + gyroParams + `"distortion_coeffs": [0.1, 0]}}`, `"poly5" is not supported`},
	{`{"digital_lens": "gopro_superview", ` + gyroParams + `"distortion_coeffs": [0, 0, 0, 0]}}`, `"gopro_superview"`},
	{`{"input_horizontal_stretch": 0.75, ` + gyroParams + `"distortion_coeffs": [0, 0, 0, 0]}}`, "stretched by 0.75"},
	{"1 THIN_PRISM_FISHEYE 640 480 300 300 320 240 0 0 0 0 0 0 0 0", `"THIN_PRISM_FISHEYE" is not supported`},
	{"1 OPENCV 640 480 300 300 320 240 0", "there must be 8"},
	{"1 PINHOLE 640 480 300,5 300,5 320 240", "decimal comma"},
	{"[LEFT_CAM_HD]\nfx=700,5\nfy=700\ncx=640\ncy=360\n", "decimal comma"},
	{`{"MappingCoefficients": [880, -0.0003, 0, 0], "ImageSize": [1500, 2000]}`, "Scaramuzza"},
	{"#polynomial coefficients for the DIRECT mapping function\n\n5 -1.4e+02 0 2e-03 0 0\n", "Scaramuzza"},
	{"MATLAB 5.0 MAT-file, Platform: GLNXA64\x00\x01IM", "jsonencode"},
	{matrixYAML + "D: [0.1, 0.1, 0, 0]\nxi: 1.2", "with xi"},
	{"<calibration><projection>frame</projection><width>4000</width><height>3000</height><f>2300</f></calibration>",
		"Metashape"},
	{matrixYAML + "D: [0.1, 0.1, 0, 0, 0]\nmodel: tsai", `"tsai" is not a lens model`},
	{matrixYAML + "D: [0.1, 0.1, 0, 0, 0]\ncamera_type: 3", `"3" is not a lens model`},
	{matrixYAML + "D: [0.1, 0.1, 0, 0, 0]\nmodel: FISHEYE624", `"FISHEYE624" is not supported`},
	{matrixYAML + "radial_distortion: [0.1, 0.1, 0]", "radial_distortion: the order and meaning"},
	{rosInfo + "roi: {x_offset: 320, y_offset: 0, width: 1280, height: 720}", "not a region of the 1280x720 image"},
	{"width: 640\nintrinsics {\n  k: 269.5\n", "the message ends here"},
}

func TestOtherModelsAreRefusedByName(t *testing.T) {
	for _, c := range refusals {
		got, _, err := Load(save(t, makerText(c[0])), LoadOptions{})
		if err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.80q: got %+v, %v; want %q", c[0], got, err, c[1])
		}
	}
	got, _, err := Load(save(t, matrixYAML+"D: [0.1, 0, 0, 0]\nmodel: wide"), LoadOptions{Model: "fisheye"})
	if err != nil || got.Model != Equidistant {
		t.Errorf("an unknown word, with the model given: %+v, %v", got, err)
	}
}

func TestALargeFileIsRefusedInLittleMemory(t *testing.T) {
	const limit = 100 << 20 // all that is allocated, garbage included
	for _, c := range [][3]string{
		{"a: [", "1,", "1]"}, {"a: [", "{},", "1]"}, {"", "- a\n", ""}, {"", "a:\n", ""}, {`{"a": [`, "[1],", "1]}"},
	} {
		path := save(t, c[0]+strings.Repeat(c[1], (maxTextBytes-16)/len(c[1]))+c[2])
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _, err := Load(path, LoadOptions{})
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; err == nil || used > limit {
			t.Errorf("%q: %d MB allocated, %v", c, used>>20, err)
		}
	}
}

// FuzzMakers reaches the INI, COLMAP, Gazebo and RealSense parsers, and every maker's reader.
func FuzzMakers(f *testing.F) {
	for _, c := range makerCases {
		if text := makerText(c.file); len(text) < longList {
			f.Add(text, c.camera)
		}
	}
	for _, c := range refusals {
		f.Add(makerText(c[0]), "")
	}
	f.Fuzz(func(t *testing.T, text, camera string) {
		root, err := parse([]byte(text))
		if err != nil {
			return
		}
		l, _, err := readLens(root, LoadOptions{Camera: camera}, nil)
		if err == nil && (!geom.Finite(append(l.Distortion, l.Fx, l.Fy, l.Cx, l.Cy)...) || !(l.Fx > 0) ||
			l.Model == "") {
			t.Fatalf("accepted %+v", l)
		}
	})
}
