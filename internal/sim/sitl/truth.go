package sitl

import (
	"math"
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/sim/vehicle"
)

const (
	earthRadius = 6371000.0
	// trackLength is a few seconds of poses.
	trackLength = 512
	// arduSlack is two steps of 1e-7 degrees, in metres. ArduCopter's simulator truncates its position twice, once toward
	// an origin that follows the vehicle. So it sticks at each turn and then jumps, which no vehicle does.
	arduSlack = 2e-7 * math.Pi / 180 * earthRadius
)

// place is a latitude and longitude in units of 1e-7 degrees, and metres above the sea.
type place struct {
	lat, lon int32
	alt      float64
}

// from returns the offset in north, east and down.
func (p place) from(origin place) r3.Vec {
	const radians = 1e-7 * math.Pi / 180
	return r3.Vec{
		X: float64(p.lat-origin.lat) * radians * earthRadius,
		Y: float64(p.lon-origin.lon) * radians * earthRadius * math.Cos(float64(origin.lat)*radians),
		Z: origin.alt - p.alt,
	}
}

type timedPose struct {
	at time.Duration
	vehicle.Truth
}

// track is the vehicle's true path. Neither simulator dates its truth, so each
// pose is put halfway between the clock readings before and after it.
type track struct {
	// origin is the scenario's (0, 0, 0), and latest the vehicle's place.
	origin, latest place
	poses          []timedPose
	undated        *vehicle.Truth
	// slack is how far the true position may lie from the reported one. Within it, the track follows the true velocity.
	slack float64
}

func (t *track) add(m message.Message) {
	var pose vehicle.Truth
	var q [4]float32
	var ratesBody r3.Vec
	switch m := m.(type) {
	case *common.MessageHilStateQuaternion:
		t.latest, q = place{m.Lat, m.Lon, float64(m.Alt) / 1000}, m.AttitudeQuaternion
		pose.VelocityNED, t.slack = r3.Scale(0.01, vec(m.Vx, m.Vy, m.Vz)), 0
		ratesBody = vec(m.Rollspeed, m.Pitchspeed, m.Yawspeed)
	case *common.MessageSimState:
		t.latest, q = place{m.LatInt, m.LonInt, float64(m.Alt)}, [4]float32{m.Q1, m.Q2, m.Q3, m.Q4}
		pose.VelocityNED, ratesBody, t.slack = vec(m.Vn, m.Ve, m.Vd), vec(m.Xgyro, m.Ygyro, m.Zgyro), arduSlack
	}
	n := quat.Number{Real: float64(q[0]), Imag: float64(q[1]), Jmag: float64(q[2]), Kmag: float64(q[3])}
	sum := t.latest.alt + r3.Norm(pose.VelocityNED) + r3.Norm(ratesBody)
	if !(math.Abs(quat.Abs(n)-1) < 0.01 && math.Abs(sum) < 1e6) {
		return
	}
	pose.PositionNED, pose.BodyToNED = t.latest.from(t.origin), r3.Rotation(quat.Scale(1/quat.Abs(n), n))
	pose.RatesNED = pose.BodyToNED.Rotate(ratesBody)
	up := pose.BodyToNED.Rotate(r3.Vec{Z: -1})
	pose.LeanNED = r3.Scale(geom.Gravity/max(-up.Z, 0.1), r3.Vec{X: up.X, Y: up.Y})
	t.undated = &pose
}

func (t *track) date(before, after time.Duration) {
	if t.undated == nil {
		return
	}
	if len(t.poses) == trackLength {
		t.poses = t.poses[1:]
	}
	pose := timedPose{(before + after) / 2, *t.undated}
	if last := t.newest(); len(t.poses) > 0 {
		reckoned := geom.AddScaled(last.PositionNED, (pose.at-last.at).Seconds()/2, r3.Add(last.VelocityNED, pose.VelocityNED))
		pose.PositionNED.X += geom.Clamp(reckoned.X-pose.PositionNED.X, -t.slack, t.slack)
		pose.PositionNED.Y += geom.Clamp(reckoned.Y-pose.PositionNED.Y, -t.slack, t.slack)
	}
	t.poses, t.undated = append(t.poses, pose), nil
}

// moveOriginHere makes the vehicle's present place the scenario's origin.
func (t *track) moveOriginHere() {
	t.origin, t.poses, t.undated = t.latest, nil, nil
}

// newest is the zero pose while the track is empty.
func (t *track) newest() timedPose {
	if len(t.poses) == 0 {
		return timedPose{Truth: vehicle.Truth{BodyToNED: r3.Rotation{Real: 1}}}
	}
	return t.poses[len(t.poses)-1]
}

// at interpolates the pose, and holds the nearest one beyond either end.
func (t *track) at(when time.Duration) vehicle.Truth {
	i, _ := slices.BinarySearchFunc(t.poses, when, func(p timedPose, when time.Duration) int { return int(p.at - when) })
	switch i {
	case len(t.poses):
		return t.newest().Truth
	case 0:
		return t.poses[0].Truth
	}
	a, b := t.poses[i-1], t.poses[i]
	f := float64(when-a.at) / float64(b.at-a.at)
	mix := func(u, v r3.Vec) r3.Vec { return r3.Add(r3.Scale(1-f, u), r3.Scale(f, v)) }
	p, q := quat.Number(a.BodyToNED), quat.Number(b.BodyToNED)
	if quat.Abs(quat.Sub(p, q)) > math.Sqrt2 {
		q = quat.Scale(-1, q)
	}
	between := quat.Add(quat.Scale(1-f, p), quat.Scale(f, q))
	return vehicle.Truth{
		PositionNED: mix(a.PositionNED, b.PositionNED), BodyToNED: r3.Rotation(quat.Scale(1/quat.Abs(between), between)),
		VelocityNED: mix(a.VelocityNED, b.VelocityNED), RatesNED: mix(a.RatesNED, b.RatesNED), LeanNED: mix(a.LeanNED, b.LeanNED),
	}
}

func vec[N int16 | float32](x, y, z N) r3.Vec {
	return r3.Vec{X: float64(x), Y: float64(y), Z: float64(z)}
}
