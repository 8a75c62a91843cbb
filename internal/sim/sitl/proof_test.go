package sitl

import (
	"context"
	"errors"
	"io"
	"strings"
	"sync"
	"testing"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/internal/base/wire"
	"github.com/weber/weber/internal/mission/scenario"
)

// impostor is a link to an autopilot on the ground. Its clock moves only when the harness asks for it, and so never outruns it.
type impostor struct {
	kind       common.MAV_AUTOPILOT
	truth      bool
	parameters map[string]float32
	// other, unless zero, is the system id of a second autopilot on the link.
	other uint8

	mu      sync.Mutex
	encoder wire.Encoder
	bootMS  uint32
	out     chan []byte
	closed  chan struct{}
	// commanded holds all that was more than a request for information.
	commanded []any
}

func (a *impostor) Write(p []byte) (int, error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	var reply []byte
	f, _ := wire.Parse(p)
	switch m := f.Message().(type) {
	case *common.MessageHeartbeat, *common.MessageTimesync:
	case *common.MessageParamRequestRead:
		if value, ok := a.parameters[m.ParamId]; ok {
			reply = a.encoder.Append(reply, &common.MessageParamValue{ParamId: m.ParamId, ParamValue: value, ParamType: common.MAV_PARAM_TYPE_REAL32})
		}
	case *common.MessageCommandLong:
		if m.Command != common.MAV_CMD_SET_MESSAGE_INTERVAL && m.Command != common.MAV_CMD_REQUEST_MESSAGE {
			a.commanded = append(a.commanded, m)
		}
	default:
		a.commanded = append(a.commanded, m)
	}
	if _, timesync := f.Message().(*common.MessageTimesync); timesync || a.bootMS == 0 || reply != nil {
		a.out <- a.appendTelemetry(reply)
	}
	return len(p), nil
}

func (a *impostor) appendTelemetry(b []byte) []byte {
	a.bootMS += 100
	b = a.encoder.Append(b, &common.MessageHeartbeat{Type: common.MAV_TYPE_QUADROTOR, Autopilot: a.kind})
	if a.other != 0 {
		other := wire.Encoder{System: a.other, Component: 1}
		b = other.Append(b, &common.MessageHeartbeat{Type: common.MAV_TYPE_QUADROTOR, Autopilot: a.kind})
		b = other.Append(b, &common.MessageAttitude{TimeBootMs: a.bootMS + 60_000})
	}
	if a.truth {
		b = a.encoder.Append(b, &common.MessageSimState{Q1: 1})
	}
	return a.encoder.Append(b, &common.MessageAttitude{TimeBootMs: a.bootMS})
}

func (a *impostor) Read(p []byte) (int, error) {
	select {
	case b := <-a.out:
		return copy(p, b), nil
	case <-a.closed:
		return 0, io.EOF
	}
}

func (a *impostor) Close() error {
	close(a.closed)
	return nil
}

func (a *impostor) connect() *impostor {
	a.encoder, a.out, a.closed = wire.Encoder{System: 1, Component: 1}, make(chan []byte, 1024), make(chan struct{})
	return a
}

const px4, arduPilot = common.MAV_AUTOPILOT_PX4, common.MAV_AUTOPILOT_ARDUPILOTMEGA

func TestWhatMayBeARealVehicleIsNeverCommanded(t *testing.T) {
	for want, a := range map[string]*impostor{
		"no true pose":             {kind: arduPilot, parameters: map[string]float32{"SIM_SPEEDUP": 1}},
		"no parameter SIM_SPEEDUP": {kind: arduPilot, truth: true},
		"no parameter SYS_HITL":    {kind: px4, truth: true, parameters: map[string]float32{"SIM_BAT_DRAIN": 60}},
		"SIM_OH_MASK is 15":        {kind: arduPilot, truth: true, parameters: map[string]float32{"SIM_SPEEDUP": 1, "SIM_OH_MASK": 15}},
		"SYS_HITL is 2":            {kind: px4, truth: true, parameters: map[string]float32{"SIM_BAT_DRAIN": 60, "SYS_HITL": 2}},
	} {
		_, err := Run(t.Context(), a.connect(), scenario.Scenario{}, Options{})
		if !errors.Is(err, ErrNotSimulator) || !strings.Contains(err.Error(), want) || len(a.commanded) > 0 {
			t.Errorf("error %v, want %q; commanded %v", err, want, a.commanded)
		}
	}
}

func TestASimulatorThatSharesItsLinkIsNeverCommanded(t *testing.T) {
	for _, system := range []uint8{1, 2} {
		a := &impostor{kind: px4, truth: true, parameters: map[string]float32{"SIM_BAT_DRAIN": 60, "SYS_HITL": 0}, other: system}
		_, err := Run(t.Context(), a.connect(), scenario.Scenario{}, Options{})
		if !errors.Is(err, errCrowded) || len(a.commanded) > 0 {
			t.Errorf("beside system %d: error %v; commanded %v", system, err, a.commanded)
		}
	}
}

func TestASimulatorIsAccepted(t *testing.T) {
	a := &impostor{kind: px4, truth: true, parameters: map[string]float32{"SIM_BAT_DRAIN": 60, "SYS_HITL": 0}}
	s, err := attach(a.connect())
	if err != nil {
		t.Fatal(err)
	}
	defer s.close()
	if err := s.prove(context.Background()); err != nil {
		t.Error(err)
	}
}
