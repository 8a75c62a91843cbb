package wire

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/binary"
	"errors"
	"time"
)

const (
	// stampUnit is the unit of a signature's timestamp, which counts from stampEpoch.
	stampUnit = 10 * time.Microsecond
	// staleAfter is how far a new stream's first timestamp may lag ours.
	staleAfter = uint64(time.Minute / stampUnit)
	maxStreams = 256
	hashSize   = 6
)

var stampEpoch = time.Date(2015, 1, 1, 0, 0, 0, 0, time.UTC)

// The reasons for which Verify rejects a frame.
var (
	ErrUnsigned = errors.New("not signed")
	ErrWrongKey = errors.New("signed with another key")
	ErrReplayed = errors.New("signed with an old timestamp")
)

// Signer signs and verifies the frames of one end of a link, as MAVLink 2 prescribes.
type Signer struct {
	key [32]byte
	// stamp is the newest timestamp used or seen, and elapsed the last reading given to Advance.
	stamp   uint64
	elapsed time.Duration
	// streams holds the last timestamp of each link, system and component.
	streams map[[3]byte]uint64
}

// NewSigner starts the timestamps at the given date. A date that is too early, as on a computer
// with no clock battery, does no harm: the first verified frame brings the timestamps up to the peer's.
func NewSigner(key [32]byte, date time.Time) *Signer {
	return &Signer{key: key, stamp: uint64(max(date.Sub(stampEpoch), 0) / stampUnit), streams: map[[3]byte]uint64{}}
}

// Advance moves the timestamps on, given the monotonic time since NewSigner's date.
func (s *Signer) Advance(elapsed time.Duration) {
	if steps := (elapsed - s.elapsed) / stampUnit; steps > 0 {
		s.stamp += uint64(steps)
		s.elapsed += steps * stampUnit
	}
}

// sign appends the signature of the frame that begins at dst[start].
func (s *Signer) sign(dst []byte, start int) []byte {
	const linkID = 0
	s.stamp++
	var stamp [8]byte
	binary.LittleEndian.PutUint64(stamp[:], s.stamp)
	dst = append(append(dst, linkID), stamp[:6]...)
	return append(dst, s.hash(dst[start:])...)
}

func (s *Signer) hash(covered []byte) []byte {
	h := sha256.New()
	h.Write(s.key[:])
	h.Write(covered)
	return h.Sum(nil)[:hashSize]
}

// Verify accepts a frame that was signed with our key and has not been seen before.
func (s *Signer) Verify(f Frame) error {
	if !f.Signed {
		return ErrUnsigned
	}
	covered := len(f.Bytes) - hashSize
	if subtle.ConstantTimeCompare(s.hash(f.Bytes[:covered]), f.Bytes[covered:]) != 1 {
		return ErrWrongKey
	}
	signature := f.Bytes[len(f.Bytes)-signatureSize:]
	var padded [8]byte
	copy(padded[:], signature[1:7])
	stamp := binary.LittleEndian.Uint64(padded[:])

	stream := [3]byte{signature[0], f.System, f.Component}
	last, known := s.streams[stream]
	if known && stamp <= last || !known && (stamp+staleAfter < s.stamp || len(s.streams) >= maxStreams) {
		return ErrReplayed
	}
	s.streams[stream] = stamp
	s.stamp = max(s.stamp, stamp)
	return nil
}
