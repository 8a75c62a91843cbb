package wire

import "errors"

// Splitter cuts a byte stream into frames, however the stream was divided on its way.
// Its zero value is ready, and it keeps less than one frame between calls.
type Splitter struct {
	// Skipped counts the bytes that belonged to no frame.
	Skipped int
	held    []byte
}

// Split calls each for every frame that data completes. A frame's bytes are valid during that call only,
// and each must not call Split.
func (s *Splitter) Split(data []byte, each func(Frame)) {
	if len(s.held) > 0 {
		s.held = append(s.held, data...)
		data = s.held
	}
	for len(data) > 0 {
		f, err := Parse(data)
		if errors.Is(err, ErrShort) {
			break
		}
		if err != nil {
			// A false start may overlap a true frame, so only its first byte is given up.
			data = data[1:]
			s.Skipped++
			continue
		}
		data = data[len(f.Bytes):]
		each(f)
	}
	s.held = append(s.held[:0], data...)
}
