package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/detect/external"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/vision"
)

// Rig is a mission with its camera and its link open, and nothing yet sent.
type Rig struct {
	// Mission has its lens sized for the frames.
	Mission mission.Mission
	// One of Camera and Detections is set.
	Camera     *Camera
	Detections *external.Source
	// Others parallels the mission's other cameras.
	Others []*Camera
	Conn   io.ReadWriteCloser
}

// Open proves the mission, the camera and the lens before it connects. A serial port alone is
// opened first: that tells the autopilot nothing, and a missing one is then reported at once.
func Open(ctx context.Context, m mission.Mission) (Rig, error) {
	return open(ctx, m, func(rig *Rig) (err error) {
		var openings []Opening
		rig.Mission, openings = OpenCameras(ctx, m, vision.Open)
		for i, o := range openings {
			if failure := cmp.Or(o.Err, o.LensErr); failure != nil {
				err = errors.Join(err, fmt.Errorf("%s%w", m.Cameras()[i].Label(), failure))
			}
			if i == 0 {
				rig.Camera = o.Camera
			} else if o.Camera != nil {
				rig.Others = append(rig.Others, o.Camera)
			}
		}
		return err
	})
}

// OpenDetections is Open with a user's detector, whose lines come from path, in place of the camera.
func OpenDetections(ctx context.Context, m mission.Mission, path string) (Rig, error) {
	if err := m.NeedOneCamera("--detections", "give --camera"); err != nil {
		return Rig{}, err
	}
	return open(ctx, m, func(rig *Rig) (err error) {
		if rig.Detections, err = external.OpenLive(path, m.Camera); err == nil {
			m.Camera.Source = ""
			rig.Mission, err = fit(m, rig.Detections.Size(), rig.Detections.Name())
		}
		return err
	})
}

// open leaves it to see to give the rig its frames and its mission.
func open(ctx context.Context, m mission.Mission, see func(*Rig) error) (rig Rig, err error) {
	options, err := flight.SessionOptions(m)
	if err != nil {
		return rig, err
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, rig.Close())
		}
	}()
	if strings.HasPrefix(options.Endpoint.String(), "serial:") {
		if rig.Conn, err = autopilot.Dial(ctx, options.Endpoint); err != nil {
			return rig, err
		}
	}
	if err = see(&rig); err != nil || rig.Conn != nil {
		return rig, err
	}
	rig.Conn, err = autopilot.Dial(ctx, options.Endpoint)
	return rig, err
}

// Close closes a rig that is not going to be run.
func (r Rig) Close() (err error) {
	if r.Camera != nil {
		err = r.Camera.Close()
	}
	if r.Detections != nil {
		err = r.Detections.Close()
	}
	for _, camera := range r.Others {
		err = errors.Join(err, camera.Close())
	}
	if r.Conn != nil {
		err = errors.Join(err, r.Conn.Close())
	}
	return err
}

// Unnamed returns an error for each of the camera and the link that the mission does not name.
func Unnamed(m mission.Mission) (camera, link error) {
	for _, c := range m.Cameras() {
		if c.Source == "" && camera == nil {
			camera = unnamedCamera(m.Path, c)
		}
	}
	if m.Link.Endpoint == "" {
		link = fmt.Errorf("%s names no autopilot; set link.endpoint or give --connect, such as udpin:127.0.0.1:14540 or /dev/ttyAMA0,921600", m.Path)
	}
	return camera, link
}
