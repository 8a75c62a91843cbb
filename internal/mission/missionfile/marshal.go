package missionfile

import (
	"fmt"

	"go.yaml.in/yaml/v3"

	"github.com/weber/weber/internal/mission"
)

// Marshal writes the mission with every default spelled out, so that it reads back the same, bit for
// bit, whatever the defaults become. Paths are written as they stand.
func Marshal(m mission.Mission) ([]byte, error) {
	reference := ""
	if m.AboveBeacons {
		reference = "beacons"
	}
	var beacons []section
	for _, b := range m.Beacons {
		beacons = append(beacons, beaconSection(b))
	}
	return yaml.Marshal(section{
		{"name", m.Name},
		camerasEntry(m),
		{"marker", section{
			{"dictionary", m.Marker.Dictionary}, optional("size", m.Marker.Size),
			optional("border", m.Marker.Border), optional("inverted", m.Marker.Inverted),
		}},
		{"beacons", beacons},
		{"law", lawSection(m.Law)},
		{"geometry", m.Geometry},
		optional("ground", m.Ground),
		optional("height", m.Height),
		optional("height_above", reference),
		{"vision_aiding", m.VisionAiding},
		optional("landing_target", m.LandingTarget),
		adjustableEntry(m.Adjustable),
		{"vehicle", section{{"velocity_lag", m.Vehicle.VelocityLag.Seconds()}, {"tilt_lag", m.Vehicle.TiltLag.Seconds()}}},
		{"limits", section{
			{"speed", m.Limits.Speed}, {"acceleration", m.Limits.Acceleration}, {"climb", m.Limits.Climb},
			{"floor", m.Limits.Floor}, optional("ceiling", m.Limits.Ceiling),
			{"distance", m.Limits.Distance}, {"keep_out", m.Limits.KeepOut},
		}},
		{"failsafe", m.Failsafe},
		{"link", section{optional("endpoint", m.Link.Endpoint), optional("system", m.Link.System), optional("signing_key", m.Link.SigningKey)}},
		{"recording", section{
			{"enabled", m.Recording.Enabled}, optional("folder", m.Recording.Folder),
			{"reserve_mb", m.Recording.ReserveBytes >> 20}, optional("lean", m.Recording.Lean),
		}},
	})
}

func camerasEntry(m mission.Mission) entry {
	var cameras []section
	for _, c := range m.Cameras() {
		q, offset := c.Mount.CameraToBody, c.Mount.Offset
		size := ""
		if c.Width != 0 {
			size = fmt.Sprintf("%dx%d", c.Width, c.Height)
		}
		cameras = append(cameras, section{
			optional("name", c.Name), optional("source", c.Source), optional("calibration", c.Calibration),
			{"mount", section{
				{"quaternion", []float64{q.Real, q.Imag, q.Jmag, q.Kmag}},
				{"offset", []float64{offset.X, offset.Y, offset.Z}},
			}},
			optional("size", size), {"fps", c.FPS}, {"delay", c.Delay.Seconds()}, gimbalEntry(c.Gimbal),
		})
	}
	if m.Camera.Name == "" {
		return entry{"camera", cameras[0]}
	}
	return entry{"cameras", cameras}
}

// section is a YAML mapping that keeps its order.
type section []entry

type entry struct {
	key   string
	value any
}

// optional leaves the key out when its value is zero.
func optional[T comparable](key string, value T) entry {
	var zero T
	if value == zero {
		return entry{}
	}
	return entry{key, value}
}

func (s section) MarshalYAML() (any, error) {
	mapping := &yaml.Node{Kind: yaml.MappingNode}
	for _, e := range s {
		if e.key == "" {
			continue
		}
		var value yaml.Node
		if err := value.Encode(e.value); err != nil {
			return nil, err
		}
		if _, numbers := e.value.([]float64); numbers {
			value.Style = yaml.FlowStyle
		}
		mapping.Content = append(mapping.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: e.key}, &value)
	}
	return mapping, nil
}
