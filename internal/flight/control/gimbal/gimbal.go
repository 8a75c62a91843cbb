// Package gimbal is the stage that points a gimbal. Where the group fits the picture, it keeps it centred. Where it
// does not, it visits the beacons whose uncertainty matters most to the point, and it looks for those that are missing.
// It turns and then rests, since a bearing is only as good as the gimbal's attitude, which is reported late.
package gimbal

import (
	"math"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

const degree = math.Pi / 180

// visiting times a visit. TestGimbalsOfEveryKind holds these.
var visiting = struct {
	// dwell gives a few frames more than place a beacon, and a first idea of its velocity.
	dwell time.Duration
	// The head has arrived within near of its aim, in radians. One that has come no nearer by creep
	// for stalled is at a stop, or does not obey.
	near, creep float64
	stalled     time.Duration
	// After refusals aims in a row that left the head where it was, it is taken not to obey.
	refusals int
	// A visit is expected to take overhead seconds, and its turn at rate, in rad/s, until turns have been timed.
	rate, overhead float64
	// longest is that of a turn in one go, in seconds. Nothing is seen meanwhile, and guidance coasts for two.
	longest float64
}{
	dwell: 300 * time.Millisecond, near: 3 * degree, creep: 1 * degree, stalled: 800 * time.Millisecond, refusals: 3,
	rate: 60 * degree, overhead: 0.5, longest: 1.3,
}

// Input is what a step of the stage reads.
type Input struct {
	stage.Tick
	Estimate *estimator.Estimate
	Gimbal   autopilot.Gimbal
	// Wanted is true while the gimbal is weber's to point, and not the pilot's.
	Wanted bool
}

// Pointer is the stage's state.
type Pointer struct {
	camera   mission.Camera
	views    views
	subjects subjects
	// visit is the present one, or nil.
	visit *visit
	// refusals counts the aims in a row that the head has not followed.
	refusals int
	pointed  bool
	sentOff  time.Duration
}

// visit is one aim, and how far the head has come with it.
type visit struct {
	view
	// first and left are the angles that the head had to go, at the start and when it last came nearer, at moved.
	first, left float64
	moved       time.Duration
	// began is when the aim was given, and turn the larger of its two changes of angle.
	began time.Duration
	turn  float64
	// rested is when it arrived or stalled, or Never.
	rested time.Duration
}

// New returns the stage for a mission, which need not have a gimbal.
func New(m mission.Mission) *Pointer {
	p := &Pointer{subjects: newSubjects(m), views: views{rate: visiting.rate}}
	if gimbal, i := m.Gimbal(); gimbal.Point {
		p.camera = m.Cameras()[i]
	}
	return p
}

// Status describes the last step.
func (p *Pointer) Status() estimator.Pointing {
	return estimator.Pointing{Pointed: p.pointed, Sweeping: p.pointed && p.subjects.sweeps == 0, SentOff: p.sentOff}
}

// Step returns where the gimbal should point, or nil to give it back.
func (p *Pointer) Step(in Input, log *stage.Log) *autopilot.GimbalAim {
	if !in.Wanted {
		p.refusals = 0
	}
	if !in.Wanted || !p.camera.Gimbal.Point || in.Gimbal.Control == "" || p.refusals == visiting.refusals {
		p.visit, p.pointed = nil, false
		return nil
	}
	p.views.fit(p.camera, in.Gimbal.Least, in.Gimbal.Most)
	p.subjects.follow(in)
	// The aim stands while another has the gimbal, since the link would take it again after a nil.
	p.pointed = in.Gimbal.Control != autopilot.GimbalWithheld
	if p.visit == nil {
		p.subjects.start(in.Now)
		p.next(in)
	}
	if in.Gimbal.Control != autopilot.GimbalOurs || in.Now-in.Estimate.Gimbal.HeardAt > estimator.GimbalTimeout {
		p.visit.began, p.visit.moved = in.Now, in.Now
	} else if p.visit.over(in) {
		p.judge(log)
		p.subjects.visited(in, p.views, p.visit.view)
		p.next(in)
	}
	return new(p.visit.aim)
}

func (p *Pointer) next(in Input) {
	head := in.Estimate.Gimbal.HeadToHeading
	var from autopilot.GimbalAim
	if from.Pitch, from.Yaw = geom.PitchYawOf(head); p.visit != nil && p.visit.left <= visiting.near {
		from = p.visit.aim
	}
	v := p.subjects.choose(in, p.views, from)
	v = p.views.toward(from, v, known(in.Estimate))
	left := geom.Between(head, geom.PitchYaw(v.aim.Pitch, v.aim.Yaw))
	if left > 3*visiting.near && p.pointed {
		p.sentOff = in.Now
	}
	p.visit = &visit{
		view: v, first: left, left: left, moved: in.Now, rested: stage.Never, began: in.Now, turn: turn(from, v.aim),
	}
}

// over follows the head as the frames show it, and reports whether it has rested for long enough.
func (v *visit) over(in Input) bool {
	g := in.Estimate.Gimbal
	left := geom.Between(g.HeadToHeading, geom.PitchYaw(v.aim.Pitch, v.aim.Yaw))
	// The way round a stop may lead away at first.
	if math.Abs(left-v.left) > visiting.creep {
		v.left, v.moved = left, in.Now
	}
	if v.rested == stage.Never && (left <= visiting.near && g.Steady || in.Now-v.moved > visiting.stalled) {
		v.rested, v.left = in.Now, left
	}
	return v.rested != stage.Never && in.Now-v.rested >= visiting.dwell
}

// judge times a long turn, and counts a visit on which the head stayed where it was.
func (p *Pointer) judge(log *stage.Log) {
	switch v := p.visit; {
	case v.first < 2*visiting.near:
	case v.first-v.left > visiting.near:
		const long, gain = 30 * degree, 0.4
		if p.refusals = 0; v.turn > long && v.left <= visiting.near {
			p.views.rate += gain * (v.turn/max((v.rested-v.began).Seconds(), visiting.overhead) - p.views.rate)
		}
	default:
		if p.refusals++; p.refusals == visiting.refusals {
			log.Say(true, "the gimbal does not turn as it is told, and is left as it is; check its mode and its limits")
		}
	}
}
