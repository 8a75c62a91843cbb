package logreplay

import (
	"errors"
	"fmt"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/base/rosbag"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
)

// LoadMission reads the mission for a video. Its own camera and signing key need not be on this computer.
// Where it names no calibration and the video is a ROS 2 bag, the bag's CameraInfo serves.
func LoadMission(path, video string) (mission.Mission, error) {
	m, err := missionfile.LoadWithoutCamera(path)
	const fix = "replay the flight's folder, or a mission that has only the camera that took this video"
	if several := m.NeedOneCamera("a replay of a video and a log", fix); several != nil {
		return m, several
	}
	if turns := m.NeedFixedCamera("a replay of a video and a log", "replay the flight's folder"); turns != nil {
		return m, turns
	}
	if err != nil || m.Camera.Calibration != "" || !rosbag.Is(video) {
		return missionfile.LoadStored(path)
	}
	bag, err := rosbag.Open(video)
	if err == nil {
		_, err = bag.Pictures()
	}
	if err != nil {
		return m, err
	}
	lens, warnings, err := calib.Load(video, calib.LoadOptions{})
	if errors.Is(err, rosbag.ErrNone) {
		err = fmt.Errorf("%s names no camera.calibration, and %w", path, err)
	}
	m.Camera.Calibration, m.Camera.Lens, m.Warnings = bag.Path, lens, append(m.Warnings, warnings...)
	return m, err
}
