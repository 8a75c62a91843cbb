package autopilot

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/weber/weber/internal/base/wire"
)

// ourComponent is MAV_COMP_ID_ONBOARD_COMPUTER.
const ourComponent = 191

// Options configure a Session. The zero value finds the vehicle by itself and signs nothing.
type Options struct {
	// System is the vehicle's MAVLink system id. Zero takes the only multicopter heard, or system 1 among several.
	System int
	// SigningKey is nil, or the 32 bytes that sign every frame sent and must have signed every frame accepted.
	SigningKey []byte
	// Date is the wall time at host time zero. Only signatures use it, and it may be wrong.
	Date time.Time
	// ReadOnly withholds setpoints, mode requests, odometry, landing targets and a gimbal's aim.
	// Telemetry and parameters are still asked for.
	ReadOnly bool
	// Aiding announces that odometry will be sent in flight. ArduPilot, which will not arm without hearing
	// from that sensor, is told on the ground that it is alive and has no estimate yet.
	Aiding bool
	// Endpoint, if known, sets the [Budget] of a serial port, and lets warnings name it.
	Endpoint Endpoint
	// Wire, if set, sees every frame in either direction. The bytes are valid during the call only.
	Wire func(at time.Duration, sent bool, frame []byte)
}

// Session is a conversation with one autopilot. It is not safe for concurrent use.
type Session struct {
	link     io.Writer
	options  Options
	splitter wire.Splitter
	encoder  wire.Encoder
	buffer   []byte
	// now is the latest host time given to any method.
	now time.Duration
	// writeErr is the first failed write that no method has returned yet.
	writeErr     error
	heartbeat    timer
	notices      []Notice
	health       health
	finder       finder
	request      request
	planned      plan
	line         line
	yawResets    float64
	resetWarning timer
	offer        offer
	landing      landing
	usesGimbal   bool
	vehicle
}

// vehicle is all that a reboot of the autopilot makes void.
type vehicle struct {
	firmware Firmware
	heard    time.Duration
	// release is the firmware's version as MAVLink packs it, and version its name.
	release       uint32
	version       string
	mode          modeTracker
	order         order
	telemetry     telemetry
	sync          timesync
	streams       streams
	quiet         quiet
	parameters    parameters
	texts         texts
	control       control
	aiding        aiding
	gimbal        gimbalReports
	gimbalManager gimbalManager
}

// NewSession starts a conversation that writes one whole frame to link in each call of Write.
func NewSession(link io.Writer, options Options) (*Session, error) {
	if options.System < 0 || options.System > 255 {
		return nil, fmt.Errorf("system id %d is out of range; give 1 to 255, or 0 to find the vehicle", options.System)
	}
	s := &Session{link: link, options: options}
	s.encoder = wire.Encoder{System: uint8(max(options.System, usualSystem)), Component: ourComponent}
	if key := options.SigningKey; key != nil {
		if len(key) != keySize {
			return nil, fmt.Errorf("the signing key has %d bytes; MAVLink 2 needs %d", len(key), keySize)
		}
		s.encoder.Signer = wire.NewSigner([keySize]byte(key), options.Date)
	}
	return s, nil
}

// Receive takes bytes that arrived at host time now, divided in any way.
func (s *Session) Receive(now time.Duration, data []byte) {
	s.advance(now)
	s.line.traffic.ReceivedBytes += len(data)
	s.splitter.Split(data, func(f wire.Frame) {
		if s.options.Wire != nil {
			s.options.Wire(now, false, f.Bytes)
		}
		if s.finder.target == (address{f.System, f.Component}) {
			s.line.countFrame(f.Sequence)
			if !heeded(f.ID) && !s.ofGimbal(f.ID) {
				s.unread(f.ID)
			}
		}
		if f.Verified {
			s.health.soundBytes += len(f.Bytes)
			if s.authentic(f) {
				s.receive(now, f)
			}
		}
	})
}

