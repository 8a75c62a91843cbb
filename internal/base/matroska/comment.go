package matroska

import (
	"encoding/binary"
	"slices"
)

// JPEG markers.
const (
	firstApplication = 0xE0
	lastApplication  = 0xEF
	commentMarker    = 0xFE
)

// WithComment returns a JPEG with a short comment added, where every decoder passes over it.
func WithComment(jpeg, comment []byte) []byte {
	at := afterApplications(jpeg)
	segment := binary.BigEndian.AppendUint16([]byte{0xFF, commentMarker}, uint16(len(comment)+2))
	return slices.Concat(jpeg[:at], segment, comment, jpeg[at:])
}

// Comment returns what WithComment added, or nil.
func Comment(jpeg []byte) []byte {
	at := afterApplications(jpeg)
	if marker, end := segmentAt(jpeg, at); marker == commentMarker {
		return jpeg[at+4 : end]
	}
	return nil
}

// afterApplications passes the start of the image and the JFIF or Exif segments, which must come first.
func afterApplications(jpeg []byte) int {
	at := min(2, len(jpeg))
	for {
		marker, end := segmentAt(jpeg, at)
		if marker < firstApplication || marker > lastApplication {
			return at
		}
		at = end
	}
}

// segmentAt returns a zero marker unless a whole segment starts there.
func segmentAt(jpeg []byte, at int) (marker byte, end int) {
	if at+4 > len(jpeg) || jpeg[at] != 0xFF {
		return 0, 0
	}
	end = at + 2 + int(binary.BigEndian.Uint16(jpeg[at+2:]))
	if end < at+4 || end > len(jpeg) {
		return 0, 0
	}
	return jpeg[at+1], end
}
