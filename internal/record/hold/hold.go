// Package hold is the one definition of a flight that held the point, for simulators, reports and replays.
package hold

import (
	"cmp"
	"errors"
	"fmt"
)

const (
	// Within is the RMS error, in metres, up to which a flight holds the point unless a user sets another limit.
	Within = 0.3
	// WindowS is how much of a flight's end is scored, in seconds. A short flight has its second half scored.
	WindowS = 30
)

// Outcome is what a flight is judged by.
type Outcome struct {
	// Kept is true if guidance had the vehicle until it was told to stop.
	Kept bool
	// RMSError is in metres, over the window.
	RMSError float64
}

// Held reports whether the flight held the point within limit metres. A zero limit is Within.
func (o Outcome) Held(limit float64) bool { return o.Check(limit) == nil }

// Check says why the flight did not hold.
func (o Outcome) Check(limit float64) error {
	limit = cmp.Or(limit, Within)
	switch {
	case !o.Kept:
		return errors.New("guidance did not last to the end")
	case !(o.RMSError <= limit):
		return fmt.Errorf("the error is %.3g m RMS, above the limit of %g m", o.RMSError, limit)
	}
	return nil
}
