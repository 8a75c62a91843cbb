package report

import "github.com/weber/weber/recordings/folder"

// Referee gives the report's verdict on steps that are replayed, not stored.
type Referee struct{ summary *summary }

// NewReferee judges a flight with that header.
func NewReferee(header folder.Header) Referee { return Referee{newSummary(header)} }

// Add takes the next step.
func (r Referee) Add(step folder.Step) { r.summary.add(step) }

// Verdict judges the steps so far against a limit in metres; zero is the usual one.
func (r Referee) Verdict(limit float64) Verdict { return r.summary.verdict(limit) }
