package recorder

import (
	"encoding/json"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
)

// stepQueue outlasts a stall of more than a minute, since one lost step ends exact replay.
const stepQueue = 8192

// step is a turn of the loop that waits to be written.
type step struct {
	flight.Step
	n       int
	truth   *folder.Truth
	dropped folder.Dropped
}

func (r *Recorder) writeStep(s step) {
	line, err := encodeLine(folder.Line{Step: &folder.Step{
		N: s.n, Input: transcribe.StoreInput(s.Input), Output: transcribe.StoreOutput(s.Output),
		Notices: transcribe.Each(s.Notices, func(n flight.Notice) folder.Notice {
			return folder.Notice{Source: n.Source, Warning: n.Warning, Text: n.Text}
		}),
		Latency: s.Latency, Dropped: s.dropped, Truth: s.truth,
	}})
	if err == nil && r.log.add(line, s.Input.Now) {
		r.log.flush(&r.lost)
	}
	r.lost.add(&r.lost.steps, err)
}

func encodeLine(line folder.Line) ([]byte, error) {
	data, err := json.Marshal(line)
	return append(data, '\n'), err
}
