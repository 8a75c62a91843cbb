package align

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
)

const (
	// A match must shrink the jerks by minShrink in minMoments separate moments, or by two thirds
	// of that in twice as many, and fix the start to maxSigma.
	minShrink  = 3.0
	minMoments = 6
	maxSigma   = 15 * time.Millisecond
	// A rival has more than this share of the best match's evidence.
	rivalShare = 0.75
)

// spans are tried in turn. The shortest is least disturbed by the vehicle's travel, and the longer see slower tilting.
var spans = []time.Duration{100 * time.Millisecond, 300 * time.Millisecond}

// Frame is the markers in one picture.
type Frame struct {
	// Time is on the video's clock.
	Time      time.Duration
	Sightings []bearings.Sighting
}

// Attitudes passes a log's attitudes to each, in order; run counts the restarts of the autopilot's clock.
type Attitudes func(each func(run int, boot time.Duration, bodyToNED r3.Rotation)) error

// Match places a video in a log.
type Match struct {
	Run int
	// Start is the autopilot's clock at the video's time zero, and Sigma its standard deviation.
	Start, Sigma time.Duration
}

// Cause is why a clip gives no match. A later one says more about the recording than an earlier one.
type Cause int

// The causes.
const (
	NoMarkers Cause = iota
	TooSlight
	Mismatch
	Ambiguous
)

// NoMatch is the error for a clip that gives no match.
type NoMatch struct {
	Cause Cause
	// Rivals are the two best matches of an Ambiguous clip.
	Rivals [2]Match
}

func (d NoMatch) Error() string {
	switch d.Cause {
	case NoMarkers:
		return "no marker of the mission stays in view long enough to follow; check marker.dictionary and the beacons' ids"
	case TooSlight:
		return "the motion is too slight to tell"
	case Ambiguous:
		return fmt.Sprintf("the motion repeats itself, so that a start at %.3f s fits about as well as one at %.3f s",
			d.Rivals[1].Start.Seconds(), d.Rivals[0].Start.Seconds())
	default:
		return "the image's motion matches no part of the logged attitude; check camera.mount, that both are of " +
			"the same flight, and that the camera has no gimbal or stabilisation"
	}
}

// Find places a clip of a video, in order of time, in a log. Its memory follows the clip's length
// and not the log's. It returns a NoMatch unless one place fits closely and no other does.
func Find(clip []Frame, camera bearings.Camera, attitudes Attitudes) (Match, error) {
	trails, failure := follow(clip, camera), NoMatch{Cause: NoMarkers}
	for _, span := range spans {
		jerks, all := findJerks(trails, span, camera.Lens.Fx)
		slices.SortStableFunc(jerks, func(a, b jerk) int { return cmp.Compare(a.at[0], b.at[0]) })
		if all > 0 {
			failure.Cause = max(failure.Cause, TooSlight)
		}
		if countMoments(jerks, 2*span) < minMoments {
			continue
		}
		s := scanner{jerks: thin(jerks, scanJerks), length: clip[len(clip)-1].Time - clip[0].Time}
		if err := attitudes(s.add); err != nil {
			return Match{}, err
		}
		s.finish()
		for i := range s.peaks {
			s.peaks[i].refine(thin(jerks, refineJerks), 2*span)
		}
		match, why := judge(s.peaks, clip[0].Time)
		if why == nil {
			return match, nil
		}
		// Jerks that are rare may be the detector's, and those that are slow the vehicle's travel.
		if why.Cause > failure.Cause && (why.Cause != Mismatch || len(jerks) > all/20 && span == spans[0]) {
			failure = *why
		}
	}
	return Match{}, failure
}

// judge takes refined peaks, whose starts are those of a clip that begins at that time of the video.
func judge(peaks []peak, clipTime time.Duration) (Match, *NoMatch) {
	bestFirst(peaks)
	if len(peaks) == 0 || !peaks[0].convincing() {
		return Match{}, &NoMatch{Cause: Mismatch}
	}
	match := func(p peak) Match { return Match{Run: p.run, Start: p.start - clipTime, Sigma: p.sigma} }
	best := peaks[0]
	if best.sigma > maxSigma {
		return Match{}, &NoMatch{Cause: TooSlight}
	}
	for _, p := range peaks[1:] {
		if p.evidence > rivalShare*best.evidence && (p.run != best.run || (p.start-best.start).Abs() > scanStep) {
			return Match{}, &NoMatch{Cause: Ambiguous, Rivals: [2]Match{match(best), match(p)}}
		}
	}
	return match(best), nil
}

func (p peak) convincing() bool {
	return p.shrink >= minShrink && p.moments >= minMoments || p.shrink >= minShrink*2/3 && p.moments >= 2*minMoments
}

// countMoments counts the stretches of that length in which one of the sorted jerks begins.
func countMoments(jerks []jerk, length time.Duration) (count int) {
	for i, j := range jerks {
		if i == 0 || j.at[0]/length != jerks[i-1].at[0]/length {
			count++
		}
	}
	return count
}
