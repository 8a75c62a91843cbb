package folder

import "time"

// BeaconOptions is what a mission says of one beacon besides its weight.
type BeaconOptions struct {
	// MarkerSize is the side of its own marker; zero takes the mission's.
	MarkerSize Number `json:"marker_size,omitempty"`
	// An Optional beacon is in the sum from when it is seen until it has been gone for LostAfter.
	Optional  bool          `json:"optional,omitempty"`
	LostAfter time.Duration `json:"lost_after_ns,omitempty"`
}

// Adjustable is what an operator could change in flight. A range is its least and greatest value, or zero for none.
type Adjustable struct {
	Weights [2]Number `json:"weights,omitzero"`
	Height  [2]Number `json:"height,omitzero"`
	Laws    []string  `json:"laws,omitempty"`
}
