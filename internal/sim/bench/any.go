package bench

import (
	"context"
	"image"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/vision"
)

// RunForAnyID measures detection alone, of every marker of a kind, as weber detect does it.
func RunForAnyID(ctx context.Context, marker mission.Marker, source vision.Source, options Options) (Result, error) {
	tracker, err := detect.NewForAnyID(marker)
	if err != nil {
		return Result{}, err
	}
	defer tracker.Close()
	r := &run{marker: marker, wanted: func(int) bool { return true }}
	r.fly = func(img *image.Gray) (found []bearings.Sighting, err error) {
		r.total.Time(func() { r.track.Time(func() { found, err = tracker.Detect(img, nil) }) })
		return found, err
	}
	return r.measureAll(ctx, source, options)
}
