package calib

import (
	"errors"
	"fmt"

	"github.com/weber/weber/internal/base/textfile"
)

// LoadOptions say what a calibration file leaves open. The zero value suits most files.
type LoadOptions struct {
	// Camera chooses among several in the file, by its key (cam1, 2, left), its name or its size (1280x720).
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

// Load reads a lens from OpenCV's FileStorage (YAML, XML or JSON), ROS camera_info, a Kalibr camchain,
// an mrcal model, PhotonVision's or plain JSON, a NumPy .npz, or a .npy or text pair.
// The warnings name what is suspect about a lens that can still be used; show them to the user.
func Load(path string, options LoadOptions) (lens Lens, warnings []string, err error) {
	root, err := parseFile(path)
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
	for _, item := range root.items {
		if item.key != "" || item.items != nil && item.items[0].key != "" {
			return nil
		}
	}
	if root.items == nil {
		return nil
	}
	return root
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

// findCamera also accepts a file of nine bare numbers, when the distortion comes from another.
func findCamera(root *node, name string, paired bool) (camera, string, error) {
	cameras := findCameras(nil, "", []*node{root})
	if list := bare(root); list != nil && (len(cameras) == 0 || !paired) {
		c := camera{scopes: []*node{{}}, matrix: list}
		if count := len(list.leaves()); count == 4 || count == 5 || count == 8 {
			return c, "", fmt.Errorf("found %d numbers, which look like distortion coefficients; "+
				"name the file with the 3x3 camera matrix, and give this one with %s", count, distortionOption)
		}
		if _, err := c.intrinsics(&Lens{}); err != nil {
			return c, "", err
		}
		if !paired {
			return c, "", errors.New("the file holds only a camera matrix; name the file with its distortion coefficients with " + distortionOption)
		}
		cameras = []camera{c}
	}
	switch {
	case len(cameras) == 0:
		return camera{}, "", errors.New("no camera matrix found; a calibration has camera_matrix and distortion_coefficients, " +
			"or fx, fy, cx and cy: check the path, or make one with \"weber calib intrinsics\"")
	case len(cameras) > maxCameras:
		return camera{}, "", fmt.Errorf("the file holds more than %d cameras; keep the one that you need", maxCameras)
	}
	return choose(cameras, name)
}

func readLens(root *node, options LoadOptions, distortion []float64) (lens Lens, warnings []string, err error) {
	var asked Model
	if options.Model != "" {
		if asked, err = ParseModel(options.Model); err != nil {
			return lens, nil, err
		}
	}
	c, choice, err := findCamera(root, options.Camera, distortion != nil)
	if err != nil {
		return lens, nil, err
	}
	if err := c.repeated(); err != nil {
		return lens, nil, err
	}
	stated, err := c.model()
	if err != nil {
		return lens, nil, err
	}
	if warnings, err = c.intrinsics(&lens); err != nil {
		return lens, nil, err
	}
	if choice != "" {
		warnings = append(warnings, choice)
	}
	if lens.Width, lens.Height, err = c.size(); err != nil {
		return lens, nil, err
	}
	if distortion != nil {
		lens.Distortion = distortion
	} else if lens.Distortion == nil {
		var implied Model
		if lens.Distortion, implied, err = c.distortion(stated); err != nil {
			return lens, nil, err
		}
		if implied == Equidistant || stated == "" {
			stated = implied
		}
	}
	if lens.Distortion == nil {
		lens.Distortion = []float64{}
		warnings = append(warnings, "no distortion coefficients found, so the lens is taken to have none; add distortion_coefficients")
	}
	more, err := lens.settle(stated, asked)
	if err != nil {
		return lens, nil, err
	}
	label := c.shared("distortionmodel")
	if label != nil && plain(label.text) == "plumbbob" && lens.Model == RationalPolynomial {
		more = append(more, fmt.Sprintf("the file says plumb_bob but holds %d coefficients, and is read as rational_polynomial; "+
			"correct its distortion_model", len(lens.Distortion)))
	}
	if err := lens.possible(); err != nil {
		return lens, nil, c.matrix.errorf("%w", err)
	}
	return lens, append(append(warnings, more...), lens.warnings(c.reprojectionError())...), nil
}
