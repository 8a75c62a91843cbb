package flightmode

import "fmt"

// px4Modes lists each mode with the main and sub-mode that MAVLink's custom_mode carries,
// and the nav_state that PX4's own log does.
var px4Modes = []struct {
	name      string
	main, sub uint32
	navState  int
}{
	{"MANUAL", 1, 0, 0},
	{"ALTCTL", 2, 0, 1},
	{"POSCTL", 3, 0, 2},
	{"ORBIT", 3, 1, 21},
	{"POSITION_SLOW", 3, 2, 6},
	{"READY", 4, 1, -1},
	{"TAKEOFF", 4, 2, 17},
	{"HOLD", 4, 3, 4},
	{"MISSION", 4, 4, 3},
	{"RTL", 4, 5, 5},
	{"LAND", 4, 6, 18},
	{"DESCEND", 4, 6, 12}, // MAVLink cannot tell it from LAND.
	{"FOLLOW_TARGET", 4, 8, 19},
	{"PRECLAND", 4, 9, 20},
	{"ACRO", 5, 0, 10},
	{"OFFBOARD", 6, 0, 14},
	{"STABILIZED", 7, 0, 15},
	{"TERMINATION", 10, 0, 13},
	{"ALTITUDE_CRUISE", 11, 0, 8},
}

var copterModes = map[uint32]string{
	0: "STABILIZE", 1: "ACRO", 2: "ALT_HOLD", 3: "AUTO", 4: "GUIDED", 5: "LOITER", 6: "RTL", 7: "CIRCLE", 9: "LAND",
	11: "DRIFT", 13: "SPORT", 14: "FLIP", 15: "AUTOTUNE", 16: "POSHOLD", 17: "BRAKE", 18: "THROW", 19: "AVOID_ADSB",
	20: "GUIDED_NOGPS", 21: "SMART_RTL", 22: "FLOWHOLD", 23: "FOLLOW", 24: "ZIGZAG", 25: "SYSTEMID", 26: "AUTOROTATE",
	27: "AUTO_RTL", 28: "TURTLE",
}

// PX4 names a custom_mode, which has the main mode in its third byte and the sub-mode in its fourth.
func PX4(custom uint32) string {
	main, sub := custom>>16&0xFF, custom>>24
	for _, m := range px4Modes {
		if m.main == main && m.sub == sub {
			return m.name
		}
	}
	return fmt.Sprintf("MODE_%d.%d", main, sub)
}

// PX4NavState names the nav_state of a ULog's vehicle_status.
func PX4NavState(state uint8) string {
	for _, m := range px4Modes {
		if m.navState == int(state) {
			return m.name
		}
	}
	return Numbered(uint32(state))
}

// Copter names one of ArduCopter's modes.
func Copter(custom uint32) string {
	if name, ok := copterModes[custom]; ok {
		return name
	}
	return Numbered(custom)
}

// Numbered names a mode that is known only by its number.
func Numbered(mode uint32) string { return fmt.Sprintf("MODE_%d", mode) }
