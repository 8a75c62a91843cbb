package recordings

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/weber/weber/internal/base/rosbag"
)

// Log reads the samples of one vehicle from a log, in the file's order.
type Log struct {
	path    string
	file    io.Closer
	decoder decoder
	out     *sink
	err     error
}

// decoder reads one format.
type decoder interface {
	// decode reads one record, or skips one damaged stretch. It returns io.EOF at the end.
	decode() error
}

// OpenLog opens a log, whose format it tells by content. From a telemetry log it reads the
// first multicopter that sends its attitude, or failing that the first vehicle.
// A ROS 2 bag in MCAP is named by its folder or file, or as PATH#/TOPIC to choose the topic with the attitude.
func OpenLog(path string) (*Log, error) { return OpenLogOf(path, 0) }

// OpenLogOf is OpenLog for the vehicle with that MAVLink system id, or any if it is zero.
// An onboard log holds one vehicle, and ignores the id.
func OpenLogOf(path string, system int) (*Log, error) {
	if system < 0 || system > 255 {
		return nil, fmt.Errorf("there is no system id %d; give one from 1 to 255", system)
	}
	if rosbag.Is(path) {
		return openBag(path)
	}
	stat, err := os.Stat(path)
	switch {
	case errors.Is(err, os.ErrNotExist):
		return nil, fmt.Errorf("%s: %w; name a .tlog, .ulg or .bin file", path, os.ErrNotExist)
	case err != nil:
		return nil, err
	case !stat.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not an ordinary file; name a .tlog, .ulg or .bin file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	log, err := newLog(file, stat.Size(), uint8(system))
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), file.Close())
	}
	log.path, log.file = path, file
	return log, nil
}

func newLog(file io.ReaderAt, size int64, system uint8) (log *Log, err error) {
	log = &Log{out: &sink{}}
	open := func(info *Info) *stream { return newStream(file, size, info) }
	in := open(&log.out.info)
	head := in.peek(sniffBytes)
	switch {
	case in.err != nil:
		err = in.err
	case len(head) == 0:
		err = errors.New("the file is empty; copy it again")
	case bytes.HasPrefix(head, ulogMagic):
		log.decoder, err = newULog(in, size, log.out)
	case isDataFlash(head):
		log.decoder, err = newDataFlash(in, open(new(Info)), log.out)
	case isTelemetry(head):
		log.decoder, err = newTelemetry(in, open(new(Info)), system, log.out)
	default:
		err = unknownFormat(head)
	}
	return log, err
}

func unknownFormat(head []byte) error {
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")), bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return errors.New("this is a compressed file; unpack the log first")
	case bytes.HasPrefix(head, []byte("ULogEnc")):
		return errors.New("this ULog is encrypted; decrypt it first, with PX4's Tools/log_encryption")
	case bytes.Contains(head[:min(len(head), 64)], []byte("FMT,")):
		return errors.New("this is a DataFlash log converted to text; use the .bin that it was made from")
	default:
		return fmt.Errorf("no MAVLink, ULog or DataFlash data in its first %d kB; name a .tlog, .ulg or .bin file", sniffBytes>>10)
	}
}

// Next returns the next sample, or io.EOF after the last.
func (l *Log) Next() (Sample, error) {
	for {
		if sample, ok := l.out.take(); ok {
			return sample, nil
		}
		if l.err != nil {
			return Sample{}, l.err
		}
		if l.err = l.decoder.decode(); l.err == nil {
			continue
		}
		l.out.finish()
		if !errors.Is(l.err, io.EOF) {
			l.err = fmt.Errorf("%s: %w", l.path, l.err)
		}
	}
}

// PreferQuaternions has a telemetry log's ATTITUDE only fill in while its ATTITUDE_QUATERNION is missing or slow,
// as a live link does. Otherwise both are read. Call it before the first [Log.Next].
func (l *Log) PreferQuaternions() {
	if t, ok := l.decoder.(*telemetry); ok {
		t.preferQuaternions = true
	}
}

// Info returns what is known of the log so far.
func (l *Log) Info() Info {
	info := l.out.info
	info.OtherSystems, info.AttitudeMessages = slices.Clone(info.OtherSystems), slices.Clone(info.AttitudeMessages)
	return info
}

// Close closes the file.
func (l *Log) Close() error { return l.file.Close() }
