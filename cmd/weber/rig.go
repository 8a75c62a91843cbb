package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/base/source"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
)

// rigFlags are the flags that replace a mission's link and camera.
type rigFlags struct{ connect, source, camera string }

func (f *rigFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.camera, "camera", "", "use only the camera of this `name`, of those that the mission lists")
	cmd.Flags().StringVar(&f.connect, "connect", "", "the autopilot's `endpoint`, in place of link.endpoint: udpin:127.0.0.1:14540, /dev/ttyAMA0,921600, …")
	cmd.Flags().StringVar(&f.source, "source", "", "the `camera`, in place of camera.source: /dev/video0, libcamera, jetson, gazebo, rtsp://…, a pipeline or a file")
}

// load reads a mission and applies the flags. Either part may still be missing.
func (f *rigFlags) load(path string) (mission.Mission, error) {
	m, err := missionfile.Load(path)
	if err != nil {
		return m, err
	}
	if f.camera != "" || f.source != "" {
		if m, err = m.OnlyCamera(f.camera); err != nil {
			return m, err
		}
	}
	m.Link.Endpoint, m.Camera.Source = cmp.Or(f.connect, m.Link.Endpoint), cmp.Or(f.source, m.Camera.Source)
	if _, err := source.Parse(m.Camera.Source); err != nil && f.source != "" {
		return m, fmt.Errorf("--source: %w", err)
	}
	if m.Camera.Calibration == "" {
		return m, fmt.Errorf(`%s names no camera.calibration; make one with "weber calib intrinsics"`, path)
	}
	_, err = flight.SessionOptions(m)
	return m, err
}
