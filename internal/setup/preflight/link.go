package preflight

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/mission/params"
)

const (
	// Attitude is interpolated between samples: 50 a second are asked for.
	leastAttitudeRate, goodAttitudeRate = 15, 40
	// The clocks' offset is uncertain by up to half of a round trip.
	goodRoundTrip = 40 * time.Millisecond
)

var firmwareNames = map[autopilot.Firmware]string{autopilot.PX4: "PX4", autopilot.ArduPilot: "ArduPilot"}

// link is the evidence of the autopilot.
type link struct {
	state   autopilot.State
	warning string
	// inspected is false where there is no session, as in a replay.
	inspected bool
	stats     autopilot.Stats
	needs     []params.Need
	values    map[string]float64
}

// Inspect reads the link's figures and the autopilot's parameters. A flight.Loop calls it at each step.
func (l *List) Inspect(session *autopilot.Session) {
	l.mu.Lock()
	defer l.mu.Unlock()
	k := &l.link
	k.inspected, k.stats = true, session.Stats()
	if k.needs == nil && k.state.Firmware != "" {
		k.needs, k.values = params.For(k.state.Firmware, l.mission), map[string]float64{}
	}
	for _, need := range k.needs {
		if value, known := session.Parameter(need.Name); known {
			k.values[need.Name] = value
		}
	}
}

func (l *List) linkItems() []Item {
	const name = "link"
	k := &l.link
	switch {
	case l.setup.LinkErr != nil:
		return []Item{{Name: name, Verdict: Fail, Found: l.setup.LinkErr.Error()}}
	case k.state.Firmware == "":
		return []Item{{Name: name, Verdict: Fail, Found: cmp.Or(k.warning, "no autopilot has been heard; check the endpoint and the wiring")}}
	case l.now-k.state.Heard > stale:
		return []Item{passed(name, "the autopilot has gone silent").but(Fail, "check its cable and power")}
	case !k.inspected:
		return []Item{passed(name, "%s, in %s", firmwareNames[k.state.Firmware], k.state.Mode)}
	}
	firmware := strings.TrimSpace(firmwareNames[k.state.Firmware] + " " + k.stats.Version)
	items := []Item{passed(name, "%s, system %d, in %s", firmware, k.stats.System, k.state.Mode), k.attitudeItem(), k.clockItem()}
	for _, need := range k.needs {
		items = append(items, k.parameterItem(need))
	}
	return items
}

func (k *link) attitudeItem() Item {
	const fix = "50 were asked for; use 921600 baud, see that the autopilot hears weber, and stop ground stations from setting this port's rates"
	item := passed("attitude", "%.0f samples a second", k.stats.AttitudeRate)
	switch {
	case k.stats.AttitudeRate < leastAttitudeRate:
		return item.but(Fail, fix)
	case k.stats.AttitudeRate < goodAttitudeRate:
		return item.but(Warn, fix)
	}
	return item
}

func (k *link) clockItem() Item {
	const name = "clock sync"
	if !k.state.Clock.Synced || k.stats.RoundTrip == 0 {
		return passed(name, "the autopilot does not answer TIMESYNC").
			but(Fail, "check the wire from this computer's TX to the autopilot's RX, any router between them, and link.signing_key")
	}
	item := passed(name, "round trip %.1f ms", k.stats.RoundTrip.Seconds()*1000)
	if k.stats.RoundTrip > goodRoundTrip {
		return item.but(Warn, "over %v blurs each frame's time; wire the autopilot to this computer, at a higher baud rate", goodRoundTrip)
	}
	return item
}

func (k *link) parameterItem(need params.Need) Item {
	verdict := Warn
	if need.Required {
		verdict = Fail
	}
	fix := fmt.Sprintf("set it to %g so that %s", need.Want, need.Why)
	if need.Reboot {
		fix += ", and restart the autopilot"
	}
	value, known := k.values[need.Name]
	if !known {
		return passed(need.Name, "the autopilot did not report it").but(verdict, "if this firmware has it, %s", fix)
	}
	item := passed(need.Name, "%g", float32(value))
	if !need.Accepts(value) {
		return item.but(verdict, "%s", fix)
	}
	return item
}
