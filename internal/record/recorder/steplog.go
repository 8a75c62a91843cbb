package recorder

import (
	"bytes"
	"time"

	"github.com/klauspost/compress/gzip"
)

// A lean recording's writers pause for leanRest, and its compressed log holds back batchSpan. A kill may lose both.
const (
	leanRest  = 200 * time.Millisecond
	batchSpan = 500 * time.Millisecond
)

// stepLog is the file of steps. A compressed one is a series of whole gzip members, so it too is valid at any moment.
type stepLog struct {
	*file
	// zip is nil unless the file is compressed.
	zip *gzip.Writer

	lines, member bytes.Buffer
	held          int
	since         time.Duration
}

// packed gives lines as the file holds them, valid until the next call.
func (l *stepLog) packed(lines []byte) []byte {
	if l.zip == nil {
		return lines
	}
	l.member.Reset()
	l.zip.Reset(&l.member)
	_, _ = l.zip.Write(lines) // a buffer takes everything
	_ = l.zip.Close()
	return l.member.Bytes()
}

// add takes the line of a step, and reports whether it is time to flush.
func (l *stepLog) add(line []byte, now time.Duration) (due bool) {
	if l.held == 0 {
		l.since = now
	}
	l.held++
	l.lines.Write(line)
	return l.zip == nil || now-l.since >= batchSpan
}

// flush writes the lines that are held, or counts them as lost.
func (l *stepLog) flush(lost *losses) {
	if l.held == 0 {
		return
	}
	err := l.append(l.packed(l.lines.Bytes()))
	for ; l.held > 0; l.held-- {
		lost.add(&lost.steps, err)
	}
	l.lines.Reset()
}
