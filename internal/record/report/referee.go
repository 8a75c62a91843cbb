package report

import "github.com/weber/weber/recordings/folder"

// Referee gives the report's verdict on steps that are replayed, not stored.
type Referee struct{ summary *summary }

// NewReferee judges a flight with that header.
func NewReferee(header folder.Header) Referee {
	s := newSummary(header)
	s.health.Closed = true // a replay is judged on the steps that it has
	return Referee{s}
}

// Add takes the next step.
func (r Referee) Add(step folder.Step) { r.summary.add(step) }

// Verdict judges the steps so far against a limit in metres; zero is the usual one.
func (r Referee) Verdict(limit float64) Verdict { return r.summary.verdict(limit) }
