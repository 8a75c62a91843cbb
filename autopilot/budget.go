package autopilot

import "github.com/weber/weber/internal/base/geom"

// Budget is how a link's bytes are shared out. Every rate lies between the least that guidance
// needs and the most that helps it, and all are lowered together until they fit the link.
type Budget struct {
	// Capacity is what the link carries each way, in bytes a second, or zero where no limit is known.
	Capacity float64
	// Congested is true once slow round trips have shown a queue on the link. Capacity is then that of 57600 baud.
	Congested bool
	// Short is true if not even the least rates fit. They are then lowered further.
	Short bool
	// Setpoints and Odometry are how many of each the caller should send a second, at most.
	Setpoints, Odometry float64
	// Attitude is how many samples a second are asked for.
	Attitude float64
	// Uplink and Downlink are the bytes a second that all the rates come to, to the autopilot and from it.
	Uplink, Downlink float64
	// timestamps is true if there is room for PX4 to measure this computer's clock. Otherwise
	// it dates odometry by its arrival, less EKF2_EV_DELAY.
	timestamps bool
}

// Budget returns the present rates. The Session keeps its own messages within them, but sends
// every setpoint and odometry that it is given.
func (s *Session) Budget() Budget { return s.plan().Budget }

const (
	// lineShare of a line is planned for, so that a frame seldom waits for more than one other.
	lineShare = 0.55
	// px4Share is PX4's own limit on its streams, a twentieth of the baud rate, beyond which it slows them all.
	px4Share = 0.5
	// congestedCapacity is that of the slowest port in common use, in bytes a second.
	congestedCapacity = defaultBaud / bitsPerByte
	// hurriedSyncHz of TIMESYNC give PX4 the 500 round trips that it wants in ten seconds.
	hurriedSyncHz = 50
)

// The lengths of unsigned frames.
const (
	heartbeatBytes, timesyncBytes, commandBytes, setpointBytes, odometryBytes = 21, 30, 44, 65, 245
	targetBytes                                                               = 72
	signatureBytes                                                            = 13
)

// flow is a kind of frame, with the least and the most of it that are wanted a second.
type flow struct{ bytes, least, most float64 }

// The flows to the autopilot.
var (
	heartbeatFlow = flow{heartbeatBytes, 1, 1}
	syncFlow      = flow{timesyncBytes, 4, 10}
	// PX4 leaves OFFBOARD after 0.5 s without a setpoint, and runs its position loop at 50 Hz.
	setpointFlow = flow{setpointBytes, 15, 50}
	// PX4 stops using odometry whose samples are 0.2 s apart, and ArduPilot will not arm at 0.3 s.
	odometryFlow = flow{odometryBytes, 10, 30}
	// ArduPilot needs a landing target every 0.5 s while its filter starts.
	targetFlow = flow{targetBytes, 5, 30}
	pollFlow   = flow{commandBytes, 5, 25}
	// choreFlow is texts and values for the ground station, and requests for streams and parameters.
	choreFlow = flow{commandBytes, 10, 15}
	// unaskedFlow comes from the autopilot: its slow default streams, its texts and its acknowledgements.
	unaskedFlow = flow{commandBytes, 8, 8}
)

// demand is all that a plan depends on.
type demand struct {
	firmware                                   Firmware
	capacity                                   float64
	congested, signed, aiding, landing, gimbal bool
	// polled is true for a PX4 that has never sent CURRENT_MODE.
	polled bool
}

// plan is a Budget with the rates that only the Session needs, in hertz.
type plan struct {
	Budget
	made                         bool
	demand                       demand
	sync, polls, targets, gimbal float64
	streams                      [len(wanted)]float64
}

func (s *Session) plan() *plan {
	d := demand{
		firmware: s.firmware, capacity: s.options.Endpoint.capacity(), congested: s.line.congested,
		signed: s.encoder.Signer != nil, aiding: s.options.Aiding || s.aiding.started.ever,
		landing: s.landing.started, gimbal: s.usesGimbal, polled: s.firmware == PX4 && !s.mode.reported.ever,
	}
	if !s.planned.made || s.planned.demand != d {
		s.planned = newPlan(d)
	}
	return &s.planned
}

func newPlan(d demand) plan {
	p := plan{made: true, demand: d, Budget: Budget{Capacity: d.capacity, Congested: d.congested}}
	if d.congested {
		p.Capacity = congestedCapacity
	}
	up := []flow{heartbeatFlow, syncFlow, setpointFlow, choreFlow}
	if d.aiding {
		up = append(up, odometryFlow)
	}
	if d.landing {
		up = append(up, targetFlow)
	}
	if d.gimbal {
		up = append(up, gimbalAimFlow)
	}
	if d.polled {
		up = append(up, pollFlow)
	}
	uplink := share(up, d.signed, lineShare*p.Capacity)
	p.Setpoints, p.Odometry = uplink.rate(setpointFlow), uplink.rate(odometryFlow)
	p.sync, p.polls, p.targets = uplink.rate(syncFlow), uplink.rate(pollFlow), uplink.rate(targetFlow)
	p.timestamps = p.Capacity == 0 || uplink.bytes+hurriedSyncHz*(timesyncBytes+signatureBytes) < lineShare*p.Capacity

	down, room := []flow{unaskedFlow}, px4Share*p.Capacity
	if d.firmware != PX4 {
		// Replies are outside PX4's limit.
		down, room = append(down, syncFlow), lineShare*p.Capacity
	}
	for _, w := range wanted {
		if w.suits(d.firmware) {
			down = append(down, w.flow)
		}
	}
	if d.gimbal {
		down = append(down, gimbalFlow, gimbalStatusFlow)
	}
	downlink := share(down, d.signed, room)
	p.gimbal = downlink.rate(gimbalFlow)
	for i, w := range wanted {
		p.streams[i] = downlink.rate(w.flow)
	}
	p.Attitude, p.Uplink, p.Downlink = p.streams[attitudeStream], uplink.bytes, downlink.bytes
	p.Short = uplink.scale < 1 || downlink.scale < 1
	return p
}

// sharing gives each flow scale·(least + fraction·(most − least)) frames a second, which come to bytes.
type sharing struct{ fraction, scale, bytes float64 }

// share fits flows into room bytes a second. Zero room is no limit.
func share(flows []flow, signed bool, room float64) sharing {
	var least, most float64
	for _, f := range flows {
		if signed {
			f.bytes += signatureBytes
		}
		least, most = least+f.bytes*f.least, most+f.bytes*f.most
	}
	if room == 0 || room >= most {
		return sharing{fraction: 1, scale: 1, bytes: most}
	}
	return sharing{fraction: geom.Clamp((room-least)/(most-least), 0, 1), scale: min(room/least, 1), bytes: room}
}

func (s sharing) rate(f flow) float64 { return s.scale * (f.least + s.fraction*(f.most-f.least)) }
