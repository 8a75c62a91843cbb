package livepage

import (
	"fmt"

	"github.com/weber/weber/internal/flight/outlook"
)

// maxWarnings fit in the banner of a phone.
const maxWarnings = 2

// banner is the part of the report that is put into words.
type banner struct {
	Tone     outlook.Tone `json:"tone"`
	Title    string       `json:"title"`
	Detail   string       `json:"detail"`
	Warnings []message    `json:"warnings,omitempty"`
	Hidden   string       `json:"hidden,omitempty"`
	Missing  string       `json:"missing,omitempty"`
	Partial  bool         `json:"partial"`
	Live     bool         `json:"live"`
	Ended    bool         `json:"ended"`
}

func (s *state) banner(options Options) banner {
	o := s.watch.Outlook()
	b := banner{Tone: o.Tone, Title: o.Title, Detail: o.Reason, Partial: o.Partial, Live: options.Live, Ended: s.ended}
	for _, w := range o.Warnings[:min(len(o.Warnings), maxWarnings)] {
		b.Warnings = append(b.Warnings, message{T: number(w.At.Seconds()), Warning: !w.Past, Text: w.Text})
	}
	if o.Hidden != nil {
		b.Hidden = outlook.Beacons(o.Hidden)
	}
	if o.Missing != nil {
		b.Missing = outlook.Beacons(o.Missing)
	}
	if s.ended {
		b.Tone, b.Title, b.Detail = s.ending(options, o)
	}
	return b
}

// ending says how the run was left. Only a real flight's end can call for action.
func (s *state) ending(options Options, last outlook.Outlook) (_ outlook.Tone, title, detail string) {
	v := s.step.Input.Vehicle
	switch {
	case options.Rehearsal != "":
		return outlook.Unflown, "ended", fmt.Sprintf("the %s is over; nothing was commanded", options.Rehearsal)
	case !options.Live && last.Tone == outlook.Danger:
		return outlook.Calm, "ended", fmt.Sprintf("the %s is over; at its end, %s", options.Activity, last.Reason)
	case !options.Live:
		return outlook.Calm, "ended", fmt.Sprintf("the %s is over", options.Activity)
	case !v.Armed:
		return outlook.Calm, "ended", "weber has stopped"
	case v.Guided:
		return outlook.Danger, outlook.TakeOver, "weber has stopped, and the vehicle was last heard still in " + v.Mode
	case last.Tone == outlook.Danger:
		return last.Tone, last.Title, "weber has stopped; " + last.Reason
	}
	return outlook.Caution, "ended", "weber has stopped, and left the vehicle armed in " + v.Mode
}
