package sim_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/testenv"
)

var (
	update  = flag.Bool("update", false, "write the table into docs/results.md")
	project = flag.Bool("project", false, "fly the table without rendering")
)

var slidingLaws = []guidance.Name{guidance.Sliding, guidance.AdaptiveSliding, guidance.DampedSliding}

// tableRows are the scenarios, the laws made for each, and the RMS error that they must stay within.
var tableRows = []struct {
	scenario string
	laws     []guidance.Name
	limit    float64
}{
	{"still", guidance.Names(), 0.05},
	{"convoy", append([]guidance.Name{guidance.Adaptive, guidance.DampedAdaptive}, slidingLaws...), 0.10},
	{"sway", slidingLaws, 0.20},
	{"hidden", []guidance.Name{guidance.Gradient, guidance.DampedSliding}, 0.10},
}

var tableColumns = []struct {
	name   string
	change func(*trial)
}{
	{"plain", func(*trial) {}},
	{"lopsided", lopsided},
	{"fisheye", fisheye},
	{"120ms", func(tr *trial) { tr.Mission.Camera.Delay = 120 * time.Millisecond }},
}

// lopsided makes the layout irregular and the weights unequal, with the point well off the centre and off every beacon.
func lopsided(tr *trial) {
	for i, b := range []struct{ north, east, weight float64 }{
		{1.3, 1.7, 3}, {0.2, 2.6, 1}, {-1.2, 1.9, 2}, {-1.4, -0.4, 0.5}, {0.3, -2.4, 1}, {1.5, -0.9, 1.5},
	} {
		tr.World.Beacons[i].PositionNED, tr.Mission.Beacons[i].Weight = r3.Vec{X: b.north, Y: b.east}, b.weight
	}
}

// fisheye fits a lens that sees 175° across.
func fisheye(tr *trial) {
	tr.Mission.Camera.Lens = calib.Lens{
		Model: calib.Equidistant, Width: 1280, Height: 960, Fx: 430, Fy: 430.5, Cx: 643.1, Cy: 477.6,
		Distortion: []float64{-0.02, 0.004, -0.001, 0.0001},
	}
}

// TestTable flies every law on the scenarios that it is made for, from rendered frames.
func TestTable(t *testing.T) {
	testenv.Long(t)
	var results sync.Map
	t.Cleanup(func() {
		if *update {
			writeTable(t, &results)
		}
	})
	for _, column := range tableColumns {
		for _, row := range tableRows {
			for _, law := range row.laws {
				for _, model := range models {
					name := cellName(column.name, row.scenario, law, model)
					t.Run(name, func(t *testing.T) {
						t.Parallel()
						tr := newTrial(t, row.scenario, model, law)
						column.change(tr)
						tr.NoRender = *project
						f := tr.fly(t)
						results.Store(name, cell{f.RMSError, f.TiltVariation, f.Kept})
						f.wantHold(t, row.limit)
					})
				}
			}
		}
	}
}

// TestTableSlice flies each law once, and each row and column of the table, without rendering.
func TestTableSlice(t *testing.T) {
	for i, c := range []struct {
		row, column int
		law         guidance.Name
	}{
		{3, 0, guidance.Gradient}, {0, 1, guidance.FiniteTime}, {1, 2, guidance.Adaptive}, {2, 3, guidance.Sliding},
		{1, 1, guidance.AdaptiveSliding}, {0, 2, guidance.Damped}, {2, 0, guidance.DampedSliding}, {1, 3, guidance.DampedAdaptive},
	} {
		row, column, model := tableRows[c.row], tableColumns[c.column], models[i%2]
		t.Run(cellName(column.name, row.scenario, c.law, model), func(t *testing.T) {
			t.Parallel()
			tr := newTrial(t, row.scenario, model, c.law)
			column.change(tr)
			tr.fly(t).wantHold(t, row.limit)
		})
	}
}

func TestLopsidedPointIsOffCentre(t *testing.T) {
	tr := newTrial(t, "still", "px4", guidance.Default)
	lopsided(tr)
	beacons := weighted(tr.Scenario)
	point, err := guidance.Solve(beacons)
	if _, onBeacon := guidance.OnBeacon(beacons); err != nil || onBeacon || r3.Norm(point) < 1 {
		t.Errorf("the point is %v (%v), and on a beacon: %v", point, err, onBeacon)
	}
}

func weighted(s scenario.Scenario) []guidance.Beacon {
	beacons := make([]guidance.Beacon, len(s.World.Beacons))
	for i, b := range s.World.Beacons {
		beacons[i] = guidance.Beacon{Position: b.PositionNED, Weight: s.Mission.Beacons[i].Weight}
	}
	return beacons
}

type cell struct {
	rms, tilt float64
	held      bool
}

func cellName(column, scenario string, law guidance.Name, model string) string {
	return fmt.Sprintf("%s/%s/%s/%s", column, scenario, law, model)
}

// writeTable replaces the table in the manual. A figure that misses its limit is bold.
func writeTable(t *testing.T, results *sync.Map) {
	heading := []string{"scenario", "law", "limit"}
	for _, column := range tableColumns {
		heading = append(heading, column.name)
	}
	heading = append(heading, "tilt")
	rows := [][]string{heading, slices.Repeat([]string{"---"}, len(heading))}
	for _, row := range tableRows {
		for _, law := range row.laws {
			cells, tilt := []string{row.scenario, "`" + string(law) + "`", fmt.Sprintf("%.2f", row.limit)}, 0.0
			for _, column := range tableColumns {
				var pair []string
				for _, model := range models {
					found, ok := results.Load(cellName(column.name, row.scenario, law, model))
					if !ok {
						t.Error("the table is not written, because some flights are missing")
						return
					}
					c := found.(cell)
					pair, tilt = append(pair, c.text(row.limit)), max(tilt, c.tilt)
				}
				cells = append(cells, strings.Join(pair, " / "))
			}
			rows = append(rows, append(cells, fmt.Sprintf("%.1f°", tilt)))
		}
	}
	table := "<!-- table -->\n"
	for _, row := range rows {
		table += "| " + strings.Join(row, " | ") + " |\n"
	}
	path := filepath.Join("..", "..", "docs", "results.md")
	page, err := os.ReadFile(path)
	if err == nil {
		err = os.WriteFile(path, regexp.MustCompile(`<!-- table -->\n(\|.*\n)*`).ReplaceAllLiteral(page, []byte(table)), 0o644)
	}
	if err != nil {
		t.Error(err)
	}
}

func (c cell) text(limit float64) string {
	switch {
	case !c.held:
		return "**lost**"
	case c.rms > limit:
		return fmt.Sprintf("**%.3f**", c.rms)
	default:
		return fmt.Sprintf("%.3f", c.rms)
	}
}
