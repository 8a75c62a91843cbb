package rerun

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/recordings/folder"
)

// ErrPicture is wrapped by a Detector that cannot decode a JPEG. The replay goes on without that frame.
var ErrPicture = errors.New("damaged picture")

// Redetection compares the markers found in the video with those found in flight.
type Redetection struct {
	// Frames were searched again. Absent ones, dropped or damaged, keep their recorded sightings.
	Frames int `json:"frames"`
	Absent int `json:"absent_frames"`
	// Recorded and Found count the sightings in the frames that were searched again.
	Recorded int `json:"recorded_sightings"`
	Found    int `json:"found_sightings"`
	// CornerRMS is how far, in pixels, the corners of the markers in both have moved.
	CornerRMS folder.Number `json:"corner_rms_px"`

	squares, corners float64
}

func (r *replay) redetect(recorded folder.Frame, frame *control.Frame) error {
	tally := r.result.Video
	jpeg, err := r.video.Find(recorded)
	if err != nil {
		return err
	}
	if jpeg == nil {
		tally.Absent++
		return nil
	}
	found, err := r.options.Detect(frame.Camera, jpeg, r.pipeline.ExpectIn(frame.Camera, frame.Exposure))
	if errors.Is(err, ErrPicture) {
		tally.Absent++
		return nil
	}
	if err != nil {
		return err
	}
	tally.add(frame.Sightings, found)
	frame.Sightings = found
	return nil
}

func (d *Redetection) add(recorded, found []bearings.Sighting) {
	d.Frames++
	d.Recorded += len(recorded)
	d.Found += len(found)
	for _, now := range found {
		i := slices.IndexFunc(recorded, func(s bearings.Sighting) bool { return s.ID == now.ID })
		if i < 0 {
			continue
		}
		for k, corner := range now.Corners {
			d.squares += r2.Norm2(r2.Sub(corner, recorded[i].Corners[k]))
			d.corners++
		}
		d.CornerRMS = folder.Number(math.Sqrt(d.squares / d.corners))
	}
}
