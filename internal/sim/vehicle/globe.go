package vehicle

import (
	"math"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// The local origin's place on the globe, in degrees and metres.
const (
	originLatitude, originLongitude = 47.397742, 8.545594
	originAltitude                  = 489.0
	metresPerDegree                 = 111319.5
)

// gpsSpeedNoise is the receiver's error on each axis, in m/s.
const gpsSpeedNoise = 0.04

// onGlobe converts a local position to 1e-7 degrees and millimetres.
func onGlobe(local r3.Vec) (latitude, longitude, altitude int32) {
	east := metresPerDegree * math.Cos(originLatitude*math.Pi/180)
	return int32((originLatitude + local.X/metresPerDegree) * 1e7), int32((originLongitude + local.Y/east) * 1e7), int32((originAltitude - local.Z) * 1000)
}

// homeZ is the local z of home. In flight, PX4 moves it in steps as its barometer and GPS disagree,
// so that the height above home jumps while the local position does not.
func (v *Vehicle) homeZ() float64 {
	const step, stepsPerError = 1.2, 3
	if !v.px4 || !v.gps || v.body.landed() {
		return 0
	}
	return step * math.Round(stepsPerError*v.estimator.scale*(v.estimator.velocityWander.value.Z-v.estimator.firstSink))
}

// globalPosition is sent by ArduCopter even with no position, for the sake of its height.
func (v *Vehicle) globalPosition() message.Message {
	e := &v.estimator
	if v.px4 && !e.global {
		return nil
	}
	m := &common.MessageGlobalPositionInt{
		TimeBootMs: v.bootMs(), RelativeAlt: int32(-1000 * (e.local.Z - v.homeZ())), Hdg: centidegrees(v.believedYaw()),
		Vx: int16(100 * e.velocity.X), Vy: int16(100 * e.velocity.Y), Vz: int16(100 * e.velocity.Z),
	}
	if v.origin {
		m.Lat, m.Lon, m.Alt = onGlobe(e.local)
	}
	return m
}

func (v *Vehicle) gpsRaw() message.Message {
	m := &common.MessageGpsRawInt{TimeUsec: v.bootUs(), FixType: common.GPS_FIX_TYPE_NO_FIX, Eph: math.MaxUint16, Epv: math.MaxUint16}
	if !v.gps {
		return m
	}
	velocity := geom.Horizontal(geom.AddScaled(v.body.velocity, gpsSpeedNoise, gaussian(v.sensorNoise)))
	m.FixType, m.SatellitesVisible, m.Eph, m.Epv = common.GPS_FIX_TYPE_3D_FIX, 12, 70, 110
	m.HAcc, m.VAcc, m.VelAcc = 900, 1500, 300
	if v.weakGPS {
		m.SatellitesVisible, m.Eph, m.Epv, m.HAcc, m.VAcc, m.VelAcc = 5, 280, 450, 8000, 15000, 1500
		velocity = geom.Horizontal(r3.Add(velocity, v.weakError.value))
	}
	m.Lat, m.Lon, m.Alt = onGlobe(r3.Sub(v.body.position, originNED))
	m.Vel, m.Cog = uint16(math.Round(100*r3.Norm(velocity))), centidegrees(math.Atan2(velocity.Y, velocity.X))
	return m
}

func (v *Vehicle) homePosition() message.Message {
	if !v.origin {
		return nil
	}
	m := &common.MessageHomePosition{TimeUsec: v.bootUs(), Z: float32(v.homeZ()), Q: [4]float32{1}}
	m.Latitude, m.Longitude, m.Altitude = onGlobe(r3.Vec{Z: v.homeZ()})
	return m
}

func (v *Vehicle) globalOrigin() message.Message {
	if !v.origin {
		return nil
	}
	m := &common.MessageGpsGlobalOrigin{TimeUsec: v.bootUs()}
	m.Latitude, m.Longitude, m.Altitude = onGlobe(r3.Vec{})
	return m
}
