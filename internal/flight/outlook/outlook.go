// Package outlook says what a flight's steps amount to for a person who glances at them.
// The state alone does not: standby may be a failsafe, and guiding a dry run.
// The live page, the status line and the report all take their words from here.
package outlook

import (
	"fmt"
	"strings"
	"time"
)

// Tone is how much attention a flight needs.
type Tone string

// The tones.
const (
	Calm    Tone = "calm"
	Good    Tone = "good"
	Caution Tone = "caution"
	Danger  Tone = "danger"
	// Unflown is the tone of every step whose commands reach no vehicle.
	Unflown Tone = "unflown"
)

// The titles that are not the name of a state or a Rehearsal.
const (
	Coasting   = "coasting"
	NoGPS      = "GPS lost"
	Failsafe   = "failsafe"
	HandedOver = "handed over"
	TakeOver   = "take over"
)

// Rehearsal names a run whose commands reach no vehicle. It is empty for one that flies.
type Rehearsal string

// The rehearsals.
const (
	DryRun   Rehearsal = "dry run"
	OpenLoop Rehearsal = "open-loop replay"
)

// Outlook is a flight at one step.
type Outlook struct {
	Tone          Tone
	Title, Reason string
	// Warnings are the recent ones that Reason does not give, newest first.
	Warnings []Warning
	// Hidden beacons are placed by the formation's shape. Missing ones are required, and have no known place.
	Hidden, Missing []int
	// Partial is true while the estimated point is that of only some of the beacons.
	Partial bool
}

// Warning is a message with its host time.
type Warning struct {
	At   time.Duration
	Text string
	// Past is true if the flight has since come back to normal, so that the text may be out of date.
	Past bool
}

// Beacons names beacons in words, as "beacon 3" or "beacons 3, 5 and 8".
func Beacons(ids []int) string {
	names := strings.Fields(strings.Trim(fmt.Sprint(ids), "[]"))
	if last := len(names) - 1; last > 0 {
		return "beacons " + strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return "beacon " + strings.Join(names, "")
}
