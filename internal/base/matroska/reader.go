package matroska

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
)

// maxFrame bounds a frame, and maxDamage the bytes searched in all for a cluster after damage.
const (
	maxFrame  = 32 << 20
	maxDamage = 256 << 20
)

var errDamaged = errors.New("damaged element")

// Reader streams the frames of a video. It passes over damage, and takes a cut as the end.
type Reader struct {
	in      *bufio.Reader
	begun   bool
	skipped int
}

// NewReader reads from the start of a file.
func NewReader(r io.Reader) *Reader { return &Reader{in: bufio.NewReaderSize(r, 64<<10)} }

// Next returns the next frame's bytes, or io.EOF.
func (r *Reader) Next() ([]byte, error) {
	for {
		frame, err := r.element()
		if errors.Is(err, errDamaged) {
			err = r.findCluster()
		}
		if errors.Is(err, io.ErrUnexpectedEOF) {
			err = io.EOF
		}
		if frame != nil || err != nil {
			return frame, err
		}
	}
}

// element enters, skips or reads one element, and returns a frame if it was one.
func (r *Reader) element() ([]byte, error) {
	id, _, err := r.number()
	if !r.begun && (err == nil || errors.Is(err, errDamaged)) && id != idEBML {
		return nil, errors.New("not a Matroska file; restore the video that weber recorded")
	}
	if err != nil {
		return nil, err
	}
	size, length, err := r.number()
	if err != nil {
		return nil, err
	}
	size &^= 1 << (7 * length)
	first := !r.begun
	r.begun = true
	switch {
	case id == idSegment || id == idCluster:
		return nil, nil
	case size > maxFrame && first:
		return nil, fmt.Errorf("the header claims %d bytes, above the limit of %d; restore the video that weber recorded", size, maxFrame)
	case size > maxFrame:
		return nil, errDamaged
	}
	switch id {
	case idSimpleBlock:
		return r.block(int64(size))
	case idEBML, idVoid, idSeekHead, idInfo, idTracks, idTimestamp, idCues:
		_, err := r.in.Discard(int(size))
		return nil, err
	}
	return nil, errDamaged
}

// block allocates as the bytes arrive, rather than as the size claims.
func (r *Reader) block(size int64) ([]byte, error) {
	const blockHeader = 4
	if size <= blockHeader {
		return nil, errDamaged
	}
	content := bytes.NewBuffer(make([]byte, 0, min(size, 512<<10)+bytes.MinRead))
	if _, err := io.CopyN(content, r.in, size); err != nil {
		return nil, err
	}
	return content.Bytes()[blockHeader:], nil
}

// number reads a variable-length integer, with its length marker left in.
func (r *Reader) number() (value uint64, length int, err error) {
	b, err := r.in.ReadByte()
	if err != nil {
		return 0, 0, err
	}
	if b == 0 {
		return 0, 0, errDamaged
	}
	value, length = uint64(b), bits.LeadingZeros8(b)+1
	for range length - 1 {
		if b, err = r.in.ReadByte(); err != nil {
			return 0, 0, err
		}
		value = value<<8 | uint64(b)
	}
	return value, length, nil
}

func (r *Reader) findCluster() error {
	id := binary.BigEndian.AppendUint32(nil, idCluster)
	for r.skipped < maxDamage {
		if _, err := r.in.Peek(len(id)); err != nil {
			return err
		}
		window, _ := r.in.Peek(r.in.Buffered()) // buffered bytes are always there
		skip := bytes.Index(window, id)
		found := skip >= 0
		if !found {
			skip = len(window) - len(id) + 1
		}
		r.skipped += skip
		if _, err := r.in.Discard(skip); err != nil || found {
			return err
		}
	}
	return fmt.Errorf("more than %d MiB of the video are damaged; restore it from a copy", maxDamage>>20)
}
