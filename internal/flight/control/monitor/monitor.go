// Package monitor is the stage that judges the link, the sensors and the flight. It only finds faults:
// the state machine decides what to do about them.
package monitor

import (
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/flight/control/steering"
	"github.com/weber/weber/internal/mission"
)

// Fault is a reason to stop the vehicle. The zero Fault is none.
type Fault struct {
	Reason string
	// Transient is true for a fault that may clear, after which guidance resumes.
	Transient bool
}

// NoBeacon is the reason given while the beacons are out of sight.
const NoBeacon = "no beacon is in view"

// Input is what a step of the monitors reads.
type Input struct {
	stage.Tick
	Estimate *estimator.Estimate
	// State and Steering are as the last step left them.
	State    stage.State
	Steering steering.Status
	// Shift is how far a change of weights has just moved the point, in metres.
	Shift float64
}

// Verdict is what the monitors found.
type Verdict struct {
	// Linked is false once the link counts as dead, and LinkFailing is true from shortly before.
	Linked, LinkFailing bool
	// Obstacle says why guidance may not engage now, or is empty.
	Obstacle string
	// Fault is the gravest reason to stop an engaged vehicle.
	Fault Fault
	// WrongMount is true, for good, once the camera has proved to be mounted otherwise than the mission says.
	// SuspectMount is true during a second look at it, and UnprovenMount until tilting has shown it to be right.
	WrongMount, SuspectMount, UnprovenMount bool
	// Adrift is true once the beacons that stand in for GPS seem to have carried the vehicle to its limit of distance.
	Adrift bool
}

// Monitors is the stage's state.
type Monitors struct {
	mission mission.Mission
	dryRun  bool
	before  autopilot.State
	advice  advice
	// mounts parallels the cameras, and wrongMount is the fault once one of them has found it.
	mounts       []mountGuard
	wrongMount   string
	crossCheck   crossCheck
	flight       flightGuard
	reckoning    reckoning
	gimbalSilent bool
}

// New returns monitors that have seen nothing. In a dry run they ask nothing of the vehicle.
func New(m mission.Mission, dryRun bool) *Monitors {
	return &Monitors{
		mission: m, dryRun: dryRun, advice: advice{moved: map[int]bool{}}, flight: newFlightGuard(),
		mounts: make([]mountGuard, len(m.Cameras())),
	}
}

// Step judges the present.
func (m *Monitors) Step(in Input, log *stage.Log) Verdict {
	v := Verdict{Linked: linked(in.Tick), LinkFailing: silence(in.Tick) > LinkTimeout(in.Vehicle)*2/3}
	m.watchNavigation(in.Tick, log)
	m.advice.give(m.mission, in, log)
	for _, frame := range in.Estimate.Measured {
		m.crossCheck.watch(m.mission, frame, in.Now)
		guard := &m.mounts[frame.Camera]
		guard.watch(frame, -in.Vehicle.Motion.VelocityNED.Z, in.State == stage.Guiding)
		if guard.wrong && m.wrongMount == "" {
			m.wrongMount = m.mission.Cameras()[frame.Camera].Label() + guard.verdict()
		}
	}
	if reason := m.crossCheck.contradiction(in.Now); reason != "" {
		log.Warn("contradiction", "%s", reason)
	}
	for i := range m.mounts {
		m.mounts[i].age(in.Dt)
	}
	v.SuspectMount, v.UnprovenMount = m.suspectMount(), m.unprovenMount()
	if in.State == stage.Standby {
		m.flight = newFlightGuard()
	}
	m.gimbalSilent = m.watchGimbal(in, log)
	m.reckoning.watch(m.mission, in, log)
	v.WrongMount, v.Adrift, v.Fault = m.wrongMount != "", m.reckoning.adrift, m.unfit(in, log)
	if v.Obstacle = v.Fault.Reason; v.Obstacle == "" {
		v.Obstacle, v.Fault = m.obstacle(in), m.flightFault(in, log)
	}
	return v
}

// obstacle says why a fit vehicle may not be engaged, or is empty.
func (m *Monitors) obstacle(in Input) string {
	const lately = 3 * time.Second
	switch {
	case m.dryRun:
	case m.crossCheck.contradiction(in.Now) != "":
		return m.crossCheck.contradiction(in.Now)
	case !in.Vehicle.Armed || !in.Vehicle.InAir:
		return "waiting for the pilot to take off"
	case in.Now-in.Estimate.SightAt > lately && in.Estimate.Stale:
		return "the frames are too old to steer by; check camera.delay and the camera's buffering"
	case in.Now-in.Estimate.SightAt > lately:
		// Away from the beacons, the guided mode is meant for somebody else, such as a ground station's go-to.
		return NoBeacon
	}
	return ""
}
