package logreplay

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/weber/weber/internal/record/recorder"
)

// endRecording closes the recording of a replay. That of a failed one is emptied, so that it
// can neither pass for a reference nor stand in the way of the next try.
func endRecording(r *recorder.Recorder, failure error) error {
	err := errors.Join(failure, r.Close())
	if loss := r.Loss(); loss != "" {
		err = errors.Join(err, errors.New(loss))
	}
	if err != nil {
		// The folder was empty when the recorder took it.
		entries, _ := os.ReadDir(r.Dir())
		for _, entry := range entries {
			_ = os.Remove(filepath.Join(r.Dir(), entry.Name())) // the replay's own error is the one to tell
		}
	}
	return err
}
