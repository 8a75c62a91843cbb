package sitl

import (
	"math"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/mission/scenario"
)

func TestTheTrackIsInMetresAndBetweenItsPoses(t *testing.T) {
	const ms = time.Millisecond
	var path track
	path.add(&common.MessageSimState{Q1: 1, LatInt: 600_000_000, LonInt: 100_000_000, Alt: 500})
	path.moveOriginHere()
	path.add(&common.MessageSimState{Q1: 1, LatInt: 600_000_000, LonInt: 100_000_000, Alt: 500})
	path.date(0, 10*ms)
	// 0.0001° is 11.12 m to the north, and at 60° half of that to the east. The quaternion's sign is arbitrary.
	half := float32(math.Sqrt(0.5))
	path.add(&common.MessageHilStateQuaternion{AttitudeQuaternion: [4]float32{-half, 0, 0, -half}, Lat: 600_001_000, Lon: 100_001_000, Alt: 508_000})
	path.date(20*ms, 30*ms)
	path.add(&common.MessageSimState{Q1: 1, Vn: float32(math.NaN())})
	path.date(30*ms, 40*ms)

	middle := path.at(15 * ms)
	if r3.Norm(r3.Sub(middle.PositionNED, r3.Vec{X: 5.56, Y: 2.78, Z: -4})) > 0.005 {
		t.Errorf("position %v", middle.PositionNED)
	}
	if nose := middle.BodyToNED.Rotate(r3.Vec{X: 1}); math.Abs(math.Atan2(nose.Y, nose.X)-math.Pi/4) > 1e-6 {
		t.Errorf("nose %v, want north-east", nose)
	}
	if path.newest().at != 25*ms {
		t.Errorf("the newest pose is at %v; a pose that is not finite must be left out", path.newest().at)
	}
}

func TestArduCoptersTrackFollowsItsVelocityWithinItsRounding(t *testing.T) {
	const step, unit = 10 * time.Millisecond, arduSlack / 2
	var path track
	var reported int32
	for i := range 1000 {
		at := time.Duration(i) * step
		sin, cos := math.Sincos(at.Seconds())
		reported += int32(0.05*sin/unit - float64(reported))
		// From 7 s on the velocity is false, and the reported position must hold the track back.
		lying := at >= 7*time.Second
		velocity := float32(0.05 * cos)
		if lying {
			velocity = 1
		}
		path.add(&common.MessageSimState{Q1: 1, LatInt: reported, Vn: velocity})
		path.date(at, at)
		if miss := math.Abs(path.newest().PositionNED.X - 0.05*sin); miss > 3*unit || miss > 1e-4 && !lying {
			t.Fatalf("at %v the track is %.4f m off", at, miss)
		}
	}
}

func TestWindIsNamedByWhereItComesFrom(t *testing.T) {
	got := map[string]float64{}
	for _, need := range worldNeeds(autopilot.ArduPilot, scenario.World{WindNED: r3.Vec{Y: 3}}) {
		got[need.Name] = need.Want
	}
	if got["SIM_WIND_SPD"] != 3 || got["SIM_WIND_DIR"] != 270 {
		t.Errorf("%v, want 3 m/s from the west", got)
	}
}
