package vision

import (
	"bytes"
	"errors"
	"image"
	"image/jpeg"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/weber/weber/internal/testenv"
)

// played is all that a file gave.
type played struct {
	times    []time.Duration
	sizes    []image.Point
	total    int
	warnings string
}

func play(t *testing.T, path string, fps float64) (p played) {
	t.Helper()
	src, err := Open(path, SourceOptions{FPS: fps})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = src.Close() }()
	for {
		frame, err := src.Next(t.Context())
		if errors.Is(err, io.EOF) {
			p.warnings = strings.Join(Warnings(src), "\n")
			return p
		} else if err != nil {
			t.Fatal(err)
		}
		p.times, p.sizes, p.total = append(p.times, frame.Time), append(p.sizes, frame.Gray.Rect.Size()), frame.Total
	}
}

func TestFieldVideos(t *testing.T) {
	const second = time.Second
	for _, c := range []struct {
		name          string
		fps           float64
		frames, total int
		last          time.Duration
		warning       string
	}{
		{"no-rate.h264", 30, 75, 0, 74 * second / 30, "evenly at 30 a second"},
		{"15fps.mjpeg", 15, 15, 0, 14 * second / 15, "evenly at 15 a second"},
		{"trimmed.mp4", 10, 147, 147, 146 * second / 30, ""},
		{"late-start.mkv", 10, 30, 30, 29 * second / 30, ""},
		{"long-audio.mkv", 10, 30, 30, 29 * second / 30, ""},
		{"size-change.ts", 10, 60, 60, 59 * second / 30, ""},
	} {
		got := play(t, testenv.Shared(t, "field", c.name), c.fps)
		if len(got.times) != c.frames || got.total != c.total ||
			(got.times[c.frames-1]-c.last).Abs() > time.Millisecond ||
			!strings.Contains(got.warnings, c.warning) || c.warning == "" && got.warnings != "" {
			t.Errorf("%s: %d of %d frames, at %v: %q", c.name, len(got.times), got.total, got.times, got.warnings)
		}
		if c.name == "size-change.ts" && (got.sizes[29] != image.Pt(1280, 720) || got.sizes[30] != image.Pt(640, 360)) {
			t.Errorf("%s: frames 29 and 30 are %v", c.name, got.sizes[29:31])
		}
	}
}

// encode returns three seconds at 20 frames a second.
func encode(t *testing.T, name string, options ...string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	args := slices.Concat(strings.Fields("-v error -f lavfi -i testsrc2=size=96x64:rate=20:duration=3"), options,
		[]string{path})
	if out, err := tool(t, "ffmpeg", args...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestOnlyADamagedVideoIsCalledSo(t *testing.T) {
	for name, options := range map[string][]string{
		"a.mp4": {"-movflags", "faststart"}, "a.mkv": {"-output_ts_offset", "3600"}, "a.avi": {"-c:v", "mjpeg"},
	} {
		data := encode(t, name, options...)
		if got := play(t, putFile(t, t.TempDir(), name, data), 0); len(got.times) != 60 || got.warnings != "" {
			t.Errorf("%s: %d frames, %q", name, len(got.times), got.warnings)
		}
		got := play(t, putFile(t, t.TempDir(), name, data[:len(data)*2/3]), 0)
		if !strings.Contains(got.warnings, "of its 3.0 s") {
			t.Errorf("%s, cut short: %d frames, %q", name, len(got.times), got.warnings)
		}
		clear(data[len(data)/2 : len(data)*5/8])
		got = play(t, putFile(t, t.TempDir(), name, data), 0)
		if name != "a.avi" && !strings.Contains(got.warnings, "damaged") {
			t.Errorf("%s, with a hole: %d frames, %q", name, len(got.times), got.warnings)
		}
	}
}

func TestAStreamKeepsTheRateInItsHeader(t *testing.T) {
	path := putFile(t, t.TempDir(), "a.h264", encode(t, "a.h264"))
	for fps, warned := range map[float64]bool{20: false, 30: true} {
		got := play(t, path, fps)
		if got.times[40] != 2*time.Second || strings.Contains(got.warnings, "20 a second") != warned {
			t.Errorf("at %v fps: frame 40 at %v, %q", fps, got.times[40], got.warnings)
		}
	}
}

func TestJoinedRecordingsKeepTheirOwnTimes(t *testing.T) {
	slow := encode(t, "slow.ts", "-r", "5")
	got := play(t, putFile(t, t.TempDir(), "both.ts", append(encode(t, "quick.ts"), slow...)), 0)
	if got.times[60] != 3*time.Second || got.times[65] != 4*time.Second || got.warnings != "" {
		t.Errorf("frames at %v, %q", got.times, got.warnings)
	}
}

func smallJPEG(t testing.TB) []byte {
	picture := flatGray(64, 64, 0)
	for i := range picture.Pix {
		picture.Pix[i] = uint8(i * i)
	}
	var file bytes.Buffer
	if err := jpeg.Encode(&file, picture, nil); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestHugeFramesAreRefusedBeforeTheyAreDecoded(t *testing.T) {
	huge := bytes.Replace(smallJPEG(t), []byte("\x08\x00\x40\x00\x40"), []byte("\x08\x3e\x80\x3e\x80"), 1)
	// The decoder would not believe a size that the data could not hold.
	huge = slices.Insert(huge, len(huge)-2, make([]byte, 2<<20)...)
	var before, after syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &before)
	_, err := openSource(t, putFile(t, t.TempDir(), "huge.mjpeg", bytes.Repeat(huge, 3))).Next(t.Context())
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &after)
	grown := (after.Maxrss - before.Maxrss) >> 10
	if err == nil || !strings.Contains(err.Error(), "16000x16000") || grown > 100 {
		t.Errorf("%v, after %d MB more", err, grown)
	}
}

func TestACutJPEGDrawsAWarning(t *testing.T) {
	thumbnail := []byte("\xff\xe1\x00\x06\xff\xd8\xff\xd9")
	whole := slices.Insert(smallJPEG(t), 2, thumbnail...)
	for want, data := range map[bool][]byte{false: append(slices.Clone(whole), "trailer"...),
		true: whole[:len(whole)/2]} {
		got := play(t, putFile(t, t.TempDir(), "a.jpg", data), 0)
		if strings.Contains(got.warnings, "a.jpg is cut short") != want {
			t.Errorf("%d of %d bytes: %q", len(data), len(whole), got.warnings)
		}
	}
}

func FuzzCutJPEG(f *testing.F) {
	f.Add(smallJPEG(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		if bytes.HasPrefix(data, []byte("\xff\xd8")) && !isCutJPEG(data) && !bytes.Contains(data, []byte("\xff\xd9")) {
			t.Fatal("a JPEG with no end marker passed for whole")
		}
	})
}

func TestAFullDiskIsNotBlamedOnTheEncoder(t *testing.T) {
	for _, name := range []string{"a.mp4", "a.mkv", "a.avi"} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.Symlink("/dev/full", path); err != nil {
			t.Fatal(err)
		}
		w, err := NewVideoWriter(path, 64, 48, 25)
		if err == nil {
			err = errors.Join(w.Write(flatGray(64, 48, 9)), w.Close())
		}
		if !errors.Is(err, syscall.ENOSPC) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
