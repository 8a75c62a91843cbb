package params

import "github.com/weber/weber/autopilot"

// landing lists what a firmware needs to come down on the point that weber reports.
func landing(firmware autopilot.Firmware) []Need {
	if firmware == autopilot.PX4 {
		return []Need{
			{Name: "PLD_FAPPR_ALT", Want: 1, Accepts: between(0.5, 10),
				Why: "Precision Land does not climb to search when the markers leave the view near the ground"},
			{Name: "PLD_BTOUT", Want: 2, Accepts: between(0.5, 5),
				Why: "a point that weber has stopped reporting is soon given up"},
		}
	}
	const companion, kalman, movingTarget = 1, 1, 1
	needs := []Need{
		{Name: "PLND_ENABLED", Want: 1, Accepts: oneOf(1), Required: true, Reboot: true,
			Why: "Land comes down on a target"},
		{Name: "PLND_TYPE", Want: companion, Accepts: oneOf(companion), Required: true, Reboot: true,
			Why: "the target comes from weber"},
		{Name: "PLND_EST_TYPE", Want: kalman, Accepts: oneOf(kalman),
			Why: "the target's velocity is estimated"},
		{Name: "PLND_OPTIONS", Want: movingTarget, Accepts: hasBits(movingTarget),
			Why: "Land follows a group that moves"},
		{Name: "PLND_LAG", Want: 0.02, Accepts: between(0, 0.05), Reboot: true,
			Why: "the camera's delay, which weber has taken out, is not allowed for twice"},
	}
	for _, name := range []string{"PLND_YAW_ALIGN", "PLND_CAM_POS_X", "PLND_CAM_POS_Y", "PLND_CAM_POS_Z"} {
		needs = append(needs, Need{Name: name, Want: 0, Accepts: oneOf(0), Required: true,
			Why: "the camera's mount, which weber has taken out, is not allowed for twice"})
	}
	return needs
}
