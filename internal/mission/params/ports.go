package params

import (
	"fmt"
	"slices"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/mission"
)

// Reader returns one of the autopilot's parameters, once it is known.
type Reader func(name string) (value float64, known bool)

// radioBaud is the highest rate at which a port is taken to lead to a telemetry radio.
const radioBaud = 115200

// fullTelemetry is what PX4 charges for weber's streams at their full rates, in bytes a second.
const fullTelemetry = 7000

// port is one of the autopilot's serial ports that speak MAVLink.
type port struct {
	name string
	baud int
	// rate names the parameter that limits its streams, if there is one.
	rate string
	// private is what stops it forwarding, and public what starts it.
	private, public Need
	forwards        bool
}

// ForPorts lists what the autopilot's serial ports need, as far as their parameters have been read. The autopilot
// does not say which port is weber's: it is taken to be the one at this baud rate, and TELEM2 among several.
func ForPorts(firmware autopilot.Firmware, m mission.Mission, baud int, read Reader) (needs []Need) {
	var ports []port
	switch {
	case firmware == autopilot.PX4:
		ports = px4Ports(read)
	case m.VisionAiding || m.Adjustable.Any():
		ports = arduPilotPorts(read)
	}
	ours := slices.DeleteFunc(slices.Clone(ports), func(p port) bool { return p.baud/1000 != baud/1000 })
	if len(ours) > 1 {
		ours = slices.DeleteFunc(ours, func(p port) bool { return p.name != "TELEM2" && p.name != "SERIAL2" })
	}
	if len(ours) == 1 && ours[0].rate != "" {
		enough := min(float64(baud)/20, fullTelemetry)
		needs = append(needs, Need{
			Name: ours[0].rate, Want: 0, Accepts: func(v float64) bool { return v == 0 || v >= enough },
			Why: "PX4 may fill half of " + ours[0].name + " with telemetry, if that is weber's port", Reboot: true,
		})
	}
	// PX4 passes a gimbal's reports only to a port that forwards, so it is then the radios that must not.
	gimbal, _ := m.Gimbal()
	forwarded := gimbal.Present && firmware == autopilot.PX4 && len(ours) == 1
	if forwarded {
		need := ours[0].public
		need.Why = "the gimbal's attitude is passed on to " + ours[0].name + ", if that is weber's port"
		needs = append(needs, need)
	}
	if !m.VisionAiding {
		if m.Adjustable.Any() && len(ours) == 1 && !forwarded {
			need := ours[0].public
			need.Why = "a ground station reaches weber's parameters on " + ours[0].name + ", if that is weber's port"
			needs = append(needs, need)
		}
		return needs
	}
	var cost string
	if m.Adjustable.Any() {
		cost = " (a ground station then needs a link of its own to weber's parameters)"
	}
	radios := slices.DeleteFunc(ports, func(p port) bool {
		return !p.forwards || p.baud > radioBaud || len(ours) == 1 && p.name == ours[0].name
	})
	// ODOMETRY has no target, so it is copied between any two ports that forward.
	if len(ours) == 1 && len(radios) > 0 && !forwarded {
		need := ours[0].private
		need.Why = fmt.Sprintf("the odometry, up to 7 kB/s, is not copied from %s, if that is weber's port, "+
			"to a radio on %s", ours[0].name, radios[0].name) + cost
		return append(needs, need)
	}
	for _, radio := range radios {
		radio.private.Why = "the odometry, up to 7 kB/s, is not copied to a radio on " + radio.name + cost
		needs = append(needs, radio.private)
	}
	return needs
}

func px4Ports(read Reader) (ports []port) {
	const telem1, telem4 = 101, 104
	for i := range 3 {
		name := func(suffix string) string { return fmt.Sprintf("MAV_%d_%s", i, suffix) }
		config, _ := read(name("CONFIG"))
		if config < telem1 || config > telem4 {
			continue
		}
		telem := int(config) - telem1 + 1
		baud, hasBaud := read(fmt.Sprintf("SER_TEL%d_BAUD", telem))
		forward, hasForward := read(name("FORWARD"))
		if hasBaud && hasForward {
			ports = append(ports, port{
				name: fmt.Sprint("TELEM", telem), baud: int(baud), rate: name("RATE"), forwards: forward != 0,
				private: Need{Name: name("FORWARD"), Want: 0, Accepts: oneOf(0), Reboot: true},
				public:  Need{Name: name("FORWARD"), Want: 1, Accepts: oneOf(1), Reboot: true},
			})
		}
	}
	return ports
}

func arduPilotPorts(read Reader) (ports []port) {
	// channel counts the MAVLink ports, of which the first is USB.
	channel := 1
	for i := 1; i <= 8; i++ {
		name := fmt.Sprint("SERIAL", i)
		if protocol, _ := read(name + "_PROTOCOL"); protocol != 1 && protocol != 2 {
			continue
		}
		channel++
		// From 4.7 the option belongs to the channel.
		option, bit := fmt.Sprintf("MAV%d_OPTIONS", channel), 1<<1
		if _, moved := read(option); !moved {
			option, bit = name+"_OPTIONS", 1<<10
		}
		baud, hasBaud := read(name + "_BAUD")
		options, hasOptions := read(option)
		if baud <= 2000 {
			baud *= 1000
		}
		if hasBaud && hasOptions {
			ports = append(ports, port{
				name: name, baud: int(baud), forwards: !hasBits(bit)(options),
				private: Need{Name: option, Want: float64(int(options) | bit), Accepts: hasBits(bit), Reboot: true},
				public:  Need{Name: option, Want: float64(int(options) &^ bit), Accepts: lacksBits(bit), Reboot: true},
			})
		}
	}
	return ports
}
