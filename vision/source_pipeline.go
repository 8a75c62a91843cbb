package vision

import (
	"errors"
	"image"
	"io"
	"regexp"
	"time"

	"github.com/weber/weber/internal/base/source"
	"github.com/weber/weber/vision/internal/gst"
)

// pullWait is how soon a silent pipeline notices that it has been closed.
const pullWait = 100 * time.Millisecond

// unpaced matches the sources that would otherwise run as fast as they can be decoded.
var unpaced = regexp.MustCompile(`\b(multi)?filesrc\b|\bvideotestsrc\b|file://`)

// pipelineCamera reads a GStreamer pipeline.
type pipelineCamera struct{ pipeline *gst.Pipeline }

func openPipeline(spec source.Spec, options SourceOptions) (camera, error) {
	elements := spec.Elements(options.Width, options.Height, options.FPS)
	pipeline, err := gst.Start(elements, spec.Kind == source.Pipeline && unpaced.MatchString(elements))
	if err != nil {
		return nil, withoutSecrets(err)
	}
	return pipelineCamera{pipeline}, nil
}

func (c pipelineCamera) read(dst *image.Gray) (captured time.Time, ok bool, err error) {
	ok, err = c.pipeline.Pull(pullWait, func(luma gst.Luma) {
		captured = capturedAgo(luma.Age)
		copyPlane(dst, luma.Pix, luma.Width, luma.Height, luma.Stride)
	})
	return captured, ok, withoutSecrets(err)
}

func (c pipelineCamera) close() { c.pipeline.Close() }

// withoutSecrets hides the passwords in the URLs that GStreamer's messages quote.
func withoutSecrets(err error) error {
	if err == nil || errors.Is(err, io.EOF) {
		return err
	}
	return errors.New(source.Redact(err.Error()))
}
