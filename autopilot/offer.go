package autopilot

import (
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/internal/base/wire"
)

// The ids of the requests that ground stations make of this computer's own parameters.
const idParamRequestRead, idParamRequestList, idParamSet = 20, 21, 23

// offerEvery spaces out the answers, so that a whole list takes a quarter of a 57,600-baud radio.
const offerEvery = 25 * time.Millisecond

// Setting is a parameter of this computer's own component. Its name has at most 16 bytes.
type Setting struct {
	Name  string
	Value float32
}

// offer is the server's side of MAVLink's parameter protocol.
type offer struct {
	settings []Setting
	// owed lists the indices of the settings that are to be sent, and changes what has been asked for: each once.
	owed    []int
	changes []Setting
	pace    timer
}

// OfferSettings publishes this computer's own parameters to ground stations, and answers their requests so far.
// Call it at least every 50 ms, with the same names in the same order, and after acting on
// [Session.SettingChanges]: a change is answered with the value given here, which refuses it if that is the old one.
func (s *Session) OfferSettings(now time.Duration, settings []Setting) error {
	s.advance(now)
	o := &s.offer
	if len(settings) != len(o.settings) {
		o.owed = nil
	}
	o.settings = append(o.settings[:0], settings...)
	if len(o.owed) > 0 && o.pace.ready(now) && s.choreTurn() {
		o.pace.due(now, offerEvery)
		i := o.owed[0]
		o.owed = o.owed[1:]
		s.write(now, &common.MessageParamValue{
			ParamId: settings[i].Name, ParamValue: settings[i].Value, ParamType: common.MAV_PARAM_TYPE_REAL32,
			ParamCount: uint16(len(settings)), ParamIndex: uint16(i),
		})
	}
	return s.takeError()
}

// SettingChanges returns what ground stations have asked for since the last call, the latest for each name.
// The names are among those offered; the values are unchecked. With a signing key, only signed requests count.
func (s *Session) SettingChanges() []Setting {
	changes := s.offer.changes
	s.offer.changes = nil
	return changes
}

// serve takes a frame from any sender. Until the vehicle has been found, this computer's own address is not settled.
func (s *Session) serve(f wire.Frame) {
	if s.firmware == "" || f.ID != idParamRequestRead && f.ID != idParamRequestList && f.ID != idParamSet {
		return
	}
	o := &s.offer
	switch m := f.Message().(type) {
	case *common.MessageParamRequestList:
		if s.forUs(m.TargetSystem, m.TargetComponent) {
			for i := range o.settings {
				o.owe(i, false)
			}
		}
	case *common.MessageParamRequestRead:
		i := int(m.ParamIndex)
		if i < 0 {
			i = indexOf(o.settings, m.ParamId)
		}
		if s.forUs(m.TargetSystem, m.TargetComponent) && i >= 0 && i < len(o.settings) {
			o.owe(i, true)
		}
	case *common.MessageParamSet:
		if s.forUs(m.TargetSystem, m.TargetComponent) {
			s.change(m)
		}
	}
}

func (s *Session) change(m *common.MessageParamSet) {
	o := &s.offer
	i := indexOf(o.settings, m.ParamId)
	if i < 0 {
		// A request to every component is most likely meant for another.
		if m.TargetComponent == ourComponent {
			s.warn("there is no parameter %q", m.ParamId)
		}
		return
	}
	o.changes = slices.DeleteFunc(o.changes, func(c Setting) bool { return c.Name == m.ParamId })
	o.changes = append(o.changes, Setting{m.ParamId, m.ParamValue})
	o.owe(i, true)
}

// owe queues an answer. An urgent one goes before the rest of a list, since its asker soon gives up.
func (o *offer) owe(i int, urgent bool) {
	if urgent {
		o.owed = slices.Insert(slices.DeleteFunc(o.owed, func(j int) bool { return j == i }), 0, i)
	} else if !slices.Contains(o.owed, i) {
		o.owed = append(o.owed, i)
	}
}

func indexOf(settings []Setting, name string) int {
	return slices.IndexFunc(settings, func(s Setting) bool { return s.Name == name })
}
