package calib

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/weber/weber/internal/base/rosbag"
	"github.com/weber/weber/internal/base/textfile"
)

// LoadOptions say what a calibration file leaves open. The zero value suits most files.
type LoadOptions struct {
	// Camera chooses among several in the file, by its key (cam1, 2, left), its name or its size (1280x720).
	// In a ROS 2 bag it is the topic of the CameraInfo, or of the pictures.
	Camera string
	// Model overrides the file's lens model, in any spelling that ParseModel reads.
	Model string
	// Distortion is the path of a second file with the coefficients, for a .npy or text pair.
	Distortion string
}

// How users give each option, for messages.
const (
	cameraOption     = "--camera, or camera.calibration.camera in a mission"
	modelOption      = "--model, or camera.calibration.model in a mission"
	distortionOption = "--distortion, or camera.calibration.distortion in a mission"
)

// Load reads a lens from the file of OpenCV, ROS, Kalibr, mrcal, PhotonVision, MATLAB, RealSense, Luxonis OAK, ZED,
// Basalt, COLMAP, ViSP, Gyroflow, CamOdoCal, Open3D or Gazebo; from plain JSON or YAML; or from NumPy's arrays.
// It converts each tool's conventions to OpenCV's, and refuses by name a lens model that it does not have.
// The warnings name what is suspect about a lens that can still be used; show them to the user.
func Load(path string, options LoadOptions) (lens Lens, warnings []string, err error) {
	var root *node
	if rosbag.Is(path) {
		root, err = parseBag(path, options.Camera)
		options.Camera = ""
	} else {
		root, err = parseFile(path)
	}
	if err != nil {
		return Lens{}, nil, err
	}
	var distortion []float64
	if options.Distortion != "" {
		if distortion, err = loadDistortion(options.Distortion); err != nil {
			return Lens{}, nil, err
		}
	}
	if lens, warnings, err = readLens(root, options, distortion); err != nil {
		return Lens{}, nil, locate(path, err)
	}
	for i, warning := range warnings {
		warnings[i] = path + ": " + warning
	}
	return lens, warnings, nil
}

func parseFile(path string) (*node, error) {
	data, err := textfile.ReadRaw(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	root, err := parse(data)
	if err != nil {
		return nil, locate(path, err)
	}
	return root, nil
}

// bare returns the numbers of a file that has no keys, or only a title; otherwise nil.
func bare(root *node) *node {
	if len(root.items) == 1 && root.items[0].items != nil {
		root = root.items[0]
	}
	if root.items == nil || root.hasKeys() {
		return nil
	}
	return root
}

func (n *node) hasKeys() bool {
	return slices.ContainsFunc(n.items, func(item *node) bool { return item.key != "" || item.hasKeys() })
}

func loadDistortion(path string) ([]float64, error) {
	root, err := parseFile(path)
	if err != nil {
		return nil, err
	}
	list := root.get(distortionKeys...)
	if list == nil {
		list = bare(root)
	}
	if list == nil {
		return nil, fmt.Errorf("%s: no distortion coefficients found; give a file with k1, k2, p1, p2 and k3", path)
	}
	if len(list.leaves()) == 9 {
		if k, err := list.numbers(); err == nil && k[8] == 1 {
			return nil, fmt.Errorf("%s holds a camera matrix, not distortion coefficients; swap the two files", path)
		}
	}
	values, err := coefficients(list)
	if err != nil {
		return nil, locate(path, err)
	}
	return values, nil
}

// findLens also accepts a file of nine bare numbers, when the distortion comes from another.
func findLens(root *node, name string, paired bool) (entry, string, error) {
	entries := findEntries(nil, place{node: root})
	if list := bare(root); list != nil && (len(entries) == 0 || !paired) {
		if count := len(list.leaves()); count == 4 || count == 5 || count == 8 {
			return entry{}, "", fmt.Errorf("found %d numbers, which look like distortion coefficients; "+
				"name the file with the 3x3 camera matrix, and give this one with %s", count, distortionOption)
		}
		c := camera{scopes: []*node{{}}, matrix: list}
		var r reading
		if c.readIntrinsics(&r); r.err != nil {
			return entry{}, "", r.err
		}
		if !paired {
			return entry{}, "", errors.New("the file holds only a camera matrix; " +
				"name the file with its distortion coefficients with " + distortionOption)
		}
		entries = []entry{c.entry("")}
	}
	switch {
	case len(entries) == 0:
		return entry{}, "", errors.New("no camera matrix found; a calibration has camera_matrix and " +
			`distortion_coefficients, or fx, fy, cx and cy: check the path, or make one with "weber calib intrinsics"`)
	case len(entries) > maxCameras:
		return entry{}, "", fmt.Errorf("the file holds more than %d cameras; keep the one that you need", maxCameras)
	}
	return choose(entries, name)
}

func readLens(root *node, options LoadOptions, distortion []float64) (lens Lens, warnings []string, err error) {
	r := reading{Lens: Lens{Distortion: distortion}}
	if options.Model != "" {
		if r.asked, err = ParseModel(options.Model); err != nil {
			return Lens{}, nil, err
		}
	}
	chosen, choice, err := findLens(root, options.Camera, distortion != nil)
	if err != nil {
		return Lens{}, nil, err
	}
	if choice != "" {
		r.warn("%s", choice)
	}
	if chosen.read(&r); r.err != nil {
		return Lens{}, nil, r.err
	}
	if distortion != nil {
		r.Distortion = distortion
	} else if r.Distortion == nil {
		r.Distortion = []float64{}
		r.warn("no distortion coefficients found, so the lens is taken to have none; add distortion_coefficients")
	}
	if err := r.settle(); err != nil {
		return Lens{}, nil, err
	}
	// A crop rightly has its centre anywhere, even outside it.
	whole := *cmp.Or(r.sensor, &r.Lens)
	whole.Model, whole.Distortion = r.Model, r.Distortion
	if err := whole.possible(); err != nil {
		return Lens{}, nil, r.at.errorf("%w", err)
	}
	return r.Lens, append(r.warnings, whole.warnings(r.errorPixels)...), nil
}
