package report

import (
	"fmt"
	"strings"

	"github.com/weber/weber/recordings/folder"
)

const (
	// keptEntries are kept from the start of a flight, and as many from its end.
	keptEntries = 500
	longestText = 1000
)

// entry is a row of the timeline.
type entry struct {
	Seconds      float64
	State        string
	Source, Text string
	Warning      bool
	// Change marks a change of the step function's state.
	Change bool
	// Sight marks a beacon's loss or return.
	Sight bool
	// Still is the camera's view at the time, or nil.
	Still *still
	// Repeats counts the same message coming again straight after.
	Repeats int
}

// timeline lists changes of state and mode among the messages of the autopilot and of weber.
type timeline struct {
	Entries []entry
	// Omitted counts the rows left out after the first keptEntries.
	Omitted int
	camera  viewfinder
}

func (l *timeline) step(s, before folder.Step) {
	l.camera.add(s)
	add := func(e entry) {
		e.Seconds, e.State = s.Input.Now.Seconds(), s.Output.State
		l.add(e)
	}
	is, was := s.Input.Vehicle, before.Input.Vehicle
	if is.Armed != was.Armed {
		add(entry{Source: "vehicle", Text: map[bool]string{true: "armed", false: "disarmed"}[is.Armed]})
	}
	if is.Mode != was.Mode && is.Mode != "" {
		add(entry{Source: "vehicle", Text: "mode " + is.Mode})
	}
	for _, n := range s.Notices {
		add(entry{Source: n.Source, Text: n.Text, Warning: n.Warning})
	}
	unsaid := s.Output.State != before.Output.State
	for _, e := range s.Output.Events {
		says := unsaid && strings.HasPrefix(e.Text, s.Output.State+":")
		unsaid = unsaid && !says
		add(entry{Source: "weber", Text: e.Text, Warning: e.Warning, Change: says})
	}
	if unsaid {
		add(entry{Source: "weber", Text: fmt.Sprintf("%s: %s", s.Output.State, s.Output.Reason), Change: true})
	}
}

func (l *timeline) add(e entry) {
	if len(e.Text) > longestText {
		e.Text = strings.ToValidUTF8(e.Text[:longestText], "") + "…"
	}
	n := len(l.Entries)
	if n > 0 && !e.Change && !e.Sight && l.Entries[n-1].Text == e.Text && l.Entries[n-1].Source == e.Source {
		l.Entries[n-1].Repeats++
		return
	}
	if len(l.Entries) == 2*keptEntries {
		l.Entries = append(l.Entries[:keptEntries], l.Entries[keptEntries+1:]...)
		l.Omitted++
	}
	if e.Change || e.Warning || e.Sight {
		e.Still = l.camera.latest
	}
	l.Entries = append(l.Entries, e)
}

// OmittedBefore reports whether the rows left out come before row i.
func (l *timeline) OmittedBefore(i int) bool { return l.Omitted > 0 && i == keptEntries }
