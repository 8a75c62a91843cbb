package autopilot

import (
	"fmt"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

// The ids of the messages that a Session knows.
const (
	idHeartbeat          = 0
	idParamValue         = 22
	idGPSRawInt          = 24
	idAttitude           = 30
	idAttitudeQuaternion = 31
	idLocalPositionNED   = 32
	idGlobalPositionInt  = 33
	idGPSGlobalOrigin    = 49
	idCommandAck         = 77
	idSetpoint           = 84
	idTimesync           = 111
	idAutopilotVersion   = 148
	idEKFStatusReport    = 193
	idEstimatorStatus    = 230
	idExtendedSysState   = 245
	idStatusText         = 253
	idCurrentMode        = 436
)

func heeded(id uint32) bool {
	switch id {
	case idHeartbeat, idParamValue, idGPSRawInt, idAttitude, idAttitudeQuaternion, idLocalPositionNED,
		idGlobalPositionInt, idGPSGlobalOrigin, idCommandAck, idTimesync, idAutopilotVersion, idEKFStatusReport,
		idEstimatorStatus, idExtendedSysState, idStatusText, idCurrentMode:
		return true
	default:
		return false
	}
}

const (
	// rateWindow is the time over which rates are counted.
	rateWindow = time.Second
	// eagerAsks go unanswered before a stream is asked for only in every slowAsks-th window.
	eagerAsks = 3
	slowAsks  = 5
	// attitudeStream is an index into wanted.
	attitudeStream = 0
)

// wish is a stream to ask for. It is asked for again whenever it flows at under half its rate.
type wish struct {
	id uint32
	flow
	only Firmware
}

func (w wish) suits(firmware Firmware) bool { return w.only == "" || w.only == firmware }

// wanted has each frame's full length, which is what PX4 charges for it.
var wanted = [...]wish{
	{idAttitudeQuaternion, flow{60, 15, 50}, ""},
	{idLocalPositionNED, flow{40, 8, 30}, ""},
	{idGlobalPositionInt, flow{40, 3, 10}, ""},
	{idGPSRawInt, flow{64, 2, 5}, ""},
	{idExtendedSysState, flow{14, 2, 5}, ""},
	{idEstimatorStatus, flow{54, 2, 5}, PX4},
	// CURRENT_MODE is sent only when there is news, so its rate sets how soon, not how often.
	{idCurrentMode, flow{21, 10, 50}, PX4},
	{idEKFStatusReport, flow{38, 2, 5}, ArduPilot},
	// ArduPilot announces a change of mode once; the rate covers the loss of that frame.
	{idHeartbeat, flow{heartbeatBytes, 5, 10}, ArduPilot},
}

// streams watches the telemetry's rates, since an autopilot may accept a rate and not apply it,
// and a ground station may change it at any time.
type streams struct {
	window stamp
	// windowBoot is the window's start on the autopilot's clock.
	windowBoot time.Duration
	// counts and lean parallel wanted: messages in this window, and successive windows with too few.
	counts, lean [len(wanted)]int
	// asked is the rate last asked for, or zero while a request is owed.
	asked [len(wanted)]float64
	// boost multiplies the rates that are asked for, unless it is zero.
	boost float64
	// windowBytes is how many bytes had been received when the window began.
	windowBytes  int
	attitudes    int
	attitudeRate float64
	// flowed is true once attitude has come fast enough, and slow while a warning about it stands.
	flowed, slow bool
	versionAsks  int
	versionTimer timer
}

func (st *streams) count(id uint32) {
	for i := range wanted {
		if wanted[i].id == id {
			st.counts[i]++
		}
	}
}

func (s *Session) askStreams(now time.Duration) {
	st := &s.streams
	if !st.window.ever || s.windowLength(now) >= rateWindow {
		if st.window.ever {
			s.judgeStreams(now)
		}
		st.window, st.counts, st.attitudes = stampAt(now), [len(wanted)]int{}, 0
		st.windowBoot = s.sync.filter.clock.BootAt(now)
		st.windowBytes = s.line.traffic.ReceivedBytes
	}
	for i, hz := range s.plan().streams {
		hz *= max(st.boost, 1)
		if w := wanted[i]; w.suits(s.firmware) && st.asked[i] != hz && s.choreTurn() {
			st.asked[i], st.lean[i] = hz, max(st.lean[i], 1)
			s.command(now, common.MessageCommandLong{
				Command: common.MAV_CMD_SET_MESSAGE_INTERVAL, Param1: float32(w.id), Param2: float32(1e6 / hz),
			})
		}
	}
	if s.version == "" && st.versionAsks < 10 && st.versionTimer.ready(now) && s.choreTurn() {
		st.versionAsks++
		st.versionTimer.due(now, rateWindow)
		s.askMessage(now, idAutopilotVersion)
	}
}

// windowLength is on the autopilot's clock where that runs slow, as a simulator's may: its streams keep time by it.
func (s *Session) windowLength(now time.Duration) time.Duration {
	onHost, onBoard := now-s.streams.window.at, s.sync.filter.clock.BootAt(now)-s.streams.windowBoot
	// The clock may have started again within the window.
	if onBoard < -rateWindow || !s.sync.filter.clock.Synced {
		return onHost
	}
	return min(onHost, onBoard)
}

// judgeStreams ends a window, and owes a request for each stream that was lean in it.
func (s *Session) judgeStreams(now time.Duration) {
	st, p := &s.streams, s.plan()
	span := s.windowLength(now).Seconds()
	st.attitudeRate = float64(st.attitudes) / span
	// A silent link says nothing about the rates that the autopilot has been set to.
	if s.heard <= st.window.at {
		return
	}
	for i, w := range wanted {
		least := p.streams[i] / 2
		if w.id == idCurrentMode {
			least = 0.5
		}
		if float64(st.counts[i])/span >= least {
			st.lean[i] = 0
			continue
		}
		if st.lean[i]++; st.lean[i] <= eagerAsks || st.lean[i]%slowAsks == 0 || i == attitudeStream {
			st.asked[i] = 0
		}
	}
	received := float64(s.line.traffic.ReceivedBytes-st.windowBytes) / span
	s.makeRoom(float64(st.counts[attitudeStream])/span/p.Attitude, received)
	if now-s.heard < rateWindow/2 {
		s.reportAttitudeRate()
	}
}

func (s *Session) reportAttitudeRate() {
	st, hz := &s.streams, s.plan().Attitude
	switch fast := st.attitudeRate >= hz/2; {
	case fast && st.slow:
		s.notify(Notice{Source: "link", Text: fmt.Sprintf("attitude arrives at %.0f Hz again", st.attitudeRate)})
		st.flowed, st.slow = true, false
	case fast:
		st.flowed = true
	case !st.slow && (st.flowed || st.lean[attitudeStream] > eagerAsks+1):
		s.warn("attitude arrives at %.0f Hz; asking for %.0f Hz again (a ground station may have changed the rate, "+
			"or the link is too slow)", st.attitudeRate, hz)
		st.slow = true
	}
}

func (s *Session) askMessage(now time.Duration, id uint32) {
	s.command(now, common.MessageCommandLong{Command: common.MAV_CMD_REQUEST_MESSAGE, Param1: float32(id)})
}
