package figure

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/weber/weber/internal/record/plots"
)

const (
	// leastError is where the logarithmic axes end, in metres. The ideal agent's error falls to nothing.
	leastError = 1e-4
	// MaxCurves is the most cases whose errors are drawn against time.
	MaxCurves = 32
	// maxLabels is the most rows that are named; among more, every few are.
	maxLabels = 60
)

// Case is one combination of a sweep.
type Case struct {
	// Row and Series place it in the chart. Cases that share a row are told apart by their series.
	Row, Series string
	// Kept and Lost are the RMS errors of the flights that kept the vehicle to the end, and of those that did not.
	Kept, Lost []float64
	// Trace is one of its flights, or nil.
	Trace *Trace
}

// WriteComparison draws each case's RMS errors and, for a few series, a panel each of the errors against time.
func WriteComparison(path string, cases []Case) error {
	const column, gap, rowHeight, maxPanels = 430, 10, 18, 4
	var rows, series []string
	for _, c := range cases {
		if !slices.Contains(rows, c.Row) {
			rows = append(rows, c.Row)
		}
		if !slices.Contains(series, c.Series) {
			series = append(series, c.Series)
		}
	}
	dots, width := dotChart(cases, rows, series), vg.Length(column+100)
	err := dots.Err
	var histories []*plots.Panel
	if len(cases) <= MaxCurves && len(series) <= maxPanels {
		histories, width = historyPanels(cases, rows, series), width+column+100
	}
	for _, p := range histories {
		err = errors.Join(err, p.Err)
	}
	if err != nil {
		return fmt.Errorf("cannot draw %s: %w", path, err)
	}
	height := vg.Length(max(380, 210*len(histories), 80+rowHeight*min(len(rows), maxLabels)))
	return write(path, width, height, func(c draw.Canvas) {
		dots.Draw(draw.Crop(c, gap, column+100-width-gap, gap, -gap))
		tiles := draw.Tiles{Rows: len(histories), Cols: 1, PadY: gap}
		for i, p := range histories {
			p.Draw(tiles.At(draw.Crop(c, column+100+gap, -gap, gap, -gap), 0, i))
		}
	})
}

func dotChart(cases []Case, rows, series []string) *plots.Panel {
	p := plots.NewPanel("Each flight's error (×: guidance lost the vehicle)", "RMS error, m", "")
	shapes := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}}
	for k, name := range series {
		var kept, lost plotter.XYs
		shift := 0.5 * (float64(k) - float64(len(series)-1)/2) / float64(len(series))
		for _, c := range cases {
			if c.Series != name {
				continue
			}
			y := -float64(slices.Index(rows, c.Row)) - shift
			kept, lost = append(kept, rowOf(c.Kept, y)...), append(lost, rowOf(c.Lost, y)...)
		}
		p.Marks(name, kept, palette[k%len(palette)], shapes[k%len(shapes)])
		p.Marks("", lost, palette[k%len(palette)], draw.CrossGlyph{})
	}
	var ticks plot.ConstantTicks
	for i := 0; i < len(rows); i += 1 + len(rows)/(maxLabels+1) {
		ticks = append(ticks, plot.Tick{Value: -float64(i), Label: fmt.Sprintf("%.48s", rows[i])})
	}
	// The legend stands above the first row.
	p.Y.Tick.Marker, p.Y.Min, p.Y.Max = ticks, 0.5-float64(len(rows)), 0.5+0.04*float64(len(series)*min(len(rows), 20))
	logarithmic(&p.X)
	return p
}

func rowOf(errors []float64, y float64) (row plotter.XYs) {
	for _, e := range errors {
		row = append(row, plotter.XY{X: max(e, leastError), Y: y})
	}
	return row
}

// historyPanels share their axes and their colours, and so one legend.
func historyPanels(cases []Case, rows, series []string) (panels []*plots.Panel) {
	low, high := math.Inf(1), 0.0
	for k, name := range series {
		title := "The error against time"
		if name != "" {
			title += ": " + name
		}
		p := plots.NewPanel(title, "t, s", "error, m")
		for _, c := range cases {
			if c.Series != name || c.Trace == nil || c.Trace.Empty() {
				continue
			}
			row, label := slices.Index(rows, c.Row), ""
			if k == 0 {
				label = fmt.Sprintf("%.28s", c.Row)
			}
			curve := flight{points: c.Trace.all()}.against(func(at point) float64 { return max(at.error, leastError) })
			p.Line(label, curve, palette[row%len(palette)], [][]vg.Length{nil, dashed, {1, 2}}[row/len(palette)%3]...)
		}
		low, high, panels = min(low, p.Y.Min), max(high, p.Y.Max), append(panels, p)
	}
	for _, p := range panels {
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, max(p.X.Max, 1), low, high
		plots.Widen(&p.X, 0, 0.45) // the legend's room
		logarithmic(&p.Y)
	}
	return panels
}

// logarithmic widens an axis to whole powers of ten, and marks those.
func logarithmic(axis *plot.Axis) {
	if !(axis.Min <= axis.Max) {
		axis.Min, axis.Max = 1, 1
	}
	low, high := math.Floor(math.Log10(axis.Min)), math.Floor(math.Log10(axis.Max))+1
	var ticks plot.ConstantTicks
	for power := low; power <= high; power++ {
		for digit := 1.0; digit < 10 && (power < high || digit == 1); digit++ {
			tick := plot.Tick{Value: digit * math.Pow(10, power)}
			if digit == 1 || (high-low <= 3 && digit == 3) {
				tick.Label = strconv.FormatFloat(tick.Value, 'g', 4, 64)
			}
			ticks = append(ticks, tick)
		}
	}
	axis.Min, axis.Max, axis.Scale, axis.Tick.Marker = math.Pow(10, low), math.Pow(10, high), plot.LogScale{}, ticks
}
