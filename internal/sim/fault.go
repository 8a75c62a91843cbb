package sim

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"
)

// FaultKind names something that goes wrong in a flight.
type FaultKind string

// The faults, with the fields of Fault that each reads.
const (
	CoverBeacon FaultKind = "cover-beacon" // Beacon is hidden
	CoverAll    FaultKind = "cover-all"    // every marker is hidden
	CarryBeacon FaultKind = "carry-beacon" // Beacon moves at VelocityNED, and stays where it ends
	FalseMarker FaultKind = "false-marker" // a marker ID lies at PositionNED among the beacons

	CameraLost   FaultKind = "camera-lost"   // no frames
	CameraLag    FaultKind = "camera-lag"    // frames arrive up to Amount seconds later, truly stamped
	StaleFrames  FaultKind = "stale-frames"  // frames are stamped Amount seconds too early
	StampJitter  FaultKind = "stamp-jitter"  // each stamp is off by up to Amount seconds, either way
	SlowDetector FaultKind = "slow-detector" // detection takes Amount seconds a frame
	GimbalSilent FaultKind = "gimbal-silent" // the gimbal's attitude stops coming

	LinkLost       FaultKind = "link-lost"       // nothing crosses the link
	LinkLossy      FaultKind = "link-lossy"      // the share Amount of frames is lost, each way
	LinkSlow       FaultKind = "link-slow"       // the link takes Amount seconds longer, each way
	AttitudeCut    FaultKind = "attitude-cut"    // at From, a ground station cuts the attitude streams to 4 Hz
	ForeignReplies FaultKind = "foreign-replies" // the autopilot answers somebody else's TIMESYNC requests

	Gust    FaultKind = "gust"     // VelocityNED adds to the wind
	Rocking FaultKind = "rocking"  // rough air rolls the vehicle at 1 Hz, with a push of Amount m/s²
	GPSLost FaultKind = "gps-lost" // no fix

	Takeover FaultKind = "takeover" // at From the pilot leaves the guided mode, for good
	Stop     FaultKind = "stop"     // at From the operator ends weber
	Stall    FaultKind = "stall"    // weber's computer freezes, and then goes on
)

// Fault is a fault that lasts from one time to another, in seconds.
type Fault struct {
	Kind     FaultKind
	From, To float64
	Amount   float64
	// Beacon is an index into the mission's list, and ID is a marker's.
	Beacon, ID               int
	PositionNED, VelocityNED r3.Vec
	// Camera names the one camera that a fault of the frames strikes; empty is all of them.
	Camera string
}

func (f Fault) active(t float64) bool { return f.From <= t && t < f.To }

func (f Fault) String() string {
	return fmt.Sprintf("%s(%.1f-%.1f s, amount %.2f, beacon %d)", f.Kind, f.From, f.To, f.Amount, f.Beacon)
}

// Faults are all that go wrong in one flight.
type Faults []Fault

// at returns the first fault of a kind that is active at t.
func (faults Faults) at(kind FaultKind, t float64) (Fault, bool) {
	for _, f := range faults {
		if f.Kind == kind && f.active(t) {
			return f, true
		}
	}
	return Fault{}, false
}

func (faults Faults) has(kind FaultKind, t float64) bool {
	_, ok := faults.at(kind, t)
	return ok
}

// amount is that of the active fault of a kind, or zero.
func (faults Faults) amount(kind FaultKind, t float64) float64 {
	f, _ := faults.at(kind, t)
	return f.Amount
}
