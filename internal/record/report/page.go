package report

import (
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/record/transcribe"
)

//go:embed page.html
var pageSource string

var pageTemplate = template.Must(template.New("page").Parse(pageSource))

// page is what the template shows.
type page struct {
	Name, Subtitle string
	Verdict        Verdict
	Maps, Charts   []chart
	Facts          []fact
	Beacons        []beaconRow
	Timeline       *timeline
	Videos         []link
}

type fact struct{ Name, Value string }

type beaconRow struct {
	ID            int
	Weight, Share float64
	sight
}

// Write writes the report of the flight in dir as one HTML file, with no script and nothing to fetch.
func Write(ctx context.Context, dir, out string) error {
	_, err := Judge(ctx, dir, out, 0)
	return err
}

// Judge is Write, and also returns the verdict, for a limit on the error in metres; zero is the usual one.
func Judge(ctx context.Context, dir, out string, limit float64) (Verdict, error) {
	s, err := summarise(ctx, dir)
	if err != nil {
		return Verdict{}, err
	}
	if err := s.timeline.develop(ctx, dir); err != nil {
		return Verdict{}, err
	}
	kind := "Flight"
	if s.header.Simulated {
		kind = "Simulated flight"
	} else if s.header.DryRun {
		kind = "Dry run"
	}
	begun := s.header.Started.Format("2006-01-02 15:04:05 -07:00")
	p := page{
		Name:     cmp.Or(s.header.Mission.Name, filepath.Base(dir)),
		Subtitle: fmt.Sprintf("%s of %.0f s, begun %s", kind, s.last.Input.Now.Seconds()-s.from, begun),
		Verdict:  s.verdict(limit), Maps: s.maps(), Charts: s.timeCharts(), Facts: s.facts(), Timeline: &s.timeline,
		Videos: videoLinks(dir, out),
	}
	for i, b := range s.beacons {
		p.Beacons = append(p.Beacons, beaconRow{b.ID, float64(b.Weight), s.whole.share(i), b.sight})
	}
	return p.Verdict, outfile.Write(out, func(w io.Writer) error { return pageTemplate.Execute(w, p) })
}

func (s *summary) facts() []fact {
	m, dropped := s.header.Mission, s.health.Dropped
	return []fact{
		{"Law", s.describeLaw()},
		{"Geometry", m.Geometry},
		{"Autopilot", cmp.Or(s.last.Input.Vehicle.Firmware, "never heard")},
		{"Camera", s.describeCameras()},
		{"Exposure to step", s.ages.describe()},
		{"Arrival to setpoint", s.latencies.describe()},
		{"Dropped by the recorder", fmt.Sprintf("%d frames, %d steps, %d messages",
			dropped.Frames, dropped.Steps, dropped.Messages)},
		{"Recorded by", fmt.Sprintf("weber %s on %s", s.header.Weber, s.header.Arithmetic)},
	}
}

// describeLaw gives the gains in force, or the mission's for a flight that has no record of them.
func (s *summary) describeLaw() string {
	m, gains := s.header.Mission, s.gains
	if gains == nil {
		gains = m.Gains
	}
	parts := []string{m.Law + " on the " + transcribe.Mission(m).Law.Input()}
	for _, name := range slices.Sorted(maps.Keys(gains)) {
		parts = append(parts, fmt.Sprintf("%s = %.4g", name, gains[name]))
	}
	if s.lawAsked {
		return strings.Join(parts, ", ") + "; a ground station asked for another in flight"
	}
	return strings.Join(parts, ", ")
}

func (h *histogram) describe() string {
	if h.count == 0 {
		return "not measured"
	}
	return fmt.Sprintf("median %.1f ms, 99%% within %.1f ms, longest %.1f ms",
		1000*h.quantile(0.5).Seconds(), 1000*h.quantile(0.99).Seconds(), 1000*h.longest.Seconds())
}

// SVG gives the drawing for the page. It is safe to trust, since it holds only numbers and our own words.
func (c chart) SVG() (template.HTML, error) {
	canvas := vgsvg.New(c.width, c.height)
	c.draw(draw.New(canvas))
	var out strings.Builder
	if _, err := canvas.WriteTo(&out); err != nil {
		return "", err
	}
	_, element, _ := strings.Cut(out.String(), "<svg")
	return template.HTML(`<svg role="img" aria-label="` + c.Title + `"` + element), nil
}

// Hex is the key's colour for a style sheet.
func (k key) Hex() string { return fmt.Sprintf("#%02x%02x%02x", k.Colour.R, k.Colour.G, k.Colour.B) }

func (s *summary) describeCameras() string {
	var parts []string
	cameras := s.header.Mission.AllCameras()
	for i, c := range cameras[:min(len(cameras), len(s.framesOf))] {
		part := fmt.Sprintf("%dx%d, %s; %d frames", c.Lens.Width, c.Lens.Height, c.Lens.Model, s.framesOf[i]) +
			s.describeGimbal(c)
		if c.Name != "" {
			part = c.Name + ": " + part
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ". ")
}
