package mission

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/weber/weber/calib"
)

// MaxCameras is the most that a mission may have.
const MaxCameras = 6

// Camera describes an image source and its optics.
type Camera struct {
	// Name is empty unless the mission lists its cameras.
	Name   string
	Source string
	// Calibration is the path of the file that Lens came from.
	Calibration string
	Lens        calib.Lens
	Mount       calib.Mount
	// Width and Height are the size to ask the source for; zero takes the calibration's.
	Width, Height int
	FPS           float64
	// Delay is the time from the middle of a frame's exposure to its stamp. It may be negative.
	Delay  time.Duration
	Gimbal Gimbal
}

// Label returns the start of a message about this camera, which is empty unless it has a name.
func (c Camera) Label() string {
	if c.Name == "" {
		return ""
	}
	return "camera " + c.Name + ": "
}

// Cameras returns a new list of all the cameras. A frame gives its camera as an index into it.
func (m Mission) Cameras() []Camera { return append([]Camera{m.Camera}, m.OtherCameras...) }

// WithCameras returns the mission with these cameras, of which there is at least one, in place of its own.
func (m Mission) WithCameras(cameras ...Camera) Mission {
	m.Camera, m.OtherCameras = cameras[0], append([]Camera(nil), cameras[1:]...)
	return m
}

// EachCamera returns the mission with a change made to each camera. The original keeps its own.
func (m Mission) EachCamera(change func(i int, c *Camera)) Mission {
	cameras := m.Cameras()
	for i := range cameras {
		change(i, &cameras[i])
	}
	return m.WithCameras(cameras...)
}

// FindCamera returns the index of the camera that a --camera flag names. With one camera, the name may be empty.
func (m Mission) FindCamera(name string) (int, error) {
	i := slices.IndexFunc(m.Cameras(), func(c Camera) bool { return strings.EqualFold(c.Name, name) })
	switch {
	case i >= 0 || (name == "" && m.OtherCameras == nil):
		return max(i, 0), nil
	case m.Camera.Name == "":
		return 0, fmt.Errorf("%s has one camera, with no name; leave out --camera", m.Path)
	case name == "":
		return 0, fmt.Errorf("%s has the cameras %s; choose one with --camera", m.Path, m.cameraNames())
	}
	return 0, fmt.Errorf("%s has no camera %.64q; choose one of %s", m.Path, name, m.cameraNames())
}

// OnlyCamera returns the mission with no camera but the one that FindCamera finds.
func (m Mission) OnlyCamera(name string) (Mission, error) {
	i, err := m.FindCamera(name)
	return m.WithCameras(m.Cameras()[i]), err
}

// NeedOneCamera refuses a mission of several cameras on behalf of something that can use only one.
func (m Mission) NeedOneCamera(what, fix string) error {
	if len(m.OtherCameras) == 0 {
		return nil
	}
	return fmt.Errorf("%s has the cameras %s, and %s takes only one; %s", m.Path, m.cameraNames(), what, fix)
}

func (m Mission) cameraNames() string {
	var names []string
	for _, c := range m.Cameras() {
		names = append(names, c.Name)
	}
	return strings.Join(names, ", ")
}
