package wire

import (
	"bytes"
	"encoding/hex"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"pgregory.net/rapid"
)

// One heartbeat as pymavlink writes it: in MAVLink 1, in MAVLink 2, and signed with the key 0, 1, … 31.
var (
	heartbeat = common.MessageHeartbeat{Type: 2, Autopilot: 12, BaseMode: 0x9D, CustomMode: 6 << 16, SystemStatus: 4, MavlinkVersion: 3}
	asV1      = unhex("fe090001010000000600020c9d0403dd06")
	asV2      = unhex("fd09000000010100000000000600020c9d040347c5")
	asSigned  = unhex("fd09010000010100000000000600020c9d0403a03d0041420f000000674b5a7175b0")
)

func unhex(text string) []byte {
	b, _ := hex.DecodeString(text)
	return b
}

func signer(since time.Duration) *Signer {
	var key [32]byte
	for i := range key {
		key[i] = byte(i)
	}
	return NewSigner(key, stampEpoch.Add(since))
}

func split(pieces ...[]byte) (frames [][]byte, skipped int) {
	var s Splitter
	for _, piece := range pieces {
		s.Split(piece, func(f Frame) {
			f.Message()
			frames = append(frames, bytes.Clone(f.Bytes))
		})
	}
	return frames, s.Skipped
}

func TestAgreesWithPymavlink(t *testing.T) {
	for _, b := range [][]byte{asV1, asV2, asSigned} {
		f, err := Parse(b)
		m, ok := f.Message().(*common.MessageHeartbeat)
		if err != nil || !ok || *m != heartbeat || len(f.Bytes) != len(b) {
			t.Errorf("%x: read %+v, %v", b, f.Message(), err)
		}
	}
	plain, signed := Encoder{System: 1, Component: 1}, Encoder{System: 1, Component: 1, Signer: signer(10 * time.Second)}
	got, want := signed.Append(plain.Append(nil, &heartbeat), &heartbeat), slices.Concat(asV2, asSigned)
	if !bytes.Equal(got, want) {
		t.Errorf("wrote %x, want %x", got, want)
	}
}

func TestEveryFrameIsReadHoweverTheStreamIsCut(t *testing.T) {
	var e Encoder
	var want [][]byte
	for i := range 30 {
		// Trailing zeros make payloads of differing lengths.
		want = append(want, e.Append(nil, &common.MessageAttitudeQuaternion{TimeBootMs: 0xFDFE, Q1: 1, Yawspeed: float32(i % 2)}))
	}
	stream := bytes.Join(want, nil)
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.IntRange(1, len(stream)).Draw(t, "size")
		got, skipped := split(slices.Collect(slices.Chunk(bytes.Clone(stream), size))...)
		if !slices.EqualFunc(got, want, bytes.Equal) || skipped != 0 {
			t.Fatalf("%d frames, %d bytes skipped", len(got), skipped)
		}
	})
}

func TestDamageCostsOnlyTheDamagedFrame(t *testing.T) {
	for i := range asV2 {
		flipped := bytes.Clone(asV2)
		flipped[i] ^= 0x55
		for _, damaged := range [][]byte{flipped, asV2[:i]} {
			frames, _ := split(slices.Concat(damaged, asV1, asSigned), make([]byte, MaxFrame))
			if !slices.EqualFunc(frames, [][]byte{asV1, asSigned}, bytes.Equal) {
				t.Errorf("after %x: read %x", damaged, frames)
			}
		}
	}
}

func TestNoiseVerifiesNothing(t *testing.T) {
	noise := make([]byte, 1<<17)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	var s Splitter
	s.Split(noise, func(f Frame) {
		if f.Verified {
			t.Errorf("verified %x", f.Bytes)
		}
	})
	if s.Skipped < len(noise)-2*MaxFrame {
		t.Errorf("skipped only %d bytes", s.Skipped)
	}
}

func TestAnUnknownMessageIsPassedOnUnverified(t *testing.T) {
	// No dialect has this id. The checksum ends on the byte 0x2A.
	f, err := Parse(unhex("fd01000000010147ee00072216"))
	if err != nil || f.Verified || f.ID != 60999 || f.Message() != nil {
		t.Errorf("%+v, %v", f, err)
	}
}

func TestVerify(t *testing.T) {
	forged := bytes.Clone(asSigned)
	forged[len(forged)-7] ^= 1
	v := signer(0)
	for _, c := range []struct {
		verifier *Signer
		frame    []byte
		want     error
	}{
		{v, asV2, ErrUnsigned},
		{v, forged, ErrWrongKey},
		{v, asSigned, nil},
		{v, asSigned, ErrReplayed},
		{NewSigner([32]byte{}, stampEpoch), asSigned, ErrWrongKey},
		{signer(69 * time.Second), asSigned, nil},
		{signer(71 * time.Second), asSigned, ErrReplayed},
	} {
		f, _ := Parse(c.frame)
		if err := c.verifier.Verify(f); !errors.Is(err, c.want) {
			t.Errorf("%x: %v, want %v", c.frame, err, c.want)
		}
	}
}

func FuzzSplit(f *testing.F) {
	f.Add(slices.Concat(asV1, asV2[:7], asSigned, asV2), uint16(30))
	f.Fuzz(func(t *testing.T, data []byte, at uint16) {
		cut := min(int(at), len(data))
		whole, skipped := split(data)
		if parts, _ := split(data[:cut], data[cut:]); !slices.EqualFunc(whole, parts, bytes.Equal) {
			t.Errorf("read %x whole, but %x in parts", whole, parts)
		}
		if held := len(data) - skipped - len(bytes.Join(whole, nil)); held < 0 || held >= MaxFrame {
			t.Errorf("%d bytes are unaccounted for", held)
		}
	})
}
