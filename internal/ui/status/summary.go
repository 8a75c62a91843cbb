package status

import (
	"fmt"
	"log/slog"
	"math"
	"math/bits"
	"strings"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/outlook"
)

// summary is the flight's main figures.
type summary struct {
	step flight.Step
	// outlook is filled in only when the figures are to be shown.
	outlook outlook.Outlook
	latency time.Duration
	// fps is the mean of the cameras that have sent a frame, each of which has a bit in cameras.
	fps     float64
	cameras uint
	// frames have come since the host time counted.
	frames  int
	counted time.Duration
	// frame is the latest, or nil.
	frame *control.Frame
}

func (s *summary) add(step flight.Step) {
	s.step = step
	if step.Input.Frame != nil {
		s.frames++
		s.cameras |= 1 << step.Input.Frame.Camera
		s.latency, s.frame = step.Latency, step.Input.Frame
	}
	if span := step.Input.Now - s.counted; span >= time.Second {
		each := float64(s.frames) / float64(max(bits.OnesCount(s.cameras), 1))
		s.fps, s.frames, s.counted = each/span.Seconds(), 0, step.Input.Now
	}
}

// command is a vector of the setpoint.
type command struct {
	name, unit string
	ned        r3.Vec
}

func (s *summary) commands() []command {
	sp := s.step.Output.Setpoint
	velocity := command{"velocity", "m/s", sp.VelocityNED}
	acceleration := command{"acceleration", "m/s²", sp.AccelerationNED}
	switch sp.Kind {
	case autopilot.Velocity:
		return []command{velocity}
	case autopilot.Acceleration:
		return []command{acceleration}
	case autopilot.Trajectory:
		return []command{velocity, acceleration}
	}
	return nil
}

// line puts what matters most first, since a narrow terminal cuts the end.
func (s *summary) line(dryRun bool) string {
	out, vehicle := s.step.Output, s.step.Input.Vehicle
	parts := []string{string(out.State), fmt.Sprintf("%d/%d seen", flight.InView(s.step, s.frame), len(out.Beacons))}
	if dryRun {
		would, _, _ := strings.Cut(outlook.Would(out), ":")
		parts[0] = "dry run: " + would
	} else if title := s.outlook.Title; title != "" && title != parts[0] {
		parts[0] += ", " + strings.ToUpper(title)
	}
	if s.outlook.Partial {
		parts = append(parts, flight.Distance(out)+" off without "+outlook.Beacons(s.outlook.Missing))
	} else if out.Located {
		parts = append(parts, flight.Distance(out)+" off")
	}
	for _, c := range s.commands() {
		parts = append(parts, fmt.Sprintf("N%+.2f E%+.2f D%+.2f %s", c.ned.X, c.ned.Y, c.ned.Z, c.unit))
	}
	switch {
	case vehicle.Firmware == "":
		parts = append(parts, "no autopilot")
	case vehicle.Armed:
		parts = append(parts, fmt.Sprintf("%s %.1f m", vehicle.Mode, vehicle.Motion.Height))
	default:
		parts = append(parts, vehicle.Mode+" disarmed")
	}
	parts = append(parts, fmt.Sprintf("%.0f fps %.0f ms", s.fps, s.latency.Seconds()*1000))
	if s.outlook.Reason != "" {
		parts = append(parts, s.outlook.Reason)
	}
	return strings.Join(parts, " | ")
}

func (s *summary) attributes(dryRun bool) []slog.Attr {
	out, vehicle := s.step.Output, s.step.Input.Vehicle
	attrs := []slog.Attr{
		number("t", s.step.Input.Now.Seconds()),
		slog.String("state", string(out.State)), slog.String("reason", out.Reason),
		slog.Bool("dry_run", dryRun), slog.String("mode", vehicle.Mode), slog.Bool("armed", vehicle.Armed),
		number("height_m", vehicle.Motion.Height), slog.Int("seen", flight.InView(s.step, s.frame)),
		number("fps", s.fps), number("latency_ms", s.latency.Seconds()*1000),
	}
	attrs = append(attrs, slog.String("headline", s.outlook.Title), slog.String("tone", string(s.outlook.Tone)))
	if out.Located {
		attrs = append(attrs, number("error_m", r3.Norm(out.OffsetNED)), number("uncertainty_m", out.Uncertainty))
	}
	for _, c := range s.commands() {
		v := c.ned
		attrs = append(attrs, slog.Group(c.name, number("north", v.X), number("east", v.Y), number("down", v.Z)))
	}
	return attrs
}

func number(key string, value float64) slog.Attr {
	return slog.Float64(key, math.Round(value*1000)/1000)
}
