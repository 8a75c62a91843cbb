package report

import (
	"fmt"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/weber/weber/internal/record/plots"
	"github.com/weber/weber/internal/testenv/browser"
	"github.com/weber/weber/internal/testenv/flights"
	"github.com/weber/weber/recordings/folder"
)

const markup = `</title></svg><img src=x onerror="document.title='run'"><script>document.title='run'</script>&amp;`

func TestThePageInABrowser(t *testing.T) {
	dir := flights.Copy(t)
	flights.Edit(t, dir, func(line *folder.Line) {
		if h := line.Header; h != nil {
			h.Mission.Name, h.Mission.Geometry, h.Mission.Warnings = markup, markup, []string{markup}
		}
		if s := line.Step; s != nil && s.N == 280 {
			s.Notices = []folder.Notice{{Source: "autopilot", Warning: true, Text: markup}}
			s.Input.Vehicle.Mode, s.Output.Sum[0] = markup, folder.Number(math.NaN())
		}
	})
	out := filepath.Join(t.TempDir(), "report.html")
	if err := Write(t.Context(), dir, out); err != nil {
		t.Fatal(err)
	}
	browser.Each(t, func(t *testing.T, b browser.Browser) { testReport(t, b.Open(t), dir, out) })
}

func testReport(t *testing.T, page browser.Tab, dir, out string) {
	page.Visit("file://" + out)
	ask := func(expression string) string {
		t.Helper()
		answer, err := page.Eval(expression)
		if err != nil {
			t.Fatal(err)
		}
		return answer
	}
	for expression, want := range map[string]string{
		`document.title`: markup + ": weber flight report",
		`document.querySelector("h1").textContent`:                                                                                       markup,
		`document.querySelectorAll("script, iframe, [onerror], [src]:not([src^='data:image/jpeg;'])").length`:                            "0",
		`performance.getEntriesByType("resource").length`:                                                                                "0",
		`[...document.querySelectorAll("tr.warning")].find(r => r.cells[2].textContent == "autopilot").querySelector("bdi").textContent`: markup,
		`[...document.querySelectorAll("tr.change")].map(r => r.cells[1].textContent)`:                                                   "standby,guiding",
		`[...document.querySelectorAll("figure")].map(f => f.id)`:                                                                        "track,state,error,sum,velocity,height,visibility,latency",
		`[...document.querySelectorAll("#track text")].slice(-4).map(e => e.textContent)`:                                                "1,2,3,4",
		`document.querySelector("#beacons").rows[1].cells[2].textContent`:                                                                "76.9% of frames",
	} {
		if got := ask(expression); got != want {
			t.Errorf("%s is %q, not %q", expression, got, want)
		}
	}
	verdict := ask(`document.querySelector("#verdict").innerText`)
	if !strings.Contains(verdict, "held the point within 0.1") || !strings.Contains(verdict, markup) {
		t.Errorf("the verdict reads %q", verdict)
	}
	if ask(`document.querySelector("tr.change img").naturalWidth > 100`) != "true" {
		t.Error("the engagement has no picture")
	}
	if got := ask(`document.querySelector("#videos a").href`); got != "file://"+filepath.Join(dir, folder.VideoFile) {
		t.Errorf("the link to the video is %s", got)
	}
	for _, size := range browser.Screens {
		width := size.X
		page.Resize(size)
		browser.Keep(t, page, fmt.Sprint("report-", width))
		const whole = `[...document.querySelectorAll("figure")].every(f => {
			const shown = [...f.querySelectorAll("svg")].filter(e => e.checkVisibility())
			const type = shown[0].querySelector("text").getBoundingClientRect().height
			return shown.length == 1 && shown[0].getBoundingClientRect().right <= innerWidth && type >= 9 })`
		if ask(whole) != "true" {
			t.Errorf("at %d px a chart is cut off, doubled or too small to read", width)
		}
		if ask(`[...document.querySelectorAll("#timeline td:last-child")].every(e => e.clientWidth >= 300)`) != "true" {
			t.Errorf("at %d px the messages are squeezed", width)
		}
		if ask(`document.documentElement.scrollWidth <= innerWidth`) != "true" {
			t.Errorf("the page is wider than a screen of %d px", width)
		}
		// Each chart has a line or a bar of its data, in colour and of some length.
		empty := ask(`[...document.querySelectorAll("figure")].filter(f => ![...f.querySelectorAll("path")].some(p =>
			/0072B2|009E73/i.test(p.getAttribute("style")) && p.getBoundingClientRect().width > 15)).map(f => f.id)`)
		if empty != "" {
			t.Errorf("at %d px these charts show nothing: %s", width, empty)
		}
	}
}

func TestTheTrackPictureShowsBothTracks(t *testing.T) {
	out := filepath.Join(t.TempDir(), "track.png")
	if err := WriteTrack(t.Context(), flights.Version1(t), out); err != nil {
		t.Fatal(err)
	}
	file, err := os.Open(out)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	img, err := png.Decode(file)
	if err != nil {
		t.Fatal(err)
	}
	counts := map[any]int{}
	for y := 60; y < img.Bounds().Dy(); y++ { // under the legend
		for x := range img.Bounds().Dy() - 60 {
			counts[img.At(x, y)]++
		}
	}
	if counts[plots.Blue] < 30 || counts[plots.Orange] < 30 || counts[ink] < 4*50 {
		t.Errorf("the map has %d pixels of true track, %d of estimated, and %d of beacons",
			counts[plots.Blue], counts[plots.Orange], counts[ink])
	}
}
