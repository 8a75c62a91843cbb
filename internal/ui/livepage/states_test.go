package livepage

import (
	"fmt"
	"math"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/outlook"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/setup/preflight"
	"github.com/weber/weber/internal/testenv/browser"
)

// crowd is guidance over twelve beacons that stand close together.
func crowd(now time.Duration) flight.Step {
	step := guiding(now)
	v := &step.Input.Vehicle
	v.InAir, v.Guided, v.GPS.Good = true, true, true
	step.Output.Reason, step.Output.Uncertainty = "the sliding law is flying", 0.3
	step.Output.Beacons, step.Input.Frame.Sightings = nil, nil
	for i := range 12 {
		east, north := math.Sincos(float64(i) / 2.5)
		x, y := 640+190*east, 340-190*north
		corners := [4]r2.Vec{{X: x, Y: y}, {X: x + 30, Y: y}, {X: x + 30, Y: y + 30}, {X: x, Y: y + 30}}
		step.Input.Frame.Sightings = append(step.Input.Frame.Sightings, bearings.Sighting{ID: 10 + i, Corners: corners})
		beacon := control.Beacon{ID: 10 + i, Visibility: control.Visible, RelativeNED: r3.Vec{X: north, Y: 3 * east}}
		step.Output.Beacons = append(step.Output.Beacons, beacon)
	}
	return step
}

func released(mode, reason string) func(*flight.Step) {
	return func(s *flight.Step) {
		s.Output.State, s.Output.Reason = control.Standby, reason
		s.Input.Vehicle.Mode, s.Input.Vehicle.Guided = mode, false
	}
}

func loseGPS(s *flight.Step) {
	const text = "GPS is lost; without optical flow or vision_aiding the autopilot will leave the guided mode"
	s.Input.Vehicle.GPS.Good, s.Output.Events = false, []control.Event{{Warning: true, Text: text}}
}

// sight is a state of the page. A nil change ends the run.
type sight struct {
	name, tone, title, also string
	change                  func(*flight.Step)
}

var flightSights = []sight{
	{"missing", "caution", "standby", `$("#absent").innerText.includes("beacon 21") && $("#verdict").checkVisibility() &&
		$("#uncertainty").innerText === "provisional" && !$("#reason").innerText.includes("ready")`, func(s *flight.Step) {
		released("POSCTL", "ready: switch to OFFBOARD to engage")(s)
		s.Output.Beacons[11].Visibility, s.Input.Frame.Sightings = control.Unseen, s.Input.Frame.Sightings[:11]
	}},
	{"hidden", "good", "guiding", `$("#absent").innerText === "Out of sight: beacons 20 and 21." &&
		$("#uncertainty").innerText === "± 0.30 m" && $("#map .uncertainty") &&
		$("#map").querySelectorAll("text.visible").length >= 8`, func(s *flight.Step) {
		s.Output.Beacons[10].Visibility, s.Output.Beacons[11].Visibility = control.Inferred, control.Inferred
		s.Input.Frame.Sightings = s.Input.Frame.Sightings[:10]
	}},
	{"coasting", "caution", "coasting", `$("#seen").innerText === "0 of 12"`, func(s *flight.Step) {
		s.Input.Frame.Sightings, s.Output.Events = nil, []control.Event{{Warning: true, Text: "no beacon is seen"}}
		for i := range s.Output.Beacons {
			s.Output.Beacons[i].Visibility = control.Inferred
		}
	}},
	{"recovered", "good", "guiding", `$("#warnings .past").innerText.includes("Earlier: no beacon")`, func(*flight.Step) {}},
	{"gps", "danger", "GPS lost", `$("#warnings").innerText.includes("GPS is lost")`, loseGPS},
	{"failsafe", "danger", "failsafe", `/LAND.*GPS/.test($("#reason").innerText)`, func(s *flight.Step) {
		released("LAND", "to engage, switch out of OFFBOARD and back")(s)
		s.Input.Vehicle.GPS.Good, s.Input.Vehicle.GuidedPending = false, true
	}},
	{"handing-over", "danger", "handing over", "true", func(s *flight.Step) {
		s.Output.State, s.Output.Reason = control.HandingOver, "no beacon is in view"
	}},
	{"handed-over", "danger", "handed over", "true", released("HOLD", "handed over to HOLD: no beacon is in view")},
	{"braking", "caution", "braking", "true", func(s *flight.Step) {
		s.Output.State, s.Output.Reason = control.Braking, "weber was asked to stop"
	}},
	{"standby", "calm", "standby", "true", released("POSCTL", "the mode was changed to POSCTL")},
	{"stopped", "caution", "ended", `$("#reason").innerText.endsWith("armed in POSCTL")`, nil},
}

