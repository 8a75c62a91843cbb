package rosbag

import (
	"math"
	"regexp"
	"strings"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// Pose is what a message says of the vehicle, in north-east-down and forward-right-down.
type Pose struct {
	Stamp time.Duration
	// BodyToNED is zero in a message that has no orientation.
	BodyToNED                r3.Rotation
	PositionNED, VelocityNED r3.Vec
	HasPosition, HasVelocity bool
}

// Half turns that change ROS's east-north-up and forward-left-up axes into an autopilot's.
var (
	enuToNED = r3.Rotation{Imag: math.Sqrt2 / 2, Jmag: math.Sqrt2 / 2}
	frdToFLU = r3.Rotation{Imag: 1}
)

// Pose reads an Imu, a PoseStamped, an Odometry or PX4's VehicleAttitude.
func (m Message) Pose() (Pose, error) {
	if m.Topic.Type == px4AttitudeType {
		c := newCDR(m.data)
		stamp, _ := time.Duration(c.uint64())*time.Microsecond, c.uint64()
		q := r3.Rotation{Real: c.float32(), Imag: c.float32(), Jmag: c.float32(), Kmag: c.float32()}
		return Pose{Stamp: stamp, BodyToNED: q}, c.err
	}
	c, stamp := m.header()
	vector := func() r3.Vec { return r3.Vec{X: c.float64(), Y: c.float64(), Z: c.float64()} }
	pose := Pose{Stamp: stamp, HasPosition: m.Topic.Type != imuType, HasVelocity: m.Topic.Type == odometryType}
	if m.Topic.Type == odometryType {
		c.text() // the child frame's name
	}
	if pose.HasPosition {
		pose.PositionNED = enuToNED.Rotate(vector())
	}
	fluToENU := r3.Rotation{Imag: c.float64(), Jmag: c.float64(), Kmag: c.float64(), Real: c.float64()}
	// An Imu says that it has no orientation by a variance of -1.
	if m.Topic.Type != imuType || c.float64() != -1 {
		pose.BodyToNED = geom.Compose(enuToNED, geom.Compose(fluToENU, frdToFLU))
	}
	if pose.HasVelocity {
		c.floats(36) // the pose's covariance
		pose.VelocityNED = enuToNED.Rotate(fluToENU.Rotate(vector()))
	}
	return pose, c.err
}

// commanded matches the topics whose pose is a wish, not a measurement.
var commanded = regexp.MustCompile(`(?i)setpoint|goal|target`)

// Attitudes finds the topic with the vehicle's attitude: the autopilot's before any other, and an Imu before a pose.
func (b *Bag) Attitudes() (Topic, error) {
	all := b.ofType(imuType, poseType, odometryType, px4AttitudeType)
	return b.choose("attitude", all, func(all []Topic) []Topic {
		all = keep(all, func(t Topic) bool { return !commanded.MatchString(t.Name) && b.hasOrientation(t) })
		all = prefer(all, func(t Topic) bool { return strings.Contains(t.Name, "mavros") || t.Type == px4AttitudeType })
		for _, ending := range []string{"/imu/data", "/local_position/pose", "/local_position/odom"} {
			all = prefer(all, func(t Topic) bool { return strings.HasSuffix(t.Name, ending) })
		}
		return all
	}, "--attitude-topic")
}

func (b *Bag) hasOrientation(t Topic) bool {
	if t.Type != imuType {
		return true
	}
	message, _ := b.First(t) // no message has no pose
	pose, err := message.Pose()
	return err == nil && pose.BodyToNED != r3.Rotation{}
}

// Positions returns the topic with the position of the vehicle whose attitude is on the given one: MAVROS's
// local position beside it, or else that topic itself, which need not have any.
func (b *Bag) Positions(attitudes Topic) Topic {
	vehicle := strings.TrimSuffix(strings.TrimSuffix(attitudes.Name, "/imu/data"), "/local_position/pose")
	for _, wanted := range []Topic{
		{Name: vehicle + "/local_position/odom", Type: odometryType},
		{Name: vehicle + "/local_position/pose", Type: poseType},
	} {
		if found := keep(b.Topics, wanted.same); len(found) > 0 {
			return found[0]
		}
	}
	return attitudes
}
