package vision

import (
	"errors"
	"fmt"
	"image"
	"image/draw"
	"os"
	"path/filepath"
	"strings"

	"gocv.io/x/gocv"
)

// codecs lists, for each container, the encoders to try in turn.
var codecs = map[string][]string{
	".mp4": {"avc1", "mp4v"},
	".mov": {"avc1", "mp4v"},
	".mkv": {"H264", "FMP4"},
	".avi": {"MJPG"},
}

// VideoWriter encodes images into a video file.
type VideoWriter struct {
	path   string
	size   image.Point
	writer *gocv.VideoWriter
	canvas *image.RGBA
	bgr    gocv.Mat
	frames int
}

// NewVideoWriter creates or replaces a video. Its name chooses the format: H.264 in .mp4,
// .mov and .mkv (MPEG-4 where FFmpeg has no H.264 encoder), and Motion JPEG in .avi.
// An odd width or height loses its last column or row, as the encoders require.
func NewVideoWriter(path string, width, height int, fps float64) (*VideoWriter, error) {
	choices := codecs[strings.ToLower(filepath.Ext(path))]
	if choices == nil {
		return nil, fmt.Errorf("%s does not name a video format; end it in .mp4, .mov, .mkv or .avi", path)
	}
	if width < 2 || height < 2 || checkSize(width, height) != nil || !(fps >= 0.01 && fps <= 1000) {
		return nil, fmt.Errorf("%s cannot be %dx%d at %v frames a second; give a size of 2x2 or more and a rate "+
			"up to 1000",
			path, width, height, fps)
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	// OpenCV would not say why a file cannot be made.
	if err := os.WriteFile(path, nil, 0o666); err != nil {
		return nil, err
	}
	if err := checkRoom(path); err != nil {
		return nil, err
	}
	quietFFmpeg()
	canvas := image.NewRGBA(image.Rect(0, 0, width&^1, height&^1))
	for _, codec := range choices {
		writer, err := gocv.VideoWriterFile(absolute, codec, fps, canvas.Rect.Dx(), canvas.Rect.Dy(), true)
		if err != nil {
			return nil, err
		}
		if writer.IsOpened() {
			return &VideoWriter{path: path, size: image.Pt(width, height), writer: writer, canvas: canvas,
				bgr: gocv.NewMat()}, nil
		}
		_ = writer.Close() // it holds no file
	}
	if err = checkRoom(path); err == nil {
		err = fmt.Errorf("%s: this OpenCV has no encoder for it; end the name in .avi", path)
	}
	if info, statErr := os.Lstat(path); statErr == nil && info.Mode().IsRegular() {
		err = errors.Join(err, os.Remove(path))
	}
	return nil, err
}

// checkRoom finds the failed write that OpenCV hides, by adding a byte to the file and taking it off again.
func checkRoom(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666) // a failed encoder removes its file
	if err != nil {
		return err
	}
	info, err := file.Stat()
	if err == nil {
		_, err = file.Write([]byte{0})
	}
	if err == nil && info.Mode().IsRegular() {
		err = file.Truncate(info.Size())
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return fmt.Errorf("%w; make room on its disk, or name a file on another", err)
	}
	return nil
}

// Write appends an image of the video's size.
func (w *VideoWriter) Write(img image.Image) error {
	if w.writer == nil {
		return os.ErrClosed
	}
	if size := img.Bounds().Size(); size != w.size {
		return fmt.Errorf("%s is %dx%d, but frame %d is %dx%d", w.path, w.size.X, w.size.Y, w.frames, size.X, size.Y)
	}
	draw.Draw(w.canvas, w.canvas.Rect, img, img.Bounds().Min, draw.Src)
	view, err := gocv.NewMatFromBytes(w.canvas.Rect.Dy(), w.canvas.Rect.Dx(), gocv.MatTypeCV8UC4, w.canvas.Pix)
	if err != nil {
		return err
	}
	gocv.CvtColor(view, &w.bgr, gocv.ColorRGBAToBGR)
	w.frames++
	return errors.Join(view.Close(), w.writer.Write(w.bgr))
}

// Close finishes the file. OpenCV hides failed writes, so Close reads the file's index back.
func (w *VideoWriter) Close() error {
	if w.writer == nil {
		return nil
	}
	err := errors.Join(w.writer.Close(), w.bgr.Close())
	w.writer = nil
	if err != nil || w.frames == 0 {
		return err
	}
	if err := checkRoom(w.path); err != nil {
		return err
	}
	written, err := openVideo(w.path, 0)
	if err != nil {
		return fmt.Errorf("%s was not written in full; see whether its disk is full", w.path)
	}
	return written.Close()
}
