package logreplay

import (
	"context"
	"errors"
	"fmt"

	"github.com/weber/weber/internal/flight/detect/external"
)

// open opens the video, or the detections that stand in for one.
func (c Config) open(ctx context.Context, warn func(string)) (*video, error) {
	if !c.Detections {
		return openVideo(ctx, c.Video, c.Mission, warn)
	}
	lines, err := external.OpenRecording(c.Video, c.Mission.Camera)
	if err != nil {
		return nil, err
	}
	v := &video{path: lines.Name(), source: lines, detector: lines.Detector(), lines: lines, warn: warn}
	if c.Start == nil && (!lines.IsFile() || c.Video == "-") {
		err = fmt.Errorf("%s cannot be read twice, which finding the start may need; give --video-start", lines.Name())
	} else {
		err = v.begin(ctx, c.Mission)
	}
	if err != nil {
		return nil, errors.Join(err, lines.Close())
	}
	return v, nil
}

// badLines counts and reports the detections that were skipped.
func (v *video) badLines() int {
	if v.lines == nil || v.lines.BadLines() == 0 {
		return 0
	}
	v.warn(v.lines.Summary())
	return v.lines.BadLines()
}
