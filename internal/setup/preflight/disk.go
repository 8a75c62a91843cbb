package preflight

import (
	"errors"
	"image"
	"io/fs"
	"path/filepath"

	"golang.org/x/sys/unix"

	"github.com/weber/weber/internal/mission"
)

const (
	// bytesPerPixel is a generous figure for the recorder's JPEG frames of grass.
	bytesPerPixel = 0.25
	// leanShare of that is as generous for a lean recording: 2.5 GB an hour at 720p and 30 fps.
	leanShare   = 0.1
	goodMinutes = 20
)

// freeBytes measures the disk on which folder is, or would be made.
func freeBytes(folder string) (int64, error) {
	for {
		err := unix.Access(folder, unix.W_OK|unix.X_OK)
		if parent := filepath.Dir(folder); errors.Is(err, fs.ErrNotExist) && parent != folder {
			folder = parent
			continue
		}
		var disk unix.Statfs_t
		if err == nil {
			err = unix.Statfs(folder+"/.", &disk)
		}
		return int64(disk.Bavail) * int64(disk.Bsize), err
	}
}

func diskItem(m mission.Mission, size image.Point, free func(folder string) (int64, error)) Item {
	const name = "disk"
	r := m.Recording
	if !r.Enabled {
		return passed(name, "recording is turned off")
	}
	bytes, err := free(filepath.Clean(r.Folder))
	if err != nil {
		return passed(name, "cannot record in %s: %v", r.Folder, err).but(Fail, "set recording.folder to a folder that you may write to")
	}
	if size.X == 0 {
		size = image.Pt(max(m.Camera.Lens.Width, 640), max(m.Camera.Lens.Height, 480))
	}
	pixelRate := float64(size.X*size.Y) * max(m.Camera.FPS, 1)
	for _, c := range m.OtherCameras {
		pixelRate += float64(max(c.Lens.Width, 640)*max(c.Lens.Height, 480)) * c.FPS
	}
	if r.Lean {
		pixelRate *= leanShare
	}
	minutes := float64(max(bytes-r.ReserveBytes, 0)) / (bytesPerPixel * pixelRate * 60)
	item := passed(name, "%.1f GB free for %s: about %.0f minutes of video", float64(bytes)/1e9, r.Folder, minutes)
	const fix = "move old flights away, or set recording.folder to a larger disk"
	switch {
	case bytes <= r.ReserveBytes:
		return item.but(Fail, "nothing would be recorded; "+fix)
	case minutes < goodMinutes:
		return item.but(Warn, fix)
	}
	return item
}
