package mission

import (
	"fmt"
	"slices"
	"time"
)

// Gimbal describes the one that carries a camera, whose Mount then turns its vectors into those of the gimbal's head.
// The zero Gimbal is for a camera that is fixed to the body.
type Gimbal struct {
	Present bool
	// Point is false where weber only reads the gimbal's attitude.
	Point bool
	// Latency is how much older that attitude is than its stamp, until the flight has shown better.
	Latency time.Duration
}

// Gimbal returns the mission's gimbal, with the index of the camera that it carries, or the zero Gimbal and −1.
func (m Mission) Gimbal() (Gimbal, int) {
	if m.Camera.Gimbal.Present {
		return m.Camera.Gimbal, 0
	}
	if i := slices.IndexFunc(m.OtherCameras, func(c Camera) bool { return c.Gimbal.Present }); i >= 0 {
		return m.OtherCameras[i].Gimbal, i + 1
	}
	return Gimbal{}, -1
}

// NeedFixedCamera refuses a mission with a gimbal on behalf of something that has no attitude for one.
func (m Mission) NeedFixedCamera(what, fix string) error {
	if gimbal, _ := m.Gimbal(); !gimbal.Present {
		return nil
	}
	return fmt.Errorf("%s has a camera on a gimbal, and %s takes only a fixed one; %s", m.Path, what, fix)
}
