package report

import (
	"fmt"
	"math"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/record/plots"
	"github.com/weber/weber/recordings/folder"
)

// gimbalSummary has the head's angles and weber's aims, in degrees, as pitch and yaw.
type gimbalSummary struct {
	head, aim [2]series
}

func (g *gimbalSummary) add(t float64, out *folder.GimbalOutput) {
	add := func(to *[2]series, angles folder.GimbalAim) {
		to[0].add(t, float64(angles.Pitch)*180/math.Pi)
		to[1].add(t, float64(angles.Yaw)*180/math.Pi)
	}
	if out == nil || out.CameraToBody == (folder.Quaternion{}) {
		return
	}
	if add(&g.head, out.Head); out.Aim != nil {
		add(&g.aim, *out.Aim)
	}
}

// pointed reports whether weber had the gimbal in a step.
func pointed(step folder.Step) bool {
	return step.Input.Gimbal != nil && step.Input.Gimbal.Control == string(autopilot.GimbalOurs)
}

func (s *summary) gimbalChart() chart {
	g := &s.gimbal
	return s.lineChart("gimbal", "Gimbal",
		"The yaw is from the vehicle's heading. Where there is no aim, the gimbal was the pilot's.", "degrees",
		curve{key{"aimed pitch", plots.Green}, &g.aim[0]}, curve{key{"aimed yaw", paleOrange}, &g.aim[1]},
		curve{key{"pitch", plots.Blue}, &g.head[0]}, curve{key{"yaw", plots.Orange}, &g.head[1]})
}

func (s *summary) describeGimbal(c folder.Camera) string {
	out := s.last.Output.Gimbal
	if !c.Gimbal.Present || out == nil {
		return ""
	}
	return fmt.Sprintf("; on a gimbal whose latency was last taken as %d ms", out.Latency.Milliseconds())
}
