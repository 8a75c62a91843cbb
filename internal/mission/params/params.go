package params

import (
	"slices"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/mission"
)

// Need is one parameter and what it should be.
type Need struct {
	Name string
	// Want is the value to set where the present one is not accepted.
	Want    float64
	Accepts func(value float64) bool
	// Why completes the sentence "Set it to Want so that …".
	Why string
	// Required is false for advice, without which the mission still flies.
	Required bool
	// Reboot is true if the autopilot reads the parameter only as it starts.
	Reboot bool
	// Indoors is true if the parameter matters only when there is no GPS from boot.
	Indoors bool
}

// Timing is what has been measured of the odometry's way to the autopilot.
type Timing struct {
	// Age runs from a frame's exposure to its odometry's arrival.
	Age time.Duration
}

// For lists what the mission needs of the firmware, with a fast link and frames that are stamped as they arrive.
func For(firmware autopilot.Firmware, m mission.Mission) []Need {
	const detection = 10 * time.Millisecond
	var delay time.Duration
	for _, c := range m.Cameras() {
		delay = max(delay, c.Delay)
	}
	return ForTiming(firmware, m, Timing{Age: delay + detection})
}

// ForTiming lists what the mission needs of the firmware.
func ForTiming(firmware autopilot.Firmware, m mission.Mission, timing Timing) []Need {
	var needs []Need
	switch firmware {
	case autopilot.PX4:
		needs = px4(m)
		if m.VisionAiding {
			needs = append(needs, px4Aiding()...)
		}
	case autopilot.ArduPilot:
		needs = arduPilot(m)
		if m.VisionAiding {
			needs = append(needs, arduPilotAiding(timing)...)
		}
	default:
		return nil
	}
	if gimbal, _ := m.Gimbal(); gimbal.Present {
		needs = append(needs, ForGimbal(firmware, gimbal.Point)...)
	}
	if m.LandingTarget {
		needs = append(needs, landing(firmware)...)
	}
	return needs
}

// delay is a parameter that holds the odometry's age, in milliseconds up to most.
// Both estimators size their history by it as they start.
func delay(name string, timing Timing, most float64, why string) Need {
	const tolerance = 20
	want := min(float64(timing.Age.Round(5*time.Millisecond).Milliseconds()), most)
	return Need{Name: name, Want: want, Accepts: between(want-tolerance, want+tolerance), Why: why, Reboot: true}
}

func px4(m mission.Mission) []Need {
	const position, altitude, home, land, hold = 0, 1, 3, 4, 5
	onLoss := Need{Name: "COM_OBL_RC_ACT", Want: hold, Accepts: oneOf(position, home, land, hold),
		Why: "the vehicle holds its position if weber dies"}
	if m.VisionAiding {
		onLoss.Want, onLoss.Accepts = position, oneOf(position, altitude, land)
		onLoss.Why = "the pilot gets the vehicle if weber dies, and its position with it"
	}
	return []Need{
		{Name: "COM_OF_LOSS_T", Want: 0.5, Accepts: between(0.2, 1),
			Why: "the last setpoint is dropped soon if weber dies"},
		onLoss,
		{Name: "COM_RC_OVERRIDE", Want: 3, Accepts: hasBits(2),
			Why: "moving a stick takes the vehicle back from weber"},
	}
}

func px4Aiding() []Need {
	return []Need{
		{Name: "EKF2_EV_CTRL", Want: 5, Accepts: oneOf(1, 4, 5), Required: true,
			Why: "the estimator takes position and velocity from weber, but not height or heading"},
		{Name: "EKF2_EV_DELAY", Want: 0, Accepts: between(0, 50), Reboot: true,
			Why: "the odometry, which weber predicts to the moment of sending, is not taken for older than it is"},
	}
}

func arduPilot(m mission.Mission) []Need {
	return []Need{
		{Name: "GUID_TIMEOUT", Want: 0.5, Accepts: between(0.2, 1), Required: m.MayAccelerate(),
			Why: "the last setpoint is dropped soon if weber dies"},
	}
}

func arduPilotAiding(timing Timing) []Need {
	const none, barometer, compass, external = 0, 1, 1, 6
	return []Need{
		{Name: "VISO_TYPE", Want: 1, Accepts: oneOf(1), Required: true, Reboot: true,
			Why: "the autopilot listens to weber's odometry"},
		delay("VISO_DELAY_MS", timing, 250, "the estimator allows for the odometry's age"),
		{Name: "VISO_VEL_M_NSE", Want: 0.4, Accepts: between(0.3, 1),
			Why: "weber's velocity, whose own covariance ArduPilot ignores, is not trusted too far"},
		{Name: "VISO_QUAL_MIN", Want: 0, Accepts: oneOf(0),
			Why: "odometry is used unless weber marks it as failed"},
		// EKF3 makes its buffers for odometry as it starts, and only if some source is external by then.
		{Name: "EK3_SRC2_POSXY", Want: external, Accepts: oneOf(external), Required: true, Reboot: true,
			Why: "the second source set, which weber selects when GPS fails, takes weber's position"},
		{Name: "EK3_SRC2_VELXY", Want: external, Accepts: oneOf(external), Required: true, Reboot: true,
			Why: "it takes weber's velocity"},
		{Name: "EK3_SRC2_POSZ", Want: barometer, Accepts: oneOf(barometer, 2), Required: true,
			Why: "it keeps its height from the barometer"},
		{Name: "EK3_SRC2_VELZ", Want: none, Accepts: oneOf(none, external),
			Why: "it expects no climb rate from GPS"},
		{Name: "EK3_SRC2_YAW", Want: compass, Accepts: oneOf(compass), Required: true,
			Why: "it keeps its heading from the compass"},
		{Name: "EK3_MAG_EF_LIM", Want: 0, Accepts: oneOf(0), Indoors: true,
			Why: "weber may make up an origin when there is no GPS from boot"},
		{Name: "EK3_SRC_OPTIONS", Want: 0, Accepts: lacksBits(1),
			Why: "weber's velocity is not mixed with that of a working GPS"},
	}
}

func between(low, high float64) func(float64) bool {
	return func(v float64) bool { return v >= low && v <= high }
}

func oneOf(values ...float64) func(float64) bool {
	return func(v float64) bool { return slices.Contains(values, v) }
}

func hasBits(bits int) func(float64) bool {
	return func(v float64) bool { return int(v)&bits == bits }
}

func lacksBits(bits int) func(float64) bool {
	return func(v float64) bool { return int(v)&bits == 0 }
}
