package sitl

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/wire"
)

// The messages that only the harness reads. ATTITUDE serves as the simulator's clock; weber uses the quaternion.
const (
	idAttitude           = 30
	idSimState           = 108
	idHILStateQuaternion = 115

	clockHz, truthHz = 200, 100
)

// ArduPilot takes sticks only from system 255, its ground station.
const groundSystem, groundComponent = 255, 190

// silence is how long, on the wall clock, the simulator may send nothing.
const silence = 20 * time.Second

// simulator is the harness's end of the link, where it appears as a ground station.
type simulator struct {
	conn     io.ReadWriteCloser
	incoming chan []byte
	splitter wire.Splitter
	encoder  wire.Encoder
	// session reads the vehicle's state for the harness. It asks for nothing once a companion is aboard.
	session *autopilot.Session
	state   autopilot.State
	// lastWarning is the autopilot's latest complaint, and integers names the parameters of that type.
	lastWarning string
	integers    map[string]bool
	company     company

	// now runs with the simulator's clock, and with the wall clock while there is no reading of that.
	now        time.Duration
	boot       time.Duration
	lastRead   time.Time
	lastPumped time.Time
	track      track
	greeting   pace
	streams    pace

	// sticks is sent to the autopilot unless nil.
	sticks    *common.MessageManualControl
	stickPace pace
	// hands, unless nil, work the sticks.
	hands *hands
	// mount is nil unless the vehicle has a gimbal.
	mount *mount
	// forward, unless nil, gets every frame that a real vehicle would send as well.
	forward func(frame []byte)
	// each, unless nil, runs whenever the clock has moved.
	each func() error
}

// pace spaces out repeated work. Its zero value is due at once.
type pace struct{ next time.Duration }

func (p *pace) due(now, period time.Duration) bool {
	if now < p.next {
		return false
	}
	p.next = now + period
	return true
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

// attach takes over conn, until close.
func attach(conn io.ReadWriteCloser) (*simulator, error) {
	s := &simulator{
		conn: conn, incoming: make(chan []byte, 4096), lastPumped: time.Now(),
		encoder: wire.Encoder{System: groundSystem, Component: groundComponent}, integers: map[string]bool{},
	}
	var err error
	s.session, err = autopilot.NewSession(writerFunc(func(p []byte) (int, error) {
		if s.forward != nil {
			return len(p), nil
		}
		return conn.Write(p)
	}), autopilot.Options{ReadOnly: true})
	if err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	go func() {
		defer close(s.incoming)
		buffer := make([]byte, 1<<16)
		for {
			n, err := conn.Read(buffer)
			if err != nil {
				return
			}
			s.incoming <- bytes.Clone(buffer[:n])
		}
	}()
	return s, nil
}

func (s *simulator) close() {
	_ = s.conn.Close()
	for range s.incoming {
	}
}

// until's error wraps errTimeout if the simulator runs but the condition does not come, and errSilent if it does not run.
var (
	errTimeout = errors.New("gave up")
	errSilent  = errors.New("nothing comes from the simulator")
)

// until runs the simulation until done reports true, for at most limit on the simulator's clock.
func (s *simulator) until(ctx context.Context, what string, limit time.Duration, done func() bool) error {
	deadline, heard := s.now+limit, time.Now()
	idle := time.NewTicker(100 * time.Millisecond)
	defer idle.Stop()
	s.lastWarning = ""
	for !done() {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case data, open := <-s.incoming:
			if !open {
				return fmt.Errorf("%w: the link closed while waiting for %s", errSilent, what)
			}
			heard = time.Now()
			s.splitter.Split(data, s.receive)
			// Catch up first, so that nothing acts on old news.
			for range len(s.incoming) {
				s.splitter.Split(<-s.incoming, s.receive)
			}
		case <-idle.C:
			if time.Since(heard) > silence {
				return fmt.Errorf("%w: waited %v for %s; check that it runs, and the endpoint", errSilent, silence, what)
			}
		}
		if err := s.tick(); err != nil {
			return err
		}
		if s.now > deadline && !done() {
			if s.lastWarning != "" {
				return fmt.Errorf("%w waiting for %s after %v; the last warning was %q", errTimeout, what, limit, s.lastWarning)
			}
			return fmt.Errorf("%w waiting for %s after %v", errTimeout, what, limit)
		}
	}
	return nil
}

