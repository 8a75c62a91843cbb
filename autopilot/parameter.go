package autopilot

import (
	"math"
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/internal/base/geom"
)

const (
	maxParameters     = 256
	maxParameterName  = 16
	parameterTries    = 5
	parameterRetry    = 500 * time.Millisecond
	parameterRefresh  = 3 * time.Second
	parametersPerTick = 4
)

// timeoutParameters say how long each firmware follows its last setpoint.
var timeoutParameters = map[Firmware]string{PX4: "COM_OF_LOSS_T", ArduPilot: "GUID_TIMEOUT"}

type parameter struct {
	name  string
	value float64
	known bool
	tries int
	ask   timer
}

// parameters lists those that have been asked for, in order, so that the requests are repeatable.
type parameters []*parameter

// Parameter returns the value of one of the autopilot's parameters, once it is known. The first call
// for a name starts the reading, which takes at most three seconds of [Session.Tick] unless the link is slow;
// a name that is still unknown then does not exist in that firmware. At most 256 names are followed.
func (s *Session) Parameter(name string) (value float64, known bool) {
	p := s.parameters.find(name)
	if p != nil {
		return p.value, p.known
	}
	if name != "" && len(name) <= maxParameterName && len(s.parameters) < maxParameters {
		s.parameters = append(s.parameters, &parameter{name: name})
	}
	return 0, false
}

func (ps parameters) find(name string) *parameter {
	if i := slices.IndexFunc(ps, func(p *parameter) bool { return p.name == name }); i >= 0 {
		return ps[i]
	}
	return nil
}

// unread keeps the names and forgets the values.
func (ps parameters) unread() parameters {
	for _, p := range ps {
		*p = parameter{name: p.name}
	}
	return ps
}

func (ps parameters) receive(firmware Firmware, m *common.MessageParamValue) {
	p := ps.find(m.ParamId)
	if p == nil {
		return
	}
	value := float64(m.ParamValue)
	// PX4 puts an integer's bytes in the float's place, where ArduPilot converts it.
	if firmware == PX4 && m.ParamType == common.MAV_PARAM_TYPE_INT32 {
		value = float64(int32(math.Float32bits(m.ParamValue)))
	}
	if fitsFloat32(value) {
		p.value, p.known = value, true
	}
}

func (s *Session) askParameters(now time.Duration) {
	timeout := timeoutParameters[s.firmware]
	if s.parameters.find(timeout) == nil {
		s.parameters = append(s.parameters, &parameter{name: timeout})
	}
	room := parametersPerTick
	for _, p := range s.parameters {
		period := parameterRetry
		if p.known || p.tries >= parameterTries {
			// These are read again and again: safety rests on them, and the user may be told to change them.
			if p.name != timeout && p.name != secondSource {
				continue
			}
			period = parameterRefresh
		}
		if room > 0 && p.ask.ready(now) && s.choreTurn() {
			p.ask.due(now, period)
			room--
			p.tries++
			s.write(now, &common.MessageParamRequestRead{
				TargetSystem: s.finder.target.system, TargetComponent: s.finder.target.component, ParamId: p.name, ParamIndex: -1,
			})
		}
	}
}

func (s *Session) setpointTimeout() time.Duration {
	p := s.parameters.find(timeoutParameters[s.firmware])
	if p == nil || !p.known {
		return 0
	}
	// ArduPilot waits at least 0.1 s, whatever the parameter says.
	return time.Duration(math.Round(geom.Clamp(p.value, 0.1, 3600)*1000)) * time.Millisecond
}
