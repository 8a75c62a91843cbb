package folder

import (
	"fmt"
	"path"
	"strings"
)

// AllCameras lists the mission's cameras, whether it has one or several.
func (m Mission) AllCameras() []Camera {
	if len(m.Cameras) == 0 {
		return []Camera{m.Camera}
	}
	return m.Cameras
}

// FileOf names a camera's own calibration, video or table of frames, given the first camera's name for it:
// the second camera, at index 1, has video-2.mkv.
func FileOf(camera int, name string) string {
	if camera == 0 {
		return name
	}
	extension := path.Ext(name)
	return fmt.Sprintf("%s-%d%s", strings.TrimSuffix(name, extension), camera+1, extension)
}