// repeat is until, doing act once a second meanwhile.
func (s *simulator) repeat(ctx context.Context, what string, limit time.Duration, act func(), done func() bool) error {
	var again pace
	return s.until(ctx, what, limit, func() bool {
		if done() {
			return true
		}
		if again.due(s.now, time.Second) {
			act()
		}
		return false
	})
}

func (s *simulator) receive(f wire.Frame) {
	s.company.hear(f)
	if int(f.System) == s.session.Stats().System && f.Component == 1 {
		s.hearForGimbal(f)
		switch f.ID {
		case idSimState, idHILStateQuaternion:
			s.track.add(f.Message())
			return
		case idAttitude:
			if m, ok := f.Message().(*common.MessageAttitude); ok {
				s.readClock(time.Duration(m.TimeBootMs) * time.Millisecond)
			}
			return
		case (*common.MessageParamValue)(nil).GetID():
			m, ok := f.Message().(*common.MessageParamValue)
			if ok && m.ParamType == common.MAV_PARAM_TYPE_INT32 {
				s.integers[m.ParamId] = true
			}
		}
	}
	s.session.Receive(s.now, f.Bytes)
	if s.forward != nil {
		s.forward(f.Bytes)
	}
}

func (s *simulator) readClock(boot time.Duration) {
	s.company.clockStepped(boot - s.boot)
	if step := boot - s.boot; step > 0 && s.clockRuns() {
		s.track.date(s.now, s.now+step)
		s.now += step
	}
	s.boot, s.lastRead = boot, time.Now()
}

// clockRuns is false before the clock's stream starts, and while the autopilot reboots. A flight waits out any stall.
func (s *simulator) clockRuns() bool {
	return s.state.Armed && !s.lastRead.IsZero() || time.Since(s.lastRead) < time.Second
}

func (s *simulator) tick() error {
	if s.company.found {
		return errCrowded
	}
	if !s.clockRuns() {
		s.now += time.Since(s.lastPumped)
	}
	s.lastPumped = time.Now()
	if err := s.session.Tick(s.now); err != nil {
		return err
	}
	s.state = s.session.State()
	s.session.Attitudes()
	for _, n := range s.session.Notices() {
		if n.Warning {
			s.lastWarning = n.Text
		}
	}
	if s.greeting.due(s.now, 500*time.Millisecond) {
		s.send(&common.MessageHeartbeat{Type: common.MAV_TYPE_GCS, Autopilot: common.MAV_AUTOPILOT_INVALID, MavlinkVersion: 3})
	}
	if s.state.Firmware != "" && !s.state.Armed && s.streams.due(s.now, time.Second) {
		s.askTruth()
	}
	if s.sticks != nil && s.stickPace.due(s.now, 40*time.Millisecond) {
		if s.hands != nil {
			s.hands.steer(s.track.newest(), s.sticks)
		}
		s.sticks.Target = uint8(s.session.Stats().System)
		s.send(s.sticks)
	}
	s.stepGimbal()
	if s.each != nil {
		return s.each()
	}
	return nil
}

func (s *simulator) askTruth() {
	truth := float32(idSimState)
	if s.state.Firmware == autopilot.PX4 {
		truth = idHILStateQuaternion
	}
	s.command(common.MAV_CMD_SET_MESSAGE_INTERVAL, idAttitude, 1e6/clockHz)
	s.command(common.MAV_CMD_SET_MESSAGE_INTERVAL, truth, 1e6/truthHz)
}

// send ignores a failed write, which the session's next one reports.
func (s *simulator) send(m message.Message) {
	_, _ = s.conn.Write(s.encoder.Append(nil, m))
}

func (s *simulator) command(command common.MAV_CMD, params ...float32) {
	var p [3]float32
	copy(p[:], params)
	s.send(&common.MessageCommandLong{
		TargetSystem: uint8(s.session.Stats().System), TargetComponent: 1,
		Command: command, Param1: p[0], Param2: p[1], Param3: p[2],
	})
}
