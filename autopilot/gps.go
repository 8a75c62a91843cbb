package autopilot

import (
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"
)

const (
	// gpsLife is how long a report stays valid.
	gpsLife = 1500 * time.Millisecond
	// gpsMargin widens the limits for a fix that is good already, as in ArduPilot's own checks.
	gpsMargin = 1.3
	// gpsProbation is how long a weak fix must have met the limits before it is good.
	gpsProbation = 2 * time.Second
)

// gpsLimits are what an estimator asks of a fix before it uses it. Accuracies are in metres and m/s.
type gpsLimits struct{ satellites, dilution, horizontal, vertical, speed float64 }

// gpsLimits follows the autopilot's parameters, and their defaults until those have been read.
func (s *Session) gpsLimits() gpsLimits {
	read := func(name string, usual float64) float64 {
		if value, known := s.Parameter(name); known {
			return value
		}
		return usual
	}
	if s.firmware == PX4 {
		// PX4 limits the PDOP, which MAVLink lacks; the HDOP is never the greater.
		return gpsLimits{
			satellites: read("EKF2_REQ_NSATS", 6), dilution: read("EKF2_REQ_PDOP", 2.5),
			horizontal: read("EKF2_REQ_EPH", 3), vertical: read("EKF2_REQ_EPV", 5), speed: read("EKF2_REQ_SACC", 0.5),
		}
	}
	scale := read("EK3_CHECK_SCALE", 100) / 100
	return gpsLimits{satellites: 6, dilution: 2.5, horizontal: 5 * scale, vertical: 7.5 * scale, speed: scale}
}

// met passes a figure that the receiver leaves out, which MAVLink gives as zero or as the type's greatest value.
func (l gpsLimits) met(m *common.MessageGpsRawInt, margin float64) bool {
	within := func(thousandths uint32, limit float64) bool {
		return thousandths == math.MaxUint32 || float64(thousandths)/1000 <= margin*limit
	}
	return (m.SatellitesVisible == 0 || float64(m.SatellitesVisible) >= l.satellites) &&
		(m.Eph == math.MaxUint16 || float64(m.Eph)/100 <= margin*l.dilution) &&
		within(m.HAcc, l.horizontal) && within(m.VAcc, l.vertical) && within(m.VelAcc, l.speed)
}

// receiver is what the GPS receiver last reported.
type receiver struct {
	latest GPS
	// weak is when a 3-D fix last fell short of the limits.
	heard, weak stamp
	// lastFix is its last latitude and longitude, however poor, in 1e-7 degrees.
	lastFix [2]int32
}

func (r *receiver) add(now time.Duration, m *common.MessageGpsRawInt, limits gpsLimits) {
	margin := 1.0
	if r.at(now).Good {
		margin = gpsMargin
	}
	fixed := m.FixType >= common.GPS_FIX_TYPE_3D_FIX
	if fixed && !limits.met(m, margin) {
		r.weak = stampAt(now)
	}
	r.latest, r.heard = GPS{Good: fixed && !r.weak.within(now, gpsProbation)}, stampAt(now)
	if m.FixType >= common.GPS_FIX_TYPE_2D_FIX {
		r.lastFix = [2]int32{m.Lat, m.Lon}
	}
	if r.latest.Good && m.Vel != math.MaxUint16 && m.Cog != math.MaxUint16 {
		east, north := math.Sincos(float64(m.Cog) / 100 * math.Pi / 180)
		r.latest.VelocityNED = r3.Scale(float64(m.Vel)/100, r3.Vec{X: north, Y: east})
	}
}

func (r *receiver) at(now time.Duration) GPS {
	if r.heard.within(now, gpsLife) {
		return r.latest
	}
	return GPS{}
}
