package control

import (
	"github.com/weber/weber/internal/flight/control/estimator"
)

// describe fills in what the output shows, as opposed to what it commands.
func describe(out *Output, in Input, est *estimator.Estimate) {
	out.RefusedFrames = est.Refused
	out.Beacons = make([]Beacon, len(est.Markers))
	for i, m := range est.Markers {
		b := Beacon{ID: m.ID, Visibility: Unseen}
		if est.MeasuredIn(in.Frame, i) {
			b.Measured, b.BearingNED = true, m.BearingNED
		}
		if est.Located && est.Beacons[i].Known {
			b.Visibility, b.RelativeNED = Inferred, est.Beacons[i].RelativeNED
			if est.Shown(m) && in.Now-est.FrameAt <= estimator.FrameTimeout {
				b.Visibility = Visible
			}
		}
		out.Beacons[i] = b
	}
	if out.Located = est.Located; out.Located {
		out.Sum, out.OffsetNED, out.Uncertainty = est.Sum, est.OffsetNED, est.Uncertainty
		out.PositionNED, out.VelocityNED, out.FormationVelocityNED = est.PositionNED, est.VelocityNED, est.Point.VelocityNED
	}
}
