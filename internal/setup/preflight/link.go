package preflight

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/params"
)

const (
	// inspectEvery spares the loop most of the work.
	inspectEvery = 100 * time.Millisecond
)

// FirmwareName is the name that a firmware's makers write.
func FirmwareName(f autopilot.Firmware) string {
	return map[autopilot.Firmware]string{autopilot.PX4: "PX4", autopilot.ArduPilot: "ArduPilot"}[f]
}

// link is the evidence of the autopilot.
type link struct {
	state   autopilot.State
	warning string
	// inspected is false where there is no session, as in a replay.
	inspected   bool
	nextInspect time.Duration
	stats       autopilot.Stats
	traffic
	needs  []params.Need
	values map[string]float64
}

// Inspect reads the link's figures and the autopilot's parameters. A flight.Loop calls it at each step.
func (l *List) Inspect(session *autopilot.Session) {
	l.mu.Lock()
	defer l.mu.Unlock()
	k := &l.link
	if l.now < k.nextInspect || k.state.Firmware == "" {
		return
	}
	k.inspected, k.nextInspect, k.stats = true, l.now+inspectEvery, session.Stats()
	k.add(l.now, session)
	endpoint, _ := autopilot.ParseEndpoint(l.mission.Link.Endpoint) // a simulator's link has none
	_, baud := endpoint.Serial()
	k.needs = slices.Concat(
		params.ForTiming(k.state.Firmware, l.mission, l.odometryTiming()),
		params.ForPorts(k.state.Firmware, l.mission, baud, session.Parameter))
	k.values = map[string]float64{}
	for _, need := range k.needs {
		if value, known := session.Parameter(need.Name); known {
			k.values[need.Name] = value
		}
	}
}

// odometryTiming adds the way to the autopilot to the frames' age when they have been searched.
// ArduPilot allows by itself for the time that a frame takes on its port.
func (l *List) odometryTiming() params.Timing {
	_, last := l.link.ends()
	return params.Timing{Age: l.camera.age(l.mission.Camera.Delay) + last.RoundTrip/2}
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
		return []Item{passed(name, "%s, in %s", FirmwareName(k.state.Firmware), k.state.Mode)}
	}
	firmware := strings.TrimSpace(FirmwareName(k.state.Firmware) + " " + k.stats.Version)
	items := []Item{
		passed(name, "%s, system %d, in %s", firmware, k.stats.System, k.state.Mode),
		k.uplinkItem(l.mission.VisionAiding), k.downlinkItem(), k.attitudeItem(), k.clockItem(), k.gpsItem(l.mission),
	}
	for _, need := range k.needs {
		items = append(items, k.parameterItem(need))
	}
	return items
}

func (k *link) gpsItem(m mission.Mission) Item {
	if k.state.GPS.Good {
		return passed("GPS", "a fix that the estimator can use")
	}
	item := passed("GPS", "no fix that the estimator would use")
	var fixes []string
	if !m.VisionAiding {
		fixes = append(fixes, "wait for one outdoors, unless the vehicle has optical flow")
	}
	if k.state.Firmware == autopilot.PX4 && m.Failsafe != autopilot.ModeLand {
		fixes = append(fixes, "PX4 has no Hold or Return without it, so weber would hand over to Position mode: "+
			"keep the transmitter on, and COM_OBL_RC_ACT at 0")
	}
	if len(fixes) > 0 {
		return item.but(Warn, "%s", strings.Join(fixes, ". "))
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
