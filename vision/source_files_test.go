package vision

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/weber/weber/internal/testenv"
)

func flatGray(width, height int, level uint8) *image.Gray {
	return &image.Gray{Pix: bytes.Repeat([]byte{level}, width*height), Stride: width, Rect: image.Rect(0, 0, width, height)}
}

func flatPNG(t testing.TB, level uint8) []byte {
	var file bytes.Buffer
	if err := png.Encode(&file, flatGray(8, 6, level)); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func putFile(t *testing.T, dir, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func openSource(t *testing.T, name string) Source {
	t.Helper()
	src, err := Open(name, SourceOptions{FPS: 10})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := src.Close(); err != nil {
			t.Error(err)
		}
	})
	return src
}

func nextFrame(t *testing.T, src Source) Frame {
	t.Helper()
	frame, err := src.Next(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return frame
}

// tool prepares a program that makes a test's input.
func tool(t *testing.T, name string, args ...string) *exec.Cmd {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil {
		testenv.Missing(t, name+" is not installed")
	}
	return exec.CommandContext(t.Context(), name, args...)
}

func TestFolderIsReadInNaturalOrderAndPastDamage(t *testing.T) {
	dir := t.TempDir()
	putFile(t, dir, "Frame10.PNG", flatPNG(t, 10))
	putFile(t, dir, "frame2.png", flatPNG(t, 2))
	putFile(t, dir, "frame03.png", flatPNG(t, 3)[:40])
	putFile(t, dir, "frame9.pgm", []byte("P5\n# note\n1 1\n255\n\x09"))
	putFile(t, dir, "._frame1.png", []byte("resource fork"))
	putFile(t, dir, "notes.txt", []byte("calm day"))
	src := openSource(t, dir)
	for index, level := range []uint8{2, 3, 9, 10} {
		frame, err := src.Next(t.Context())
		if level == 3 {
			if err == nil || !strings.Contains(err.Error(), "frame03.png") {
				t.Fatalf("the damaged image gave %v", err)
			}
			continue
		}
		if err != nil || frame.Gray.Pix[0] != level || frame.Index != index || frame.Total != 4 ||
			(frame.Time-time.Duration(index)*100*time.Millisecond).Abs() > time.Microsecond {
			t.Fatalf("frame %d is %+v, %v; want level %d", index, frame, err, level)
		}
	}
	if _, err := src.Next(t.Context()); !errors.Is(err, io.EOF) {
		t.Fatalf("the end gave %v", err)
	}
}

func TestSixteenBitImagesKeepTheirContrast(t *testing.T) {
	for _, depth := range []int{8, 10, 12, 16} {
		deep := image.NewGray16(image.Rect(0, 0, 2, 1))
		deep.SetGray16(0, 0, color.Gray16{Y: 30 << (depth - 8)})
		deep.SetGray16(1, 0, color.Gray16{Y: 200 << (depth - 8)})
		var file bytes.Buffer
		if err := png.Encode(&file, deep); err != nil {
			t.Fatal(err)
		}
		got := nextFrame(t, openSource(t, putFile(t, t.TempDir(), "deep.png", file.Bytes()))).Gray.Pix
		if !bytes.Equal(got, []byte{30, 200}) {
			t.Errorf("%d bits read as %v; want 30 and 200", depth, got)
		}
	}
}

func TestEXIFRotationIsIgnored(t *testing.T) {
	var file bytes.Buffer
	if err := jpeg.Encode(&file, flatGray(32, 16, 99), nil); err != nil {
		t.Fatal(err)
	}
	quarterTurn := "\xff\xe1\x00\x22Exif\x00\x00MM\x00*\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00\x00\x00\x00\x00"
	path := putFile(t, t.TempDir(), "turned.jpg", slices.Insert(file.Bytes(), 2, []byte(quarterTurn)...))
	if size := nextFrame(t, openSource(t, path)).Gray.Rect.Size(); size != image.Pt(32, 16) {
		t.Fatalf("the image is %v; want it as stored, 32x16", size)
	}
}

func TestVideoKeepsItsOwnTimestampsAndOrientation(t *testing.T) {
	plain, path := filepath.Join(t.TempDir(), "plain.mp4"), filepath.Join(t.TempDir(), "uneven 100%d.mp4")
	for _, args := range [][]string{
		{"-f", "lavfi", "-i", "testsrc=size=64x48:rate=10:duration=6", "-vf", "select='not(between(n,4,8)+between(n,25,27))'",
			"-vsync", "vfr", "-bf", "2", "-pix_fmt", "yuv420p", plain},
		{"-i", plain, "-c", "copy", "-metadata:s:v", "rotate=90", path},
	} {
		out, err := tool(t, "ffmpeg", append([]string{"-v", "error"}, args...)...).CombinedOutput()
		if err != nil {
			t.Fatalf("%v: %s", err, out)
		}
	}
	src := openSource(t, path)
	for n := range 60 {
		if n >= 4 && n <= 8 || n >= 25 && n <= 27 {
			continue
		}
		frame := nextFrame(t, src)
		want := time.Duration(n) * 100 * time.Millisecond
		if (frame.Time-want).Abs() > time.Millisecond || frame.Gray.Rect.Dx() != 64 {
			t.Errorf("frame %d is %v at %v; want 64x48 at %v", frame.Index, frame.Gray.Rect.Size(), frame.Time, want)
		}
	}
	if _, err := src.Next(t.Context()); !errors.Is(err, io.EOF) {
		t.Fatalf("the end gave %v", err)
	}
}

func TestWrittenVideoReadsBack(t *testing.T) {
	for _, name := range []string{"a.mp4", "a.MKV", "a.avi"} {
		path := filepath.Join(t.TempDir(), name)
		w, err := NewVideoWriter(path, 65, 49, 25)
		if err != nil {
			t.Fatal(err)
		}
		red := image.NewRGBA(image.Rect(0, 0, 65, 49))
		draw.Draw(red, red.Rect, image.NewUniform(color.RGBA{R: 255, A: 255}), image.Point{}, draw.Src)
		if err := w.Write(flatGray(64, 48, 0)); err == nil {
			t.Error("a frame of another size was accepted")
		}
		err = errors.Join(w.Write(flatGray(65, 49, 200)), w.Write(red), w.Write(flatGray(65, 49, 30)), w.Close())
		if err != nil {
			t.Fatal(err)
		}
		src := openSource(t, path)
		var buffer *byte
		for i, level := range []int{200, 76, 30} {
			frame := nextFrame(t, src)
			got := int(frame.Gray.GrayAt(30, 20).Y)
			if got < level-6 || got > level+6 || (frame.Time-time.Duration(i)*40*time.Millisecond).Abs() > time.Millisecond {
				t.Errorf("%s: frame %d has level %d at %v; want %d", name, i, got, frame.Time, level)
			}
			if i > 0 && buffer != &frame.Gray.Pix[0] {
				t.Errorf("%s: frame %d has a new buffer", name, i)
			}
			buffer = &frame.Gray.Pix[0]
		}
	}
}

func TestBadSourcesNameTheCause(t *testing.T) {
	dir := t.TempDir()
	for name, want := range map[string]string{
		filepath.Join(dir, "absent.mp4"):  "does not exist",
		t.TempDir():                       "holds no images",
		putFile(t, dir, "empty.mp4", nil): "is empty",
		putFile(t, dir, "notes.txt", bytes.Repeat([]byte("calm day\n"), 200)):      "not a video",
		putFile(t, dir, "cut.mp4", []byte("\x00\x00\x00\x20ftypisom")):             "not a video",
		putFile(t, dir, "huge.pgm", []byte("P5 90000 90000 255 ")):                 "limit",
		"v4l2:" + filepath.Join(dir, "video9"):                                     "no such device",
		"v4l2:" + putFile(t, dir, "video8", nil):                                   "no V4L2 camera",
		"nosuchsrc ! jpegdec":                                                      `no element "nosuchsrc"`,
		"filesrc location=" + filepath.Join(dir, "absent") + " ! decodebin":        "No such file",
		"videotestsrc ! video/x-raw,width=64 ! identity ! video/x-raw,width=32 ! ": "link",
	} {
		src, err := Open(name, SourceOptions{})
		if err == nil {
			_, err = src.Next(t.Context())
			err = errors.Join(err, src.Close())
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v; want an error with %q", name, err, want)
		}
	}
}

func FuzzImageSize(f *testing.F) {
	f.Add(flatPNG(f, 1))
	f.Add([]byte("P5 #x\n 3 2 255 abcdef"))
	f.Fuzz(func(t *testing.T, data []byte) {
		width, height, ok := imageSize(data)
		if ok && checkSize(width, height) == nil && (width < 1 || width*height > maxPixels) {
			t.Fatalf("%dx%d was accepted", width, height)
		}
	})
}
