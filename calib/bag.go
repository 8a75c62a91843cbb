package calib

import "github.com/weber/weber/internal/base/rosbag"

// parseBag reads a ROS 2 bag's CameraInfo as if it were a camera_info file.
func parseBag(path, topic string) (*node, error) {
	bag, err := rosbag.Open(rosbag.Join(path, topic))
	if err != nil {
		return nil, err
	}
	text, err := bag.Calibration()
	if err != nil {
		return nil, err
	}
	root, err := parse(text)
	if err != nil {
		return nil, locate(path, err)
	}
	return root, nil
}
