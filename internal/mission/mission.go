package mission

import (
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/guidance"
)

// Mission is all that flight code may know. It is checked, and its defaults are filled in.
type Mission struct {
	// Path is the file that the mission was read from.
	Path string
	Name string
	// Camera is the first camera, and OtherCameras the rest. Cameras lists them all.
	Camera       Camera
	OtherCameras []Camera
	Marker       Marker
	Beacons      []Beacon
	Law          Law
	Geometry     guidance.Geometry
	Ground       bearings.Ground
	// Height is held above the take-off point, or above the beacons if AboveBeacons is set.
	// Zero keeps the height at which guidance engages.
	Height       float64
	AboveBeacons bool
	VisionAiding bool
	// LandingTarget has the point reported to the autopilot's precision landing.
	LandingTarget bool
	Adjustable    Adjustable
	Vehicle       Vehicle
	Limits        Limits
	// Failsafe is the mode to hand over to when guidance cannot go on: hold, land or return.
	Failsafe  autopilot.Mode
	Link      Link
	Recording Recording
	// Warnings are what was found suspect in the camera and its calibration; a command shows them.
	Warnings []string
}

// Marker describes the printed markers.
type Marker struct {
	// Dictionary has OpenCV's spelling, such as DICT_4X4_50.
	Dictionary string
	// Size is the black square's side in metres; zero takes the scale from the vehicle's height.
	Size float64
	// Border is the border's width in cells; zero is one.
	Border int
	// Inverted markers are white on black.
	Inverted bool
}

// Vehicle holds the lags that gain design assumes; zero takes the usual one for the autopilot.
type Vehicle struct {
	VelocityLag time.Duration
	TiltLag     time.Duration
}

// Headroom is how far above the held height the ceiling lies unless the mission gives one, in metres.
const Headroom = 10.0

// Limits bound what guidance may command, in metres and seconds.
type Limits struct {
	Speed        float64
	Acceleration float64
	// Climb bounds the vertical speed, both ways.
	Climb float64
	// Floor is the least height above the beacons, and above the take-off point unless the height is measured
	// from the beacons. Ceiling is the greatest height above the take-off point. A zero Ceiling is
	// Headroom above the height that is held at first.
	Floor, Ceiling float64
	// Distance is the horizontal reach from the place of engagement.
	Distance float64
	// KeepOut is the least distance from each beacon.
	KeepOut float64
}

// Link says how to reach the autopilot.
type Link struct {
	Endpoint string
	// System is the vehicle's MAVLink system id; zero takes the only multicopter, or system 1 among several.
	System int
	// SigningKey is the path of the MAVLink 2 signing key, or empty.
	SigningKey string
}

// Recording says where flights are kept.
type Recording struct {
	Enabled bool
	Folder  string
	// ReserveBytes of the disk are left free.
	ReserveBytes int64
	// Lean keeps only the pixels round the beacons of most frames.
	Lean bool
}
