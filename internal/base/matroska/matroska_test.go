package matroska

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

// build lays out a video of these frames, and gives the offset at which each ends.
func build(frames [][]byte, finished bool) (file []byte, ends []int) {
	m := Muxer{Width: 64, Height: 48, Interval: 400 * time.Millisecond}
	file = m.Header()
	for i, frame := range frames {
		at := time.Duration(i) * m.Interval
		cluster := Cluster(at, frame)
		m.Added(at, len(cluster))
		file = append(file, cluster...)
		ends = append(ends, len(file))
	}
	if finished {
		file = append(file, m.Index()...)
	}
	copy(file, m.Header())
	return file, ends
}

func readAll(file []byte) (frames [][]byte, err error) {
	for r := NewReader(bytes.NewReader(file)); ; {
		frame, err := r.Next()
		if errors.Is(err, io.EOF) {
			return frames, nil
		}
		if err != nil {
			return frames, err
		}
		frames = append(frames, frame)
	}
}

var five = bytes.Fields([]byte("first second third fourth fifth"))

func TestACutLosesOnlyTheFramesAfterIt(t *testing.T) {
	for _, finished := range []bool{false, true} {
		file, ends := build(five, finished)
		for length := range len(file) + 1 {
			whole, _ := slices.BinarySearch(ends, length+1)
			got, err := readAll(file[:length])
			if err != nil || !slices.EqualFunc(got, five[:whole], bytes.Equal) {
				t.Fatalf("cut to %d of %d bytes: read %q, %v; want %d frames", length, len(file), got, err, whole)
			}
		}
	}
}

func TestDamageIsPassedOver(t *testing.T) {
	for _, filler := range []byte{0, 0xFF, 0x55} {
		file, ends := build(five, true)
		copy(file[ends[1]:ends[2]], bytes.Repeat([]byte{filler}, len(file)))
		want := slices.Delete(slices.Clone(five), 2, 3)
		if got, err := readAll(file); err != nil || !slices.EqualFunc(got, want, bytes.Equal) {
			t.Errorf("with the third cluster filled with %#x: read %q, %v", filler, got, err)
		}
	}
}

func TestAClaimOfGigabytesAllocatesNothing(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := readAll(start(idEBML, 40<<30))
	if err == nil || !strings.Contains(err.Error(), "claims 42949672960 bytes") {
		t.Errorf("a header of 40 GiB gave %v", err)
	}
	file, ends := build(five, false)
	file = slices.Insert(file, ends[0], slices.Concat(start(idCluster, 9<<30), start(idSimpleBlock, 8<<30))...)
	if got, err := readAll(append(file, start(idSimpleBlock, maxFrame)...)); err != nil || len(got) != 5 {
		t.Errorf("around a frame of 8 GiB: read %q, %v", got, err)
	}
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > 4<<20 {
		t.Errorf("reading allocated %d bytes", used)
	}
}

func TestAnotherFormatIsRefused(t *testing.T) {
	for _, file := range []string{"RIFF....AVI LIST", "\x00\x00\x00\x20ftypisom"} {
		_, err := readAll([]byte(file))
		if err == nil || !strings.Contains(err.Error(), "not a Matroska file") {
			t.Errorf("%q gave %v", file, err)
		}
	}
}

func TestTheIndexStaysBoundedAndPointsAtClusters(t *testing.T) {
	m := Muxer{Interval: time.Second}
	header, size := len(m.Header()), len(Cluster(0, five[0]))
	const seconds = 5 * maxCues
	for i := range seconds {
		m.Added(time.Duration(i)*time.Second, size)
	}
	if n := len(m.cues); n > maxCues || m.cues[n-1].at < (seconds-8)*time.Second {
		t.Errorf("%d cues, the last at %v", n, m.cues[n-1].at)
	}
	for _, c := range m.cues {
		if c.offset != int64(c.at/time.Second)*int64(size) {
			t.Fatalf("the cue for %v points at byte %d", c.at, c.offset)
		}
	}
	if m.Index(); len(m.Header()) != header {
		t.Errorf("the header grew from %d to %d bytes", header, len(m.Header()))
	}
}

func FuzzReader(f *testing.F) {
	for _, finished := range []bool{false, true} {
		file, _ := build([][]byte{WithComment([]byte("\xff\xd8\xff\xe0\x00\x04ab\xff\xd9"), []byte("stamp")), five[0]}, finished)
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		frames, _ := readAll(file)
		for _, frame := range frames {
			if !bytes.Contains(file, frame) || !bytes.Contains(frame, Comment(frame)) {
				t.Fatalf("read %q, which the file does not hold", frame)
			}
			if len(frame) >= 2 && afterApplications(frame) == len(frame) && string(Comment(WithComment(frame, []byte("x")))) != "x" {
				t.Fatalf("a comment added to %q does not read back", frame)
			}
		}
	})
}
