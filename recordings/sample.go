package recordings

import (
	"math"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
)

// Kind says which part of a Sample is filled in.
type Kind int

// The kinds of sample.
const (
	// Attitude samples fill BodyToNED. Within one Run, each is later than the one before.
	Attitude Kind = iota + 1
	// Motion samples fill Motion.
	Motion
	// Status samples fill Mode, Armed and InAir, and come when one of those changes.
	Status
	// Text samples fill Text and Warning.
	Text
)

// Sample is one thing that the autopilot logged. All its numbers are finite.
type Sample struct {
	Kind Kind
	// Boot is the time on the autopilot's clock. A message that has none takes the latest attitude's.
	Boot time.Duration
	// Run counts how often that clock has started again, as it does at a reboot.
	Run int

	// BodyToNED turns forward-right-down vectors into north-east-down ones.
	BodyToNED r3.Rotation

	Motion autopilot.Motion

	// Mode is the flight mode under the autopilot's own name, or empty until it is known.
	Mode  string
	Armed bool
	// InAir is false in a log that does not say.
	InAir bool

	// Text is valid UTF-8 with no control characters.
	Text    string
	Warning bool
}

// Info describes a log. Format and System are known from the start, the rest as far as it has been read.
type Info struct {
	// Format is "tlog", "ulog", "dataflash" or "rosbag".
	Format string
	// Firmware is empty for another autopilot's log.
	Firmware autopilot.Firmware
	// Version and Hardware are in the log's own words, or empty.
	Version, Hardware string
	// System is the MAVLink id of the vehicle that is read from a telemetry log, and
	// OtherSystems are those of the other vehicles in it.
	System       int
	OtherSystems []int
	// AttitudeMessages names the messages that the attitude comes from.
	AttitudeMessages []string
	// Damaged counts the stretches that were skipped, and DamagedBytes their length.
	Damaged      int
	DamagedBytes int64
	// Implausible counts the samples that were dropped for a value or a time that cannot be true.
	Implausible int
	// OutOfOrder counts the attitudes that were dropped for coming after a later one.
	OutOfOrder int
	// Dropouts counts the gaps that the autopilot's logger reported itself.
	Dropouts int
	// CutShort is true if the file ends in the middle of a record, or in damage.
	CutShort bool
}

// fromEuler takes radians. Angles that cannot be true give the zero rotation.
func fromEuler(roll, pitch, yaw float64) r3.Rotation {
	const slack = 0.01
	if !(math.Abs(roll) < 2*math.Pi+slack && math.Abs(pitch) < math.Pi/2+slack && math.Abs(yaw) < 2*math.Pi+slack) {
		return r3.Rotation{}
	}
	about := func(angle float64, axis r3.Vec) quat.Number { return quat.Number(r3.NewRotation(angle, axis)) }
	return r3.Rotation(quat.Mul(about(yaw, r3.Vec{Z: 1}), quat.Mul(about(pitch, r3.Vec{Y: 1}), about(roll, r3.Vec{X: 1}))))
}

// fromMicroseconds returns a negative time for one that a Duration cannot hold with room to spare.
func fromMicroseconds(us uint64) time.Duration {
	if us > 1<<62/1000 {
		return -1
	}
	return time.Duration(us) * time.Microsecond
}