func showsEachState(t *testing.T, b browser.Browser) {
	asItIs := func(*flight.Step) {}
	const unflown = `$("#reason").innerText === "nothing is commanded; would be guiding"`
	showSights(t, b, Options{Activity: "flight", Live: true}, flightSights...)
	showSights(t, b, Options{Activity: "dry run", Live: true, Rehearsal: outlook.DryRun},
		sight{"dry-run", "unflown", "dry run", unflown, asItIs})
	showSights(t, b, Options{Activity: "replay", Rehearsal: outlook.OpenLoop},
		sight{"open-loop", "unflown", "open-loop replay", unflown, asItIs},
		sight{"replayed", "unflown", "ended", `/\d+.s$/.test($("#about").innerText)`, nil})
}

func showSights(t *testing.T, b browser.Browser, options Options, sights ...sight) {
	options.Address, options.Mission = "0", mission.Mission{Name: "boat", Law: threeBeacons.Law}
	for _, beacon := range crowd(0).Output.Beacons {
		options.Mission.Beacons = append(options.Mission.Beacons, mission.Beacon{ID: beacon.ID})
	}
	options.Checks = func() []preflight.Item {
		return []preflight.Item{{Name: "disk", Verdict: preflight.Warn, Found: "about 9 minutes of video"}}
	}
	p, err := Listen(options)
	if err != nil {
		t.Fatal(err)
	}
	end := sync.OnceFunc(p.Close)
	defer end()
	var shown atomic.Pointer[sight]
	shown.Store(&sights[0])
	img := halves()
	every(t, func(now time.Duration) {
		if step, change := crowd(now), shown.Load().change; change != nil {
			change(&step)
			p.Image(img, *step.Input.Frame)
			p.Step(step)
		}
	})
	page := openTab(t, b, p.URLs()[0])
	defer page.Visit("about:blank")
	for _, s := range sights {
		shown.Store(&s)
		wanted := fmt.Sprintf(`$("header.%s") && $("#state").textContent === %q && %s`, s.tone, s.title, s.also)
		if s.change == nil {
			// However slow the browser, it sees the last state: the server stays until it has.
			p.mu.Lock()
			p.state.ended = true
			p.mu.Unlock()
			page.await(wanted)
			end()
			page.run(`const late = Date.now() + 60000; Date.now = () => late`)
			page.run(`document.dispatchEvent(new Event("visibilitychange"))`)
		}
		page.onScreens(s.name, wanted, `$("#picture").naturalWidth && $("#camera").getBoundingClientRect().bottom <= innerHeight`,
			`["#map", "#marks"].every((id) => [...$(id).querySelectorAll("text.visible, text.inferred")]
				.map((e) => e.getBBox()).every((a, i, all) => all.slice(0, i).every((b) =>
					Math.abs(a.y - b.y) >= 16 || a.x >= b.x + b.width || b.x >= a.x + a.width)))`)
	}
}

// onScreens awaits the conditions at the next size in turn. If screenshots are being kept, it does so
// at every size, and keeps one of each.
func (p *tab) onScreens(name string, conditions ...string) {
	p.t.Helper()
	sizes := browser.Screens
	if !browser.Keeping() {
		sizes = sizes[p.turn%len(sizes):][:1]
		p.turn++
	}
	for _, size := range sizes {
		p.Resize(size)
		for _, condition := range conditions {
			p.await(condition)
		}
		p.await(fmt.Sprintf(`document.documentElement.scrollWidth <= %d`, size.X))
		if browser.Keeping() {
			time.Sleep(3 * refresh) // for a picture that is drawn at this size
			browser.Keep(p.t, p, fmt.Sprintf("%s-%d", name, size.X))
		}
	}
}

func asksForItsToken(t *testing.T, b browser.Browser) {
	const token = "a+b&c%d #é 0123"
	p := listen(t, Options{Token: token})
	page := openTab(t, b, p.base()+"/")
	page.onScreens("token", `$("h1").textContent === "Token needed" && visualViewport.scale === 1`,
		`$("button").getBoundingClientRect().bottom < innerHeight && parseFloat(getComputedStyle($("input")).fontSize) >= 16`)
	for _, try := range [][2]string{{"mistyped", "Wrong token"}, {token, "Starting"}} {
		page.run(fmt.Sprintf(`document.forms[0].token.value = %q; setTimeout(() => document.forms[0].submit())`, try[0]))
		page.await(fmt.Sprintf(`$("h1").textContent === %q`, try[1]))
	}
}

func TestCloseServesTheLastStateToAViewer(t *testing.T) {
	p, err := Listen(Options{Address: "0", Live: true})
	if err != nil {
		t.Fatal(err)
	}
	p.polled = time.Now().Add(time.Hour)
	p.Step(crowd(0))
	start := time.Now()
	p.Close()
	if got := p.state.banner(p.options); !got.Ended || got.Title != outlook.TakeOver || time.Since(start) < farewell {
		t.Errorf("with the vehicle left in OFFBOARD, the page ended after %v with %+v", time.Since(start), got)
	}
}
