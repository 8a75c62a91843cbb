package rosbag

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Calibration returns a camera's first CameraInfo as ROS's camera_info YAML. The camera is named by that topic
// or by its pictures'; for rectified pictures the lens is the projection matrix's, with no distortion.
func (b *Bag) Calibration() ([]byte, error) {
	topic, rectified, err := b.cameraInfo()
	if err != nil {
		return nil, err
	}
	message, err := b.First(topic)
	c, _ := message.header()
	height, width, model := c.uint32(), c.uint32(), c.text()
	distortion := c.floats(c.uint32())
	k, _, p := c.floats(9), c.floats(9), c.floats(12)
	binningX, binningY := c.uint32(), c.uint32()
	roi := map[string]uint32{"x_offset": c.uint32(), "y_offset": c.uint32(), "height": c.uint32(), "width": c.uint32()}
	switch {
	case err != nil || c.err != nil:
		return nil, fmt.Errorf("%s: the first message on %s is damaged; copy the bag again", b.Path, topic.Name)
	case k[0] == 0:
		return nil, fmt.Errorf(`%s: %s comes from a camera that was never calibrated; use "weber calib intrinsics"`,
			b.Path, topic.Name)
	case rectified && p[0] != 0:
		k, model, distortion = slices.Concat(p[0:3], p[4:7], p[8:11]), "plumb_bob", nil
	}
	if len(distortion) == 0 {
		model, distortion = "plumb_bob", make([]float64, 5)
	}
	file := map[string]any{
		"image_width": width, "image_height": height, "binning_x": binningX, "binning_y": binningY, "roi": roi,
		"camera_matrix":           map[string]any{"rows": 3, "cols": 3, "data": k},
		"distortion_coefficients": map[string]any{"rows": 1, "cols": len(distortion), "data": distortion},
	}
	if model != "" {
		file["distortion_model"] = model
	}
	return yaml.Marshal(file)
}

func (b *Bag) cameraInfo() (topic Topic, rectified bool, err error) {
	all, chooser := b.ofType(cameraInfoType), *b
	var folder string
	if pictures, err := b.Pictures(); err == nil {
		name := strings.TrimSuffix(pictures.Name, "/compressed")
		folder, rectified, chooser.asked = path.Dir(name), strings.Contains(path.Base(name), "_rect"), ""
	}
	topic, err = chooser.choose("CameraInfo", all, func(all []Topic) []Topic {
		return prefer(all, func(t Topic) bool { return path.Dir(t.Name) == folder })
	}, "--topic, or camera.calibration.camera in a mission,")
	return topic, rectified, err
}
