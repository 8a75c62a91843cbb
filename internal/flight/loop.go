package flight

import (
	"errors"
	"image"
	"io"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/control/machine"
	"github.com/weber/weber/internal/mission"
)

// Period is the longest time that may pass between steps.
const Period = 20 * time.Millisecond

// Options configure a Loop.
type Options struct {
	// Engage asks for the guided mode once, instead of waiting for the pilot's switch.
	Engage bool
	// DryRun computes everything, and sends no setpoint, mode request, odometry or landing target.
	DryRun    bool
	Observers []Observer
	// Clock, if set, reads the host time, so that Step.Latency includes the step's own work.
	Clock func() time.Duration
	// Date is the wall time at host time zero, for MAVLink signatures.
	Date time.Time
}

// Loop is one flight. Only Image may be called while another method runs.
type Loop struct {
	options    Options
	failsafe   autopilot.Mode
	session    *autopilot.Session
	pipeline   *control.Pipeline
	station    station
	pacer      pacer
	notices    []Notice
	parameters parameters
	stop       bool
	aborted    bool
	hasGimbal  bool
	// steering is true if the last step left weber in control of the vehicle.
	steering bool
	refusal  error
	// mode and stepped are kept apart from the step function, for Abort.
	mode    machine.ModeWatch
	stepped time.Duration
	// yawResets is the sum of the heading's steps that the step function has been told of.
	yawResets float64
}

// NewLoop starts a flight that writes MAVLink to link. The mission's lens must suit the frames' size.
func NewLoop(m mission.Mission, link io.Writer, options Options) (*Loop, error) {
	sessionOptions, err := SessionOptions(m)
	if err != nil {
		return nil, err
	}
	sessionOptions.ReadOnly, sessionOptions.Date = options.DryRun, options.Date
	gimbal, _ := m.Gimbal()
	l := &Loop{
		options: options, failsafe: m.Failsafe, hasGimbal: gimbal.Present,
		pipeline: control.New(m, control.Options{Engage: options.Engage, DryRun: options.DryRun}),
		station:  station{dryRun: options.DryRun},
	}
	sessionOptions.Wire = l.wire
	if l.session, err = autopilot.NewSession(link, sessionOptions); err != nil {
		return nil, err
	}
	return l, nil
}

func (l *Loop) wire(at time.Duration, sent bool, frame []byte) {
	if l.aborted {
		return
	}
	for _, o := range l.options.Observers {
		o.Wire(at, sent, frame)
	}
}

// SessionOptions returns what the mission says of its link, with the signing key read.
func SessionOptions(m mission.Mission) (options autopilot.Options, err error) {
	options.System, options.Aiding = m.Link.System, m.VisionAiding
	if m.Link.Endpoint != "" {
		if options.Endpoint, err = autopilot.ParseEndpoint(m.Link.Endpoint); err != nil {
			return options, err
		}
	}
	if m.Link.SigningKey != "" {
		options.SigningKey, err = autopilot.LoadKey(m.Link.SigningKey)
	}
	return options, err
}

// Session returns the conversation with the autopilot.
func (l *Loop) Session() *autopilot.Session { return l.session }

// Settings lists the commands that would restore the last step's settings. It is valid until the next step.
func (l *Loop) Settings() []control.Command { return l.parameters.settings }

// Receive takes bytes that arrived from the autopilot at host time now.
func (l *Loop) Receive(now time.Duration, data []byte) { l.session.Receive(now, data) }

// Expect says where the known beacons' corners will be in a frame exposed at this host time.
func (l *Loop) Expect(exposure time.Duration) []bearings.Sighting { return l.pipeline.Expect(exposure) }

// ExpectIn is Expect for any of the mission's cameras, and not only the first.
func (l *Loop) ExpectIn(camera int, exposure time.Duration) []bearings.Sighting {
	return l.pipeline.ExpectIn(camera, exposure)
}

// Image shows a frame to the observers. Call it before the Step that takes found.
func (l *Loop) Image(img *image.Gray, found control.Frame) {
	for _, o := range l.options.Observers {
		o.Image(img, found)
	}
}

// Notify passes a notice to the observers with the next step.
func (l *Loop) Notify(n Notice) { l.notices = append(l.notices, n) }

// Stop begins to stop the vehicle. Go on stepping until an output is Done.
func (l *Loop) Stop() { l.stop = true }

// Refusal returns why the autopilot last refused a mode, or nil if it never did.
func (l *Loop) Refusal() error { return l.refusal }

// Step runs the step function and sends what it decides. Call it for each frame, and with a nil frame
// at least every Period. An error means that something could not be sent; the loop may go on.
func (l *Loop) Step(now time.Duration, frame *control.Frame) (control.Output, error) {
	tickErr := l.session.Tick(now)
	step := Step{Input: control.Input{
		Now: now, Vehicle: l.session.State(), Attitudes: l.session.Attitudes(), Frame: frame,
		YawReset: l.session.YawResets() - l.yawResets, Commands: l.parameters.commands(l.session), Stop: l.stop,
	}}
	if l.hasGimbal {
		step.Input.Gimbal = new(l.session.Gimbal())
	}
	l.yawResets = l.session.YawResets()
	l.watchMode(now, step.Input.Vehicle)
	step.Output = l.pipeline.Step(step.Input)
	l.steering = step.Output.State.InControl()
	sendErr := l.command(now, step.Output, frame != nil)
	if frame != nil {
		departure := now
		if l.options.Clock != nil {
			departure = l.options.Clock()
		}
		step.Latency = departure - frame.Arrival
	}
	step.Notices = l.collectNotices()
	stationErr := errors.Join(l.parameters.offer(l.session, now, l.pipeline), l.station.report(l.session, step))
	for _, o := range l.options.Observers {
		o.Step(step)
		if inspector, ok := o.(Inspector); ok {
			inspector.Inspect(l.session)
		}
		if adopter, ok := o.(Adopter); ok {
			adopter.Adopt(l.Settings())
		}
	}
	return step.Output, errors.Join(tickErr, sendErr, stationErr)
}

// command sends what the link's budget has room for. The rest is dropped: the next step has newer.
func (l *Loop) command(now time.Duration, out control.Output, measured bool) error {
	budget := l.session.Budget()
	var sendErr error
	if l.pacer.setpointDue(now, budget, out, measured) {
		sendErr = l.session.Send(now, out.Setpoint)
	}
	requestErr := l.session.Request(now, out.Request)
	if errors.Is(requestErr, autopilot.ErrRefused) {
		l.Notify(Notice{Source: "link", Warning: true, Text: requestErr.Error()})
		l.refusal, requestErr = requestErr, nil
	}
	var odometryErr error
	if out.Done {
		odometryErr = l.session.EndOdometry(now)
	} else if out.Odometry != nil && l.pacer.odometryDue(now, budget) {
		odometryErr = l.session.SendOdometry(now, *out.Odometry)
	}
	var landingErr error
	if out.Landing != nil {
		landingErr = l.session.SendLandingTarget(now, *out.Landing)
	}
	var gimbalErr error
	if out.Gimbal != nil {
		gimbalErr = l.session.PointGimbal(now, out.Gimbal.Aim)
	}
	return errors.Join(sendErr, requestErr, landingErr, gimbalErr, odometryErr)
}

func (l *Loop) collectNotices() []Notice {
	notices := l.notices
	l.notices = nil
	for _, n := range l.session.Notices() {
		notices = append(notices, Notice(n))
	}
	for _, o := range l.options.Observers {
		if source, ok := o.(Notifier); ok {
			notices = append(notices, source.Notices()...)
		}
	}
	return notices
}
