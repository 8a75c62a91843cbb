package flight

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight/control"
)

// parameters shows the step function's settings to ground stations, and turns their changes into commands.
type parameters struct {
	// offered parallels settings, and both are as the last step left them.
	settings []control.Command
	offered  []autopilot.Setting
}

// parameterName fits MAVLink's 16 bytes, since no dictionary has an id of over four digits.
func parameterName(c control.Command) string {
	name := "WB_" + strings.ToUpper(string(c.Kind))
	if c.Kind == control.SetWeight {
		return fmt.Sprint(name, "_", c.Beacon)
	}
	return name
}

// commands returns what ground stations have asked for since the last step.
func (p *parameters) commands(session *autopilot.Session) (commands []control.Command) {
	for _, change := range session.SettingChanges() {
		i := slices.IndexFunc(p.offered, func(s autopilot.Setting) bool { return s.Name == change.Name })
		if c := p.settings[i]; change != p.offered[i] {
			c.Value = typed(change.Value)
			commands = append(commands, c)
		}
	}
	return commands
}

// typed recovers the decimal that was rounded to 32 bits, so that 0.7 is within a range that starts at 0.7.
func typed(value float32) float64 {
	number, _ := strconv.ParseFloat(strconv.FormatFloat(float64(value), 'g', -1, 32), 64)
	return number
}

// offer answers the ground stations with the values in force.
func (p *parameters) offer(session *autopilot.Session, now time.Duration, pipeline *control.Pipeline) error {
	p.settings = pipeline.Settings(p.settings[:0])
	for i, c := range p.settings {
		if i == len(p.offered) {
			p.offered = append(p.offered, autopilot.Setting{Name: parameterName(c)})
		}
		p.offered[i].Value = float32(c.Value)
	}
	return session.OfferSettings(now, p.offered)
}
