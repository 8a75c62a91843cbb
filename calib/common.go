package calib

import "slices"

// The keys that OpenCV's samples, ROS, Kalibr, PhotonVision and people's own scripts use, by their plain names,
// the most trusted first.
var (
	matrixKeys = []string{
		"cameramatrix", "cameraintrinsics", "intrinsicmatrix", "intrinsicsmatrix", "calibrationmatrix", "cammatrix",
		"cameramat", "cammat", "cameramtx", "cammtx", "mtx", "k", "kmatrix", "m", "cm", "intrinsics", "intrinsic",
		"projectionparameters", "matrix", "arr0",
	}
	distortionKeys = []string{
		"distortioncoefficients", "distortioncoefficient", "distortioncoeffs", "distortioncoeff", "distortioncoefs",
		"distcoefficients", "distcoeffs", "distcoeff", "distcoefs", "distcoef", "distortionparameters",
		"distortionparams", "distortionmatrix", "distortionvector", "distmatrix", "cameradistortion", "distortion",
		"distortions", "dist", "d", "kc", "coeffs", "arr1",
	}
	// sides tell the cameras of a stereo file apart, before or after a key: M1, left_mtx, distCoeffsR.
	sides = []string{"", "0", "1", "2", "3", "left", "right", "l", "r"}

	sidedMatrixKeys = func() map[string][]string {
		keys := map[string][]string{}
		for _, side := range sides {
			keys[side] = sided(matrixKeys, side)
		}
		return keys
	}()
)

// camera is a lens under those keys.
type camera struct {
	// scopes are the mapping that holds the lens and then those around it, which may hold a shared size or model.
	scopes []*node
	side   string
	// matrix is a matrix, a list of fx, fy, cx and cy, or a mapping with those keys.
	matrix *node
}

func (p place) common() camera {
	return camera{scopes: append([]*node{p.node}, p.outer...), matrix: p.node}
}

func sided(names []string, side string) []string {
	var all []string
	for _, name := range names {
		all = append(all, name+side, side+name)
	}
	return all
}

// own returns this camera's value under one of the names.
func (c camera) own(names ...string) *node { return c.scopes[0].get(sided(names, c.side)...) }

// shared returns this camera's value, or else one that it shares with the file's other cameras.
func (c camera) shared(names ...string) *node {
	if n := c.own(names...); n != nil {
		return n
	}
	for _, scope := range c.scopes {
		if n := scope.get(names...); n != nil {
			return n
		}
	}
	if len(c.scopes) > 1 { // ORB-SLAM has Camera.width beside Camera1.fx
		return c.scopes[1].get("camera").get(names...)
	}
	return nil
}

// commonKeys finds the lenses that follow OpenCV's conventions, under any of the usual keys.
func commonKeys(at place) (entries []entry) {
	// A scalar such as k1 is no matrix, and nor is a section such as "intrinsics" that has the matrix within it.
	var candidates node
	for _, item := range at.items {
		filled := len(item.items) > 0 && (item.items[0].key == "" || item.get("data", "fx", "mu") != nil)
		if filled || len(item.key) > 2 && item.text != "" {
			candidates.items = append(candidates.items, item)
		}
	}
	for _, side := range sides {
		if matrix := candidates.get(sidedMatrixKeys[side]...); matrix != nil {
			c := at.common()
			c.side, c.matrix = side, matrix
			entries = append(entries, c.entry(join(at.name, side)))
		}
	}
	if entries == nil && at.get("fx") != nil {
		entries = append(entries, at.common().entry(at.name))
	}
	return entries
}

func (c camera) entry(name string) entry {
	aliases := []string{c.own("cameraname").word(), c.own("name").word(), c.own("rostopic").word()}
	return entry{name, aliases, func(r *reading) {
		r.fail(c.repeated())
		c.readModel(r)
		c.readIntrinsics(r)
		c.readSize(r)
		if r.Distortion == nil {
			c.readDistortion(r)
		}
		if plain(c.shared("distortionmodel").word()) == "plumbbob" && len(r.Distortion) > 5 {
			r.warn("the file says plumb_bob but holds %d coefficients, and is read as rational_polynomial; "+
				"correct its distortion_model", len(r.Distortion))
		}
		r.fitError(c.shared("avgreprojectionerror", "reprojectionerror", "reprojerror", "rmserror", "rms", "rmspx",
			"ret"))
	}}
}

// repeated finds a key of the lens that is given twice with different values.
func (c camera) repeated() error {
	known := slices.Concat(sidedMatrixKeys[c.side], sided(distortionKeys, c.side),
		[]string{"imagewidth", "imageheight", "width", "height", "distortionmodel", "fx", "fy", "cx", "cy"})
	first := map[string]*node{}
	sameText := func(a, b *node) bool { return a.text == b.text }
	for _, item := range c.scopes[0].items {
		if !slices.Contains(known, item.plainKey) {
			continue
		}
		earlier, ok := first[item.plainKey]
		if !ok {
			first[item.plainKey] = item
		} else if !slices.EqualFunc(earlier.leaves(), item.leaves(), sameText) {
			return item.errorf("this differs from the one on line %d; keep one of them", earlier.line)
		}
	}
	return nil
}
