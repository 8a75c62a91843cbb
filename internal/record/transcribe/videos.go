package transcribe

import (
	"errors"
	"io/fs"

	"github.com/weber/weber/recordings/folder"
)

// maxCameras bounds the files that a damaged header can have opened.
const maxCameras = 64

// Videos reads the pictures of all of a flight's cameras.
type Videos struct {
	// each is nil for a camera that has no video.
	each []*folder.Video
}

// OpenVideos opens every camera's video. The error wraps fs.ErrNotExist if the flight has none at all.
func OpenVideos(f *folder.Flight) (*Videos, error) {
	v := &Videos{each: make([]*folder.Video, min(len(f.Header.Mission.AllCameras()), maxCameras))}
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

// Find is folder.Video.Find in the video of the frame's camera.
func (v *Videos) Find(frame folder.Frame) ([]byte, error) {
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
