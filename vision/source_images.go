package vision

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	_ "image/jpeg" // registers the header reader, as do the four below
	_ "image/png"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"gocv.io/x/gocv"
	_ "golang.org/x/image/bmp"
	_ "golang.org/x/image/tiff"
	_ "golang.org/x/image/webp"

	"github.com/weber/weber/internal/base/depth"
	"github.com/weber/weber/internal/base/source"
)

const (
	defaultFPS    = 30
	maxImageBytes = 512 << 20
	// asStoredGray is IMREAD_GRAYSCALE with IMREAD_IGNORE_ORIENTATION.
	asStoredGray gocv.IMReadFlag = 128
)

// imageSource reads image files in turn.
type imageSource struct {
	warnings
	paths []string
	fps   float64
	index int
	gray  image.Gray
}

func openFolder(folder string, fps float64) (Source, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	s := &imageSource{fps: cmp.Or(fps, defaultFPS)}
	for _, entry := range entries {
		if source.IsFrame(entry) {
			s.paths = append(s.paths, filepath.Join(folder, entry.Name()))
		}
	}
	if len(s.paths) == 0 {
		return nil, fmt.Errorf("%s holds no images; name a folder of %s files",
			folder, strings.Join(source.ImageExtensions, " "))
	}
	sortNaturally(s.paths)
	return s, nil
}

var digits = regexp.MustCompile(`\d+`)

// sortNaturally puts frame2 before Frame10.
func sortNaturally(paths []string) {
	keys := make(map[string]string, len(paths))
	for _, path := range paths {
		keys[path] = digits.ReplaceAllStringFunc(strings.ToLower(filepath.Base(path)), func(number string) string {
			number = strings.TrimLeft(number, "0")
			return fmt.Sprintf("%03d%s", len(number), number)
		})
	}
	slices.SortStableFunc(paths, func(a, b string) int { return strings.Compare(keys[a], keys[b]) })
}

func (s *imageSource) Next(ctx context.Context) (Frame, error) {
	if err := ctx.Err(); err != nil {
		return Frame{}, err
	}
	if s.index == len(s.paths) {
		return Frame{}, io.EOF
	}
	frame := Frame{
		Index: s.index, Total: len(s.paths), Path: s.paths[s.index],
		Time: time.Duration(float64(s.index) / s.fps * float64(time.Second)),
	}
	s.index++
	if err := s.read(frame.Path); err != nil {
		return frame, fmt.Errorf("%s: %w", frame.Path, err)
	}
	frame.Gray = &s.gray
	return frame, nil
}

func (s *imageSource) Close() error { return nil }

var errNotImage = errors.New("it is damaged, or not an image; save it again as PNG or JPEG")

func (s *imageSource) read(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() || info.Size() > maxImageBytes {
		return fmt.Errorf("it is not an ordinary file of at most %d MB; remove it", maxImageBytes>>20)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := decodeImage(&s.gray, data); err != nil {
		return err
	}
	if isCutJPEG(data) {
		s.warn("%s is cut short, so part of its picture is missing; copy it again", path)
	}
	return nil
}

// decodeImage checks the header first, because OpenCV throws at a size that it dislikes.
func decodeImage(dst *image.Gray, data []byte) error {
	width, height, ok := imageSize(data)
	if !ok {
		return errNotImage
	}
	if err := checkSize(width, height); err != nil {
		return err
	}
	decoded, err := gocv.IMDecode(data, asStoredGray|gocv.IMReadAnyDepth)
	if err != nil {
		return err
	}
	switch {
	case decoded.Empty():
		return errors.Join(errNotImage, decoded.Close())
	case decoded.Type() != gocv.MatTypeCV16UC1:
		return errors.Join(grayFromMat(dst, decoded), decoded.Close())
	}
	levels, err := decoded.DataPtrUint16()
	if err == nil {
		reshape(dst, decoded.Cols(), decoded.Rows())
		depth.Reduce(dst.Pix, levels)
	}
	return errors.Join(err, decoded.Close())
}

var netpbmHeader = regexp.MustCompile(`^P[2356](?:\s|#[^\r\n]*[\r\n])+(\d{1,9})(?:\s|#[^\r\n]*[\r\n])+(\d{1,9})\s`)

func imageSize(data []byte) (width, height int, ok bool) {
	if match := netpbmHeader.FindSubmatch(data[:min(len(data), 4096)]); match != nil {
		width, _ = strconv.Atoi(string(match[1])) // the pattern admits only numbers that fit
		height, _ = strconv.Atoi(string(match[2]))
		return width, height, true
	}
	config, _, err := image.DecodeConfig(bytes.NewReader(data))
	return config.Width, config.Height, err == nil
}
