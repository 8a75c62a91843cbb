package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"strings"
)

// maxCameras bounds the files that a damaged header can have opened.
const maxCameras = 64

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

// Videos reads the pictures of all of a flight's cameras.
type Videos struct {
	// each is nil for a camera that has no video.
	each []*Video
}

// Videos opens every camera's video. The error wraps fs.ErrNotExist if the flight has none at all.
func (f *Flight) Videos() (*Videos, error) {
	v := &Videos{each: make([]*Video, min(len(f.Header.Mission.AllCameras()), maxCameras))}
	var absent []error
	for i := range v.each {
		var err error
		if v.each[i], err = f.VideoOf(i); errors.Is(err, fs.ErrNotExist) {
			absent = append(absent, err)
		} else if err != nil {
			return nil, errors.Join(err, v.Close())
		}
	}
	if len(absent) == len(v.each) {
		return nil, absent[0]
	}
	return v, nil
}

// Find is Video.Find in the video of the frame's camera.
func (v *Videos) Find(frame Frame) ([]byte, error) {
	if frame.Camera < 0 || frame.Camera >= len(v.each) || v.each[frame.Camera] == nil {
		return nil, nil
	}
	return v.each[frame.Camera].Find(frame.Stamp)
}

// Close releases the files.
func (v *Videos) Close() (err error) {
	for _, video := range v.each {
		if video != nil {
			err = errors.Join(err, video.Close())
		}
	}
	return err
}
