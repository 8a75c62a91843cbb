package transcribe

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/recordings/folder"
)

// Options gives the options that the step function was started with.
func Options(h folder.Header) control.Options {
	return control.Options{Engage: h.Engage, DryRun: h.DryRun}
}

// Walk calls visit with each of a flight's steps, and says how whole the recording was.
func Walk(ctx context.Context, f *folder.Flight, visit func(folder.Step) error) (folder.Health, error) {
	steps, err := f.Steps()
	if err != nil {
		return folder.Health{}, err
	}
	for err == nil {
		var step folder.Step
		if step, err = steps.Next(); err == nil {
			err = errors.Join(ctx.Err(), visit(step))
		} else if errors.Is(err, io.EOF) {
			return steps.Health(), steps.Close()
		}
	}
	return steps.Health(), errors.Join(err, steps.Close())
}

// Flaws says in plain words what a recording lacks, a sentence for each kind of loss.
func Flaws(h folder.Health) []string {
	var flaws []string
	if !h.Closed {
		flaws = append(flaws, "The recording stops without its closing line: weber was killed, lost power or is still flying, or the file was cut short.")
	}
	if h.Missing > 0 {
		flaws = append(flaws, fmt.Sprintf("The recording lacks %d of the %d steps flown.", h.Missing, h.Flown))
	}
	if h.Damaged > 0 {
		flaws = append(flaws, fmt.Sprintf("Damaged lines passed over in %s: %d.", folder.StepsFile, h.Damaged))
	}
	if d := h.Dropped; d.Frames > 0 || d.Messages > 0 {
		flaws = append(flaws, fmt.Sprintf("The recorder dropped %d video frames and %d MAVLink messages.", d.Frames, d.Messages))
	}
	return flaws
}
