package flight

import (
	"image"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight/control"
)

// Observer watches a flight: the recorder, the live page and the status line are observers.
// No method may block, and each copies the bytes and pixels that it keeps.
// Wire and Step are called one at a time, by the loop; Image may be called meanwhile.
type Observer interface {
	// Wire is one whole MAVLink frame, exactly as it crossed the link at host time at.
	Wire(at time.Duration, sent bool, frame []byte)
	// Image is a grey camera frame with what was found in it.
	Image(img *image.Gray, found control.Frame)
	// Step is one turn of the loop. Nothing that it refers to changes afterwards.
	Step(step Step)
}

// Notifier is an Observer with notices of its own, which the loop collects at each step.
type Notifier interface {
	Notices() []Notice
}

// Inspector is an Observer that reads the link's figures or the autopilot's parameters after each step.
type Inspector interface {
	Inspect(session *autopilot.Session)
}

// Adopter is an Observer that follows the settings in force. It must not keep the list.
type Adopter interface {
	Adopt(settings []control.Command)
}

// Step is one turn of the loop, with what happened around it.
type Step struct {
	Input  control.Input
	Output control.Output
	// Notices are the autopilot's status texts and the link's and camera's own warnings since the last step.
	Notices []Notice
	// Latency runs from the frame's arrival to its setpoint's departure; it is zero in a step with no frame.
	Latency time.Duration
}

// Notice is a message from outside the step function.
type Notice struct {
	// Source is "autopilot", "link", "camera" or "recorder".
	Source  string
	Warning bool
	Text    string
}
