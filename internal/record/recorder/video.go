package recorder

import (
	"encoding/json"
	"fmt"
	"image"
	"slices"
	"time"

	"github.com/weber/weber/internal/base/matroska"
	"github.com/weber/weber/internal/base/mosaic"
	"github.com/weber/weber/recordings/folder"
	"github.com/weber/weber/vision"
)

const (
	// quality keeps a marker's corners far closer than the detector's own noise.
	quality = 75
	// rawQueue rides out a busy processor, and packedQueue a pause of the disk. At 30 frames
	// a second the two together hold less than the second that a kill may lose.
	rawQueue    = 4
	packedQueue = 20

	framesHeading = "video_frame,video_t,frame,exposure_t,arrival_t\n"
)

// video compresses frames on one goroutine and writes them on another.
type video struct {
	raw    *queue[rawFrame]
	packed *queue[packedFrame]
	spare  chan *image.Gray
	lost   *losses

	// The rest belongs to the writing goroutine.
	pictures, stamps *file
	muxer            matroska.Muxer
	written          int
	origin, last     time.Duration
}

type rawFrame struct {
	stamp folder.Stamp
	img   *image.Gray
	// layout is nil unless img is a mosaic.
	layout *mosaic.Layout
}

type packedFrame struct {
	stamp folder.Stamp
	size  image.Point
	jpeg  []byte
}

// newVideo keeps no table if stamps is nil, as for mosaics. Only they are small enough to wait for a batch.
func newVideo(pictures, stamps *file, fps float64, pace pacing, lost *losses) *video {
	if !(fps > 0) {
		fps = 30
	}
	// The room for a batch allows for a camera that is four times as fast as the mission says.
	batch := int(4 * fps * pace.rest.Seconds())
	v := &video{pictures: pictures, stamps: stamps, lost: lost}
	v.muxer.Interval = time.Duration(float64(time.Second) / fps)
	v.packed = newQueue(packedQueue+batch, pace, func(f packedFrame, _ bool) { lost.add(&lost.frames, v.write(f)) })
	if stamps != nil {
		pace.rest, batch = 0, 0
	}
	v.spare = make(chan *image.Gray, rawQueue+batch+2)
	v.raw = newQueue(rawQueue+batch, pace, func(f rawFrame, _ bool) { lost.add(&lost.frames, v.compress(f)) })
	return v
}

// offer costs its caller one copy of the pixels: of all, or of those that a layout keeps.
func (v *video) offer(img *image.Gray, stamp folder.Stamp, layout *mosaic.Layout) {
	var kept *image.Gray
	select {
	case kept = <-v.spare:
	default:
		kept = new(image.Gray)
	}
	if layout != nil {
		layout.Pack(kept, img)
	} else {
		*kept = image.Gray{Pix: append(kept.Pix[:0], img.Pix...), Stride: img.Stride, Rect: img.Rect}
	}
	if !v.raw.offer(rawFrame{stamp, kept, layout}) {
		v.recycle(kept)
		v.lost.add(&v.lost.frames, errBehind)
	}
}

func (v *video) recycle(img *image.Gray) {
	select {
	case v.spare <- img:
	default:
	}
}

func (v *video) compress(f rawFrame) error {
	defer v.recycle(f.img)
	jpeg, err := vision.EncodeJPEG(f.img, quality)
	if err == nil && f.layout != nil {
		jpeg, err = f.layout.Attach(jpeg)
	}
	if err != nil {
		return err
	}
	label, err := json.Marshal(f.stamp)
	if err != nil {
		return err
	}
	if !v.packed.offer(packedFrame{f.stamp, f.img.Rect.Size(), matroska.WithComment(jpeg, label)}) {
		return errBehind
	}
	return nil
}

// write shows each frame at its exposure, so that a dropped one leaves a pause and shifts nothing.
func (v *video) write(f packedFrame) error {
	var header []byte
	at := max((f.stamp.Exposure - v.origin).Round(time.Millisecond), v.last+time.Millisecond)
	if v.written == 0 {
		v.muxer.Width, v.muxer.Height, v.origin = f.size.X, f.size.Y, f.stamp.Exposure
		header, at = v.muxer.Header(), 0
	}
	cluster := matroska.Cluster(at, f.jpeg)
	record := cluster
	if header != nil {
		record = slices.Concat(header, cluster)
	}
	if err := v.pictures.append(record); err != nil {
		return err
	}
	v.muxer.Added(at, len(cluster))
	// The frame is safe, and carries its own stamp: the table and the duration only repeat it.
	if v.stamps != nil {
		_ = v.stamps.append(fmt.Appendf(nil, "%d,%.3f,%d,%.9f,%.9f\n",
			v.written, at.Seconds(), f.stamp.Index, f.stamp.Exposure.Seconds(), f.stamp.Arrival.Seconds()))
	}
	if at/time.Second != v.last/time.Second {
		_, _ = v.pictures.WriteAt(v.muxer.Header(), 0)
	}
	v.written, v.last = v.written+1, at
	return nil
}

// finish adds the index if there is room for it; the video plays without.
func (v *video) finish() {
	v.raw.drain()
	v.packed.drain()
	if v.written > 0 && v.pictures.force(v.muxer.Index()) == nil {
		_, _ = v.pictures.WriteAt(v.muxer.Header(), 0)
	}
}
