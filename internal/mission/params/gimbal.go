package params

import "github.com/weber/weber/autopilot"

// ForGimbal lists what a firmware needs to report a gimbal's attitude, and to point it. Both also drive gimbals by
// servo pulses alone; they then report the angles that they ask for as if measured, some of them from the body.
func ForGimbal(firmware autopilot.Firmware, point bool) []Need {
	if firmware == autopilot.PX4 {
		const auto, protocolV2, outputV2 = 0, 4, 2
		return []Need{
			{Name: "MNT_MODE_IN", Want: protocolV2, Accepts: oneOf(auto, protocolV2), Required: point, Reboot: true,
				Why: "the gimbal manager runs; 0 lets the pilot's sticks turn the gimbal too"},
			{Name: "MNT_MODE_OUT", Want: outputV2, Accepts: oneOf(outputV2), Required: point, Reboot: true,
				Why: "the gimbal is a MAVLink one, which measures its attitude"},
		}
	}
	const none, servo, mavlink, brushlessPWM, caddx = 0, 1, 6, 7, 13
	unmeasured := oneOf(none, servo, brushlessPWM, caddx)
	return []Need{{
		Name: "MNT1_TYPE", Want: mavlink, Accepts: func(v float64) bool { return !unmeasured(v) },
		Required: point, Reboot: true,
		Why: "the gimbal's measured attitude is reported; 6 is a MAVLink gimbal, and other makes have their own",
	}}
}
