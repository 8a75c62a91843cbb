package recordings

import (
	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/rosbag"
)

// bagDecoder reads a vehicle's attitude and motion from a ROS 2 bag, on the clock of their header stamps.
type bagDecoder struct {
	reader               *rosbag.Reader
	attitudes, positions rosbag.Topic
	out                  *sink
}

func openBag(name string) (*Log, error) {
	bag, err := rosbag.Open(name)
	if err != nil {
		return nil, err
	}
	attitudes, err := bag.Attitudes()
	if err != nil {
		return nil, err
	}
	out := &sink{info: Info{Format: "rosbag"}}
	d := &bagDecoder{attitudes: attitudes, positions: bag.Positions(attitudes), out: out}
	d.reader = bag.Read(d.attitudes, d.positions)
	return &Log{path: bag.Path, file: d.reader, decoder: d, out: d.out}, nil
}

func (d *bagDecoder) decode() error {
	message, err := d.reader.Next()
	if err != nil {
		d.out.info.Damaged += d.reader.Damaged
		d.out.info.CutShort = d.reader.CutShort
		return err
	}
	pose, err := message.Pose()
	if err != nil {
		d.out.info.Damaged++
		return nil
	}
	if message.Topic == d.attitudes {
		d.out.attitude(message.Topic.Name, pose.Stamp, pose.BodyToNED)
	}
	if message.Topic == d.positions && pose.HasPosition {
		d.out.motion(autopilot.Motion{
			Boot: pose.Stamp, PositionNED: pose.PositionNED, VelocityNED: pose.VelocityNED, Height: -pose.PositionNED.Z,
			PositionValid: true, VelocityValid: pose.HasVelocity, HeightValid: true,
		})
	}
	return nil
}
