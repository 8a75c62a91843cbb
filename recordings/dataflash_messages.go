package recordings

import (
	"math"
	"strings"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/flightmode"
)

// The ids of the EV message.
const (
	eventArmed     = 10
	eventDisarmed  = 11
	eventLanded    = 18
	eventNotLanded = 28
)

// dataFlash turns DataFlash records into samples.
type dataFlash struct {
	records      *dataFlashRecords
	out          *sink
	attitudeName string
	// filter is the newest generation of the estimator that has been seen, such as "XKF".
	filter    string
	flags     estimatorFlags
	notCopter bool
}

func (d *dataFlash) decode() error { return d.records.next(d.read) }

// dataFlashTime returns a negative time for a record that has none. Logs before 2015 count milliseconds.
func dataFlashTime(r record) time.Duration {
	if ms, ok := r.bits("TimeMS", 0); ok {
		return time.Duration(uint32(ms)) * time.Millisecond
	}
	return r.microseconds("TimeUS")
}

func isDataFlashAttitude(name string, r record) bool {
	switch name {
	case "ATT", "ANG", "AHR2", "XKF1", "NKF1", "EKF1":
		return r.has("Roll") && r.has("Pitch") && r.has("Yaw") && dataFlashTime(r) >= 0 && firstCore(r)
	default:
		return false
	}
}

// firstCore is false for the records of a filter's spare instances.
func firstCore(r record) bool { return r.integer("C", 0) == 0 }

func (d *dataFlash) read(name string, r record) {
	if name == d.attitudeName && isDataFlashAttitude(name, r) {
		const radians = math.Pi / 180
		d.out.attitude(name, dataFlashTime(r), fromEuler(r.number("Roll")*radians, r.number("Pitch")*radians, r.number("Yaw")*radians))
	}
	switch name {
	case "XKF1", "NKF1", "EKF1":
		d.readMotion(name[:3], r)
	case "XKF4", "NKF4", "EKF4":
		if name[:3] == d.filter && firstCore(r) {
			d.flags = estimatorFlags(r.integer("SS", uint64(allEstimated)))
		}
	case "POS":
		d.out.placeHome(r.number("RelHomeAlt") - r.number("RelOriginAlt"))
	case "MODE", "ARM", "EV":
		d.out.setStatus(d.timeOf(r), func(s *Sample) { d.readStatus(name, r, s) })
	case "MSG":
		d.readText(r)
	}
}

func (d *dataFlash) timeOf(r record) time.Duration {
	if boot := dataFlashTime(r); boot >= 0 {
		return boot
	}
	return d.out.now()
}

func (d *dataFlash) readMotion(filter string, r record) {
	// The generations happen to sort by name: EKF, NKF, XKF.
	if d.filter = max(d.filter, filter); filter != d.filter || !firstCore(r) {
		return
	}
	m := autopilot.Motion{Boot: d.timeOf(r), PositionNED: r.vector("PN", "PE", "PD"), VelocityNED: r.vector("VN", "VE", "VD")}
	m.Height = d.out.homeDown - m.PositionNED.Z
	d.out.motion(d.flags.judge(m))
}

func (d *dataFlash) readStatus(name string, r record, s *Sample) {
	switch name {
	case "MODE":
		mode := uint32(r.integer("Mode", math.MaxUint8))
		if s.Mode = flightmode.Copter(mode); d.notCopter {
			s.Mode = flightmode.Numbered(mode)
		}
	case "ARM":
		s.Armed = r.integer("ArmState", 0) != 0
	case "EV":
		switch id := r.integer("Id", 0); id {
		case eventArmed, eventDisarmed:
			s.Armed = id == eventArmed
		case eventLanded, eventNotLanded:
			// A log that begins at arming may lack that event.
			s.InAir = id == eventNotLanded
			s.Armed = s.Armed || s.InAir
		}
	}
	s.InAir = s.InAir && s.Armed
}

func (d *dataFlash) readText(r record) {
	text := cleanText(string(r.bytes("Message")))
	if d.out.info.Version == "" && isArduPilotBanner(text) {
		d.out.info.Version, d.notCopter = text, !strings.Contains(text, "Copter")
	}
	d.out.text(d.timeOf(r), text, false)
}

// isArduPilotBanner recognises the like of "ArduCopter V4.6.2 (3f7d00eb)" and "APM:Copter V3.3".
func isArduPilotBanner(text string) bool {
	vehicle, _, ok := strings.Cut(text, " V")
	return ok && (strings.HasPrefix(vehicle, "Ardu") || strings.HasPrefix(vehicle, "APM:") || vehicle == "Rover" || vehicle == "Blimp")
}
