package livepage

import (
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/setup/preflight"
	"github.com/weber/weber/internal/testenv/browser"
)

// hostile stands for text from a mission or an autopilot, which must stay text.
const hostile = `<img src=x id=injected>`

// tab is a page in the browser.
type tab struct {
	browser.Tab
	t *testing.T
	// turn counts the screens that it has been shown on.
	turn int
}

func openTab(t *testing.T, b browser.Browser, url string) *tab {
	page := &tab{Tab: b.Open(t), t: t}
	page.Resize(browser.Screens[0])
	page.Visit(url)
	return page
}

func (p *tab) await(condition string) {
	p.t.Helper()
	eventually(p.t, condition, func() bool {
		// It fails while the page loads, or lacks an element.
		met, _ := p.Eval(`(($) => Boolean(` + condition + `))((s) => document.querySelector(s))`)
		return met == "true"
	})
}

func (p *tab) run(statements string) {
	p.t.Helper()
	if _, err := p.Eval(`(() => { ` + statements + ` })()`); err != nil {
		p.t.Fatal(err)
	}
}

// finish fails on anything logged.
func (p *tab) finish(name string) {
	browser.Keep(p.t, p, name)
	if faults := p.Faults(); faults != nil {
		p.t.Errorf("%s logged %q", name, faults)
	}
}

// every calls f ten times a second until the test ends.
func every(t *testing.T, f func(now time.Duration)) {
	var running sync.WaitGroup
	t.Cleanup(running.Wait)
	running.Go(func() {
		for now := time.Duration(0); t.Context().Err() == nil; now += 100 * time.Millisecond {
			f(now)
			time.Sleep(100 * time.Millisecond)
		}
	})
}

func TestPageInBrowser(t *testing.T) { browser.Each(t, testPage) }

func testPage(t *testing.T, b browser.Browser) {
	img := halves()
	t.Run("flight", func(t *testing.T) {
		options := Options{Address: "0", Mission: threeBeacons, Token: "a token to type", Activity: hostile, Live: true, Checks: func() []preflight.Item {
			return []preflight.Item{
				{Name: "link", Verdict: preflight.Pass, Found: "PX4"},
				{Name: "disk", Verdict: preflight.Fail, Found: strings.Repeat("/folder", 20), Fix: hostile},
			}
		}}
		p, err := Listen(options)
		if err != nil {
			t.Fatal(err)
		}
		defer p.Close()
		var hung atomic.Bool
		every(t, func(now time.Duration) {
			step := guiding(now)
			if step.Notices = []flight.Notice{{Source: "autopilot", Warning: true, Text: hostile}}; !hung.Load() {
				p.Image(img, *step.Input.Frame)
				p.Step(step)
			}
		})
		page := openTab(t, b, p.URLs()[0])
		showsFlight(page)
		page.await(`$("#map").getBoundingClientRect().top >= $("#camera").getBoundingClientRect().bottom`)
		page.await(`$("#camera").getBoundingClientRect().bottom < 740`)
		page.finish("phone")
		page.Resize(browser.Screens[2])
		showsFlight(page)
		page.await(`$("#map").getBoundingClientRect().left >= $("#camera").getBoundingClientRect().right`)
		page.finish("desktop")

		hung.Store(true)
		page.await(`$("#state").textContent === "Stalled" && $("#camera.stale")`)
		hung.Store(false)
		page.await(`$("#state").textContent === "guiding" && !$("#camera.stale")`)
		_ = p.server.Close() // as if weber had been killed
		page.await(`$("header.danger") && $("body.stale") && $("#state").textContent === "No contact"`)
	})
	t.Run("states", func(t *testing.T) { showsEachState(t, b) })
	t.Run("token", func(t *testing.T) { asksForItsToken(t, b) })
	t.Run("calibration", func(t *testing.T) {
		p := listen(t, Options{Activity: "lens calibration"})
		every(t, func(time.Duration) {
			p.Calibration(img, Coverage{Corners: []r2.Vec{{X: 50, Y: 60}, {X: 90, Y: 60}}, Cells: [][]int{{2, 0}, {1, 5}}, Poses: 7})
		})
		page := openTab(t, b, p.URLs()[0])
		page.await(`$("#state").textContent === "75% covered" && $("#marks .corners") && !$("#map").checkVisibility() && !$("#figures").checkVisibility()`)
		page.await(`$("#cells").children.length === 1 && $("#cells rect").getBoundingClientRect().left === 180`)
		page.finish("calibration")
	})
}

func showsFlight(page *tab) {
	page.t.Helper()
	for _, condition := range []string{
		`$("#state").textContent === "guiding" && $("#reason").textContent === "holding"`,
		`$("#error").textContent === "0.50 m" && $("#seen").textContent === "1 of 3" && $("#latency").textContent === "4 ms"`,
		`$("#mode").textContent === "OFFBOARD" && $("#mode").clientHeight < 40`,
		// The outline lies on the marker, which starts 100 of the frame's 1280 pixels from the left.
		`$("#picture").naturalWidth === 640 && Math.abs($("#marks path.visible").getBBox().x - $("#camera").clientWidth * 100.5 / 1280) < 1`,
		// North is up and east is right: beacon 1 is north of the point, beacon 2 east, and the vehicle south-west.
		`$("#map path.visible").getBBox().y < -50 && $("#map path.inferred").getBBox().x > 50 && !$("#map .unseen")`,
		`/^translate\(-[\d.]+,[\d.]+\)/.test($("#map .vehicle.solid").getAttribute("transform"))`,
		`$("#error-plot .curve").getTotalLength() > 0 && $("#latency-plot .curve").getTotalLength() > 0`,
		`$("#checks li").className === "fail" && $("#checks em").textContent.startsWith("<img")`,
		`!$("#verdict").checkVisibility() && $("#verdict").textContent === "Pre-flight fail: disk"`,
		`$("#messages li").textContent.includes("autopilot: <img") && !$("#injected")`,
		`document.documentElement.scrollWidth <= document.documentElement.clientWidth`,
		`[...document.querySelectorAll("header *, main *")].every((e) => parseFloat(getComputedStyle(e).fontSize) >= 15)`,
		`performance.getEntriesByType("resource").every((r) => r.name.startsWith(location.origin))`,
	} {
		page.await(condition)
	}
}
