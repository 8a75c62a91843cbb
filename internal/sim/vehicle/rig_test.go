package vehicle

import (
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/wire"
)

// Setpoint masks with a yaw rate.
const (
	velocityMask = 0x5C7
	accelMask    = 0x43F
)

var bothFirmwares = []autopilot.Firmware{autopilot.PX4, autopilot.ArduPilot}

// rig is a vehicle with a bare MAVLink client, which shares nothing with weber's own.
type rig struct {
	*Vehicle
	t       *testing.T
	encoder wire.Encoder
	heard   []wire.Frame
}

// newRig starts a vehicle that hovers at 20 m, unless the config says where.
func newRig(t *testing.T, config Config) *rig {
	t.Helper()
	if config.PositionNED == (r3.Vec{}) {
		config.PositionNED.Z = -20
	}
	config.Uptime = time.Minute
	r := &rig{t: t, encoder: wire.Encoder{System: 1, Component: 191}}
	var err error
	if r.Vehicle, err = New(config, r); err != nil {
		t.Fatal(err)
	}
	return r
}

func (r *rig) Write(bytes []byte) (int, error) {
	frame, err := wire.Parse(append([]byte(nil), bytes...))
	r.heard = append(r.heard, frame)
	return len(bytes), err
}

func (r *rig) send(m message.Message) { r.Receive(r.encoder.Append(nil, m)) }

// run flies for some seconds, calling each of the actions at 50 Hz.
func (r *rig) run(seconds float64, actions ...func()) {
	r.t.Helper()
	for i := range int(seconds / Tick.Seconds()) {
		if i%5 == 0 {
			for _, action := range actions {
				action()
			}
		}
		if err := r.Step(); err != nil {
			r.t.Fatal(err)
		}
	}
}

// command returns an action that sends v as both the velocity and the acceleration, for the mask to choose from.
func (r *rig) command(mask common.POSITION_TARGET_TYPEMASK, v r3.Vec) func() {
	x, y, z := float32(v.X), float32(v.Y), float32(v.Z)
	return func() {
		r.send(&common.MessageSetPositionTargetLocalNed{
			TargetSystem: 1, CoordinateFrame: common.MAV_FRAME_LOCAL_NED, TypeMask: mask,
			Vx: x, Vy: y, Vz: z, Afx: x, Afy: y, Afz: z,
		})
	}
}

func (r *rig) engage(actions ...func()) {
	r.t.Helper()
	r.run(1, append(actions, r.command(velocityMask, r3.Vec{}))...)
	if !r.Switch(Guided) {
		r.t.Fatal("the guided mode was refused")
	}
}

func (r *rig) wantMode(want Mode) {
	r.t.Helper()
	if got := r.Truth().Mode; got != want {
		r.t.Fatalf("at %v the mode is %s, want %s", r.boot, got, want)
	}
}

// all returns the messages of one type that the vehicle has sent.
func all[M message.Message](r *rig) []M {
	var found []M
	var kind M
	for _, frame := range r.heard {
		if frame.ID == kind.GetID() {
			found = append(found, frame.Message().(M))
		}
	}
	return found
}

func within(t *testing.T, what string, got, low, high float64) {
	t.Helper()
	if !(low <= got && got <= high) {
		t.Errorf("%s is %.3f, want %g to %g", what, got, low, high)
	}
}
