package live

import (
	"context"
	"time"

	"github.com/weber/weber/vision"
)

// maxLag is how far a file may fall behind before its clock is put back.
const maxLag = 100 * time.Millisecond

// paced plays a file as a camera would deliver it.
type paced struct {
	vision.Source
	start time.Time
}

func (p *paced) Next(ctx context.Context) (vision.Frame, error) {
	if p.start.IsZero() {
		p.start = time.Now()
	}
	frame, err := p.Source.Next(ctx)
	if err != nil {
		return frame, err
	}
	if late := time.Since(p.start) - frame.Time; late > maxLag {
		p.start = p.start.Add(late)
	}
	frame.Captured = p.start.Add(frame.Time)
	err = sleep(ctx, time.Until(frame.Captured))
	frame.Arrived = time.Now()
	return frame, err
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
