package sweep

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/sim/figure"
)

// The files that a sweep writes.
const (
	TableFile      = "sweep.csv"
	ComparisonFile = "sweep.png"
)

var (
	startsWithLetter = regexp.MustCompile(`^\pL`)
	unfitForNames    = regexp.MustCompile(`[^\w.=-]+`)
)

// Summary is a case's outcome over its seeds.
type Summary struct {
	Label    string            `json:"label"`
	Scenario string            `json:"scenario"`
	Settings map[string]string `json:"settings"`
	// Flights counts those that were flown, and Held those that held the point.
	Flights int `json:"flights"`
	Held    int `json:"held"`
	// RMSError and PeakError are over the scored windows of all the flights, in metres.
	RMSError  float64 `json:"rms_error"`
	PeakError float64 `json:"peak_error"`
}

// Summaries lists the cases of which any flight was flown.
func (s *Sweep) Summaries() []Summary {
	summaries := []Summary{}
	for _, c := range s.Cases {
		sum := Summary{Label: s.Label(c), Scenario: c.Scenario.Mission.Path, Settings: map[string]string{}}
		for _, setting := range c.Settings {
			sum.Settings[setting.Key] = setting.Value
		}
		var squares float64
		for _, f := range c.flown() {
			sum.Flights, sum.PeakError, squares = sum.Flights+1, max(sum.PeakError, f.PeakError), squares+f.RMSError*f.RMSError
			if f.Held() {
				sum.Held++
			}
		}
		if sum.Flights > 0 {
			sum.RMSError = math.Sqrt(squares / float64(sum.Flights))
			summaries = append(summaries, sum)
		}
	}
	return summaries
}

// Err says why the first flight that could not be flown failed, or is nil.
func (s *Sweep) Err() error {
	for _, c := range s.Cases {
		for _, f := range c.flown() {
			if f.Err != nil {
				return fmt.Errorf("%s, seed %d: %w; %s lists every failure", s.Label(c), f.Seed, f.Err, TableFile)
			}
		}
	}
	return nil
}

func (c *Case) flown() []*Flight {
	return slices.DeleteFunc(slices.Clone(c.Flights), func(f *Flight) bool { return f == nil })
}

// Write puts the table and the plots into a folder that exists, for as many flights as were flown.
func (s *Sweep) Write(dir string) error {
	err := outfile.Write(filepath.Join(dir, TableFile), s.writeTable)
	err = errors.Join(err, figure.WriteComparison(filepath.Join(dir, ComparisonFile), s.comparison()))
	taken := map[string]bool{ComparisonFile: true}
	for i, c := range s.Cases {
		if !s.Plots || c.Flights[0] == nil || c.trace.Empty() {
			continue
		}
		name := fmt.Sprintf("%.100s.png", unfitForNames.ReplaceAllString(s.Label(c), "_"))
		for taken[name] {
			name = fmt.Sprintf("%d-%s", i+1, name)
		}
		taken[name] = true
		err = errors.Join(err, figure.WriteFlight(filepath.Join(dir, name), c.Scenario, c.trace))
	}
	return err
}

// comparison makes a series of each value of the last axis that varies, where there are two or more such.
func (s *Sweep) comparison() (cases []figure.Case) {
	for _, c := range s.Cases {
		words := s.labels(c)
		drawn := figure.Case{Row: words[0], Trace: c.trace}
		if last := len(words) - 1; last > 0 {
			drawn.Row, drawn.Series = strings.Join(words[:last], " "), words[last]
		}
		for _, f := range c.flown() {
			if f.Kept() {
				drawn.Kept = append(drawn.Kept, f.RMSError)
			} else {
				drawn.Lost = append(drawn.Lost, f.RMSError)
			}
		}
		cases = append(cases, drawn)
	}
	return cases
}

func (s *Sweep) writeTable(w io.Writer) error {
	heading := []string{"scenario"}
	for _, axis := range s.Axes {
		heading = append(heading, axis[0].Key)
	}
	columns := []string{
		"seed", "model", "law", "input", "rms_error", "peak_error", "final_error", "tilt_variation",
		"kept", "held", "gains", "reason",
	}
	for i, key := range heading {
		if i > 0 && slices.Contains(columns, key) {
			heading[i] = "set_" + key
		}
	}
	rows := [][]string{append(heading, columns...)}
	number := func(x float64) string { return strconv.FormatFloat(x, 'f', 6, 64) }
	for _, c := range s.Cases {
		for _, f := range c.flown() {
			row := []string{text(c.Scenario.Mission.Path)}
			for _, setting := range c.Settings {
				row = append(row, text(setting.Value))
			}
			rows = append(rows, append(row, fmt.Sprint(f.Seed), f.Model, string(f.Law), f.Input,
				number(f.RMSError), number(f.PeakError), number(f.FinalError), number(f.TiltVariation),
				strconv.FormatBool(f.Kept()), strconv.FormatBool(f.Held()), text(f.DescribeGains()), text(f.reason())))
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func (f *Flight) reason() string {
	switch {
	case f.Err != nil:
		return f.Err.Error()
	case !f.Kept():
		return f.CauseOfLoss()
	case !f.Held():
		return f.Outcome().Check(0).Error()
	}
	return ""
}

// text puts an apostrophe before what a spreadsheet would run as a formula. A number stays one.
func text(cell string) string {
	_, err := strconv.ParseFloat(cell, 64)
	if start := strings.TrimSpace(cell); err != nil && start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
		return "'" + cell
	}
	return cell
}
