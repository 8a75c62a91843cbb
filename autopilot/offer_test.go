package autopilot

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/internal/base/wire"
)

var offered = []Setting{{"WB_HEIGHT", 7}, {"WB_LAW", 3}, {"WB_WEIGHT_123456", 0.5}}

// answers offers the settings for a second, and returns those that were sent.
func (b *bench) answers() (sent []Setting) {
	b.sent = nil
	b.run(time.Second, func() { b.must(b.OfferSettings(b.at, offered)) })
	for _, m := range b.sent {
		if m, ok := m.(*common.MessageParamValue); ok {
			sent = append(sent, Setting{m.ParamId, m.ParamValue})
			if m.ParamCount != 3 || offered[m.ParamIndex].Name != m.ParamId {
				b.t.Errorf("%+v is numbered wrongly", m)
			}
		}
	}
	return sent
}

func TestOfferAnswersOnlyWhatIsAskedOfIt(t *testing.T) {
	b := flying(t, ArduPilot)
	want := func(what string, settings ...Setting) {
		t.Helper()
		if got := b.answers(); !slices.Equal(got, settings) {
			t.Errorf("%s: sent %v, want %v", what, got, settings)
		}
	}
	want("unasked")
	list := &common.MessageParamRequestList{TargetSystem: 1}
	b.sayAs(255, 190, list, list)
	want("the list, twice", offered...)
	b.sayAs(255, 190, list,
		&common.MessageParamRequestRead{TargetComponent: 191, ParamId: "WB_WEIGHT_123456", ParamIndex: -1})
	want("a name during the list", offered[2], offered[0], offered[1])
	b.sayAs(255, 190, &common.MessageParamRequestRead{TargetSystem: 1, TargetComponent: 191, ParamIndex: 1})
	want("an index", offered[1])
	b.sayAs(255, 190,
		&common.MessageParamRequestRead{ParamIndex: 3}, &common.MessageParamRequestRead{ParamId: "WB", ParamIndex: -1},
		&common.MessageParamRequestList{TargetSystem: 2},
		&common.MessageParamRequestList{TargetSystem: 1, TargetComponent: 1},
		&common.MessageParamSet{TargetSystem: 2, TargetComponent: 191, ParamId: "WB_LAW"},
		&common.MessageParamSet{TargetSystem: 1, TargetComponent: 191, ParamId: "WB_SPEED"})
	want("others' and unknown ones")
	if changes := b.SettingChanges(); changes != nil {
		t.Errorf("took %v", changes)
	}

	b.sayAs(255, 190, &common.MessageParamSet{ParamId: "WB_HEIGHT", ParamValue: 8},
		&common.MessageParamSet{ParamId: "WB_HEIGHT", ParamValue: 9})
	if changes := b.SettingChanges(); !slices.Equal(changes, []Setting{{"WB_HEIGHT", 9}}) {
		t.Errorf("took %v, not the latest height", changes)
	}
	want("a change that was not made", offered[0])
}

func TestOfferTakesOnlySignedChanges(t *testing.T) {
	key := bytes.Repeat([]byte{7}, keySize)
	b := newBench(t, Options{SigningKey: key})
	b.peer.Signer = wire.NewSigner([keySize]byte(key), time.Time{})
	b.say(heartbeatOf(ArduPilot, apLoiter))
	b.answers()
	set := &common.MessageParamSet{TargetSystem: 1, TargetComponent: 191, ParamId: "WB_HEIGHT", ParamValue: 9}
	signed := func(key []byte) []byte {
		station := wire.Encoder{System: 255, Component: 190, Signer: wire.NewSigner([keySize]byte(key), time.Time{})}
		return station.Append(nil, set)
	}
	b.sayAs(255, 190, set)
	b.Receive(b.at, signed(make([]byte, keySize)))
	if changes := b.SettingChanges(); changes != nil {
		t.Errorf("took %v without the key", changes)
	}
	for _, want := range []int{1, 0} {
		if b.Receive(b.at, signed(key)); len(b.SettingChanges()) != want {
			t.Errorf("a signed change is to be taken once, and not when it is replayed")
		}
	}
}
