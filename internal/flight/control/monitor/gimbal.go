package monitor

import (
	"time"

	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/stage"
)

const (
	silentGimbal = `no attitude is coming from the gimbal; "weber check" says what it needs`
	wrongGimbal  = `the picture does not turn as the gimbal reports; run "weber calib mount"`
)

// longestTour is more than a gimbal takes to visit every beacon.
const longestTour = 15 * time.Second

// watchGimbal reports whether the only camera is of no use for want of its gimbal's attitude.
func (m *Monitors) watchGimbal(in Input, log *stage.Log) (silent bool) {
	g := in.Estimate.Gimbal
	if _, camera := m.mission.Gimbal(); camera < 0 {
		return false
	}
	if g.Contradicted && m.wrongMount == "" {
		m.wrongMount = m.mission.Cameras()[g.Camera].Label() + wrongGimbal
	}
	silent = in.Now-g.HeardAt > estimator.GimbalTimeout
	if silent && len(m.mission.OtherCameras) > 0 && in.State.InControl() {
		log.Warn("gimbal", "%s%s", m.mission.Cameras()[g.Camera].Label(), silentGimbal)
	}
	return silent && len(m.mission.OtherCameras) == 0
}
