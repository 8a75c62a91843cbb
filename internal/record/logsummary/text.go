package logsummary

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/recordings"
)

// Seconds writes a time to the microsecond. A float would round the Unix times that some logs have.
func Seconds(t time.Duration) string {
	sign, us := "", t.Round(time.Microsecond).Microseconds()
	if us < 0 {
		sign, us = "-", -us
	}
	return fmt.Sprintf("%s%d.%06d", sign, us/1e6, us%1e6)
}

// Flaws says, a sentence each, what was wrong with the file.
func (s Summary) Flaws() (flaws []string) {
	add := func(count int, one, many string) {
		if count == 1 {
			flaws = append(flaws, one)
		} else if count > 1 {
			flaws = append(flaws, fmt.Sprintf("%d %s", count, many))
		}
	}
	bytes := " skipped"
	if s.DamagedBytes > 0 {
		bytes += fmt.Sprintf(" (%d bytes)", s.DamagedBytes)
	}
	add(s.Damaged, "1 damaged stretch was"+bytes, "damaged stretches were"+bytes)
	add(s.Implausible, "1 sample with an impossible value or time was dropped", "samples with impossible values or times were dropped")
	add(s.OutOfOrder, "1 attitude came out of order, and was dropped", "attitudes came out of order, and were dropped")
	add(s.Dropouts, "the logger reported 1 dropout", "dropouts were reported by the logger")
	add(len(s.Runs)-1, "the autopilot's clock runs backwards once, as at a reboot", "times the autopilot's clock runs backwards, as at a reboot")
	if s.CutShort {
		flaws = append(flaws, "the file is cut short, or ends in damage")
	}
	return flaws
}

// Span says when the run's attitude begins and ends.
func (r Run) Span() string { return fmt.Sprintf("%.3f to %.3f s", r.First.Seconds(), r.Last.Seconds()) }

// Event puts a Status or a Text into words.
func Event(sample recordings.Sample) string {
	if sample.Kind == recordings.Text {
		return sample.Text
	}
	state := "disarmed"
	if sample.InAir {
		state = "in the air"
	} else if sample.Armed {
		state = "armed"
	}
	return "[" + strings.TrimPrefix(sample.Mode+", "+state, ", ") + "]"
}

// String is the summary for a person.
func (s Summary) String() string {
	var b strings.Builder
	line := func(name, format string, args ...any) {
		fmt.Fprintf(&b, "%-10s %s\n", name, fmt.Sprintf(format, args...))
	}
	line("format", "%s", map[string]string{
		"tlog": "MAVLink telemetry log", "ulog": "PX4 ULog", "dataflash": "ArduPilot DataFlash", "rosbag": "ROS 2 bag",
	}[s.Format])
	firmware := cmp.Or(map[autopilot.Firmware]string{autopilot.PX4: "PX4", autopilot.ArduPilot: "ArduPilot"}[s.Firmware], "unknown")
	line("autopilot", "%s", strings.Join(strings.Fields(firmware+" "+s.Version+" "+s.Hardware), " "))
	if len(s.OtherSystems) > 0 {
		line("system", "%d; choose another of %v with --system", s.System, s.OtherSystems)
	} else if s.System != 0 {
		line("system", "%d", s.System)
	}
	line("attitude", "%d samples of %s", s.Attitudes(), cmp.Or(strings.Join(s.AttitudeMessages, " and "), "any kind"))
	for i, r := range s.Runs {
		line(fmt.Sprint("run ", i+1), "%s, %d samples at %.1f Hz, longest gap %.3f s", r.Span(), r.Attitudes, r.Rate(), r.LongestGap.Seconds())
	}
	if s.TopSpeed > 0 {
		line("motion", "%d samples, up to %.1f m high and %.1f m/s", s.Motions, s.TopHeight, s.TopSpeed)
	} else if s.Motions > 0 { // a ROS pose has no velocity
		line("motion", "%d samples, up to %.1f m high", s.Motions, s.TopHeight)
	}
	for _, topic := range s.Topics {
		line("topic", "%s, %d of %s", topic.Name, topic.Messages, topic.Type)
	}
	for _, flaw := range s.Flaws() {
		line("flaw", "%s", flaw)
	}
	if len(s.Events) > 0 {
		b.WriteString("\n")
	}
	for _, event := range s.Events {
		fmt.Fprintf(&b, "%10.3f %s\n", event.Boot.Seconds(), Event(event))
	}
	if s.MoreEvents > 0 {
		line("", "and %d more", s.MoreEvents)
	}
	return b.String()
}