func (s *Session) receive(now time.Duration, f wire.Frame) {
	if f.ID == idHeartbeat {
		if m, ok := f.Message().(*common.MessageHeartbeat); ok {
			s.consider(now, address{f.System, f.Component}, m)
		}
	}
	s.serve(f)
	s.hearGimbal(now, f)
	if s.firmware == "" || s.finder.target != (address{f.System, f.Component}) {
		return
	}
	s.heard = now
	if !heeded(f.ID) {
		return
	}
	s.streams.count(f.ID)
	m := f.Message()
	if !s.timely(now, f.Sequence, m) {
		return
	}
	switch m := m.(type) {
	case *common.MessageHeartbeat:
		s.mode.heartbeat(now, s.firmware, m)
		s.followRequest()
	case *common.MessageCurrentMode:
		if s.firmware == PX4 {
			s.mode.current(now, m)
			s.followRequest()
		}
	case *common.MessageCommandAck:
		if s.forUs(m.TargetSystem, m.TargetComponent) {
			s.modeAcknowledged(m)
			s.sourceAcknowledged(m)
		}
	case *common.MessageGpsGlobalOrigin:
		s.aiding.hasOrigin = true
	case *common.MessageTimesync:
		s.receiveTimesync(now, m)
	case *common.MessageStatustext:
		s.receiveText(now, m)
	case *common.MessageParamValue:
		s.parameters.receive(s.firmware, m)
	case *common.MessageAutopilotVersion:
		s.release, s.version = m.FlightSwVersion, versionName(m.FlightSwVersion)
	default:
		s.receiveTelemetry(now, m)
	}
}

// Tick does the link's periodic work: heartbeat, clock sync, stream rates and parameter reads.
// Call it at least every 50 ms, from the control loop, so that the heartbeat stops if the loop does.
func (s *Session) Tick(now time.Duration) error {
	s.advance(now)
	if s.heartbeat.due(now, time.Second) {
		s.write(now, &common.MessageHeartbeat{
			Type: common.MAV_TYPE_ONBOARD_CONTROLLER, Autopilot: common.MAV_AUTOPILOT_INVALID,
			SystemStatus: common.MAV_STATE_ACTIVE, MavlinkVersion: 3,
		})
	}
	s.checkHealth(now)
	if s.firmware != "" {
		s.askTime(now)
		s.askStreams(now)
		s.askMode(now)
		s.askGimbal(now)
		s.askQuiet(now)
		s.askParameters(now)
		s.tendAiding(now)
		s.flushText(now)
	}
	return s.takeError()
}

// State returns what is known of the vehicle at the latest host time given to any method.
func (s *Session) State() State {
	motion := s.telemetry.motion(s.now)
	return State{
		Firmware:        s.firmware,
		Heard:           s.heard,
		Clock:           s.sync.filter.clock,
		Armed:           s.mode.armed,
		InAir:           s.mode.armed && s.telemetry.inAir(motion),
		Mode:            s.mode.name,
		ModeHeard:       s.mode.heard,
		Guided:          s.guided(),
		GuidedPending:   s.mode.guidedPending(),
		Failsafe:        s.mode.critical || s.mode.flown != s.mode.intended,
		Refused:         s.request.refused(),
		Motion:          motion,
		GPS:             s.telemetry.gps.at(s.now),
		SetpointTimeout: s.setpointTimeout(),
	}
}

// Stats describes the link as it is now.
func (s *Session) Stats() Stats {
	return Stats{
		System: int(s.finder.target.system), Version: s.version,
		AttitudeRate: s.streams.attitudeRate, RoundTrip: s.sync.roundTrip,
	}
}

func (s *Session) advance(now time.Duration) {
	s.now = max(s.now, now)
	if s.encoder.Signer != nil {
		s.encoder.Signer.Advance(now)
	}
}

// restart forgets what a reboot makes void. A standing mode request is dropped, not repeated.
func (s *Session) restart() {
	s.warn("the autopilot has restarted")
	s.vehicle = vehicle{firmware: s.firmware, heard: s.heard, parameters: s.parameters.unread()}
	s.request.settle()
}

func (s *Session) write(now time.Duration, m message.Message) {
	s.buffer = s.encoder.Append(s.buffer[:0], m)
	if _, err := s.link.Write(s.buffer); err != nil {
		if s.writeErr == nil {
			s.writeErr = fmt.Errorf("writing to the autopilot: %w", err)
		}
		return
	}
	s.spend(len(s.buffer))
	if m.GetID() == idSetpoint {
		s.mode.offered = stampAt(now)
	}
	if s.options.Wire != nil {
		s.options.Wire(now, true, s.buffer)
	}
}

func (s *Session) command(now time.Duration, m common.MessageCommandLong) {
	m.TargetSystem, m.TargetComponent = s.finder.target.system, s.finder.target.component
	s.write(now, &m)
}

func (s *Session) takeError() error {
	err := s.writeErr
	s.writeErr = nil
	return err
}

var errNoAutopilot = errors.New("no autopilot has been heard yet")

func versionName(v uint32) string {
	name := fmt.Sprintf("%d.%d.%d", v>>24, v>>16&0xFF, v>>8&0xFF)
	if kind := v & 0xFF; kind != 0xFF {
		name += [...]string{"-dev", "-alpha", "-beta", "-rc"}[kind/64]
	}
	return name
}
