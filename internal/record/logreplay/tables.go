package logreplay

import (
	"context"
	"fmt"
	"io"

	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/export"
	"github.com/weber/weber/internal/record/logsummary"
	"github.com/weber/weber/internal/record/report"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
)

// Tables writes a replay as CSV: the measured bearings, and the commands in the columns of a flight's export.
type Tables struct {
	bearings io.Writer
	commands *export.Table
	// err is the first failure to write the bearings.
	err error
}

// NewTables writes the headings. Either writer may be nil.
func NewTables(m mission.Mission, bearings, commands io.Writer) *Tables {
	t := &Tables{bearings: bearings}
	if bearings != nil {
		_, t.err = io.WriteString(bearings, "frame,t,id,north,east,down\n")
	}
	if commands != nil {
		t.commands = export.NewTable(commands, transcribe.StoreMission(m), true)
	}
	return t
}

// AddBearing writes a row of the first table.
func (t *Tables) AddBearing(b Bearing) error {
	if g := b.DirectionNED; t.bearings != nil && t.err == nil {
		_, t.err = fmt.Fprintf(t.bearings, "%d,%s,%d,%.7f,%.7f,%.7f\n", b.Frame, logsummary.Seconds(b.Exposure), b.ID, g.X, g.Y, g.Z)
	}
	return t.err
}

// AddStep writes a row of the second.
func (t *Tables) AddStep(step flight.Step) error {
	if t.commands == nil || t.err != nil {
		return t.err
	}
	return t.commands.Add(stored(step))
}

func stored(step flight.Step) folder.Step {
	return folder.Step{
		Input: transcribe.StoreInput(step.Input), Output: transcribe.StoreOutput(step.Output),
		Notices: transcribe.Each(step.Notices, func(n flight.Notice) folder.Notice { return folder.Notice(n) }),
	}
}

// Flush ends the tables.
func (t *Tables) Flush() error {
	if t.commands == nil || t.err != nil {
		return t.err
	}
	return t.commands.Flush()
}

// RunToFiles is Run, with its bearings and its commands written as tables. Either path may be empty.
func RunToFiles(ctx context.Context, c Config, bearingsPath, commandsPath string) (result Result, err error) {
	referee := report.NewReferee(folder.Header{DryRun: true, Mission: transcribe.StoreMission(c.Mission)})
	err = outfile.WriteIfNamed(bearingsPath, func(bearings io.Writer) error {
		return outfile.WriteIfNamed(commandsPath, func(commands io.Writer) (err error) {
			tables := NewTables(c.Mission, bearings, commands)
			c.Bearing, c.Step = tables.AddBearing, func(step flight.Step) error {
				if c.MaxError != 0 {
					referee.Add(stored(step))
				}
				return tables.AddStep(step)
			}
			if result, err = Run(ctx, c); err != nil {
				return err
			}
			return tables.Flush()
		})
	})
	if c.MaxError != 0 {
		result.Verdict = new(referee.Verdict(c.MaxError))
	}
	return result, err
}
