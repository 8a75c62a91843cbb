package rerun

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
)

// shownFields is how many of the first difference's fields are put into words.
const shownFields = 12

// Describe puts a result into lines of plain words. The first difference is spelled out where
// none was to be expected, and whenever detail is asked for.
func (r Result) Describe(header folder.Header, law guidance.Name, detail bool) []string {
	if r.Steps == 0 {
		return []string{"The recording holds no steps, so there is nothing to compare."}
	}
	states := transcribe.Each(slices.Sorted(maps.Keys(r.States)), func(state string) string { return fmt.Sprint(r.States[state], " ", state) })
	lines := []string{fmt.Sprintf("Replayed %.1f s with the %s law: %d steps (%s).", r.Seconds, law, r.Steps, strings.Join(states, ", "))}
	say := func(format string, args ...any) { lines = append(lines, fmt.Sprintf(format, args...)) }
	if r.Verdict != nil {
		say("%s", r.Verdict.DescribeError())
	}
	if r.OpenLoop {
		say("This is open loop: it shows what would have been commanded, while the vehicle moves as it did in the recording.")
	}
	if v := r.Video; v != nil {
		say("Detection on %d frames of the video found %d markers, against %d in flight; their corners moved %.3f px RMS.",
			v.Frames, v.Found, v.Recorded, v.CornerRMS)
		if v.Absent > 0 {
			say("%d frames are not in the video, and kept their recorded markers.", v.Absent)
		}
	}
	switch {
	case r.First == nil && r.Tolerance == 0:
		say("Every setpoint and state matches the recording bit for bit.")
		return lines
	case r.First == nil:
		say("Every state matches the recording, and every number within %g: it was flown on %s, and %s rounds differently.",
			r.Tolerance, header.Arithmetic, transcribe.Arithmetic())
		return lines
	}
	say("%d of %d steps differ from the recording.", r.Differing, r.Steps)
	if r.LargestVelocity != 0 {
		say("Velocity commands differ by up to %.3g m/s.", r.LargestVelocity)
	}
	if r.LargestAcceleration != 0 {
		say("Acceleration commands differ by up to %.3g m/s².", r.LargestAcceleration)
	}
	if r.OtherKind > 0 {
		say("%d steps have another kind of command, or none; --csv lists them all.", r.OtherKind)
	}
	if r.OpenLoop && !detail {
		return lines
	}
	return append(lines, r.describeFirst(header)...)
}

func (r Result) describeFirst(header folder.Header) []string {
	first := r.First
	lines := []string{fmt.Sprintf("The first difference is at step %d, t = %.3f s:", first.Step, first.Seconds)}
	for _, field := range first.Fields[:min(len(first.Fields), shownFields)] {
		lines = append(lines, fmt.Sprintf("  %s: recorded %.300s, replayed %.300s", field.Key, field.Recorded, field.Replayed))
	}
	if more := len(first.Fields) - shownFields; more > 0 {
		lines = append(lines, fmt.Sprintf("  and %d more, which --json lists", more))
	}
	switch {
	case first.LostBefore > 0:
		lines = append(lines, fmt.Sprintf("The recording lacks %d earlier steps, and replay cannot be exact after a gap.", first.LostBefore))
	case r.Video != nil:
		lines = append(lines, "The video is compressed, so detection in it never matches the flight's to the last bit.")
	case !r.OpenLoop:
		lines = append(lines, fmt.Sprintf("The flight was flown by weber %s; a build whose guidance has changed since decides differently.", header.Weber))
	}
	return lines
}
