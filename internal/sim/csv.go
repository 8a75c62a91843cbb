package sim

import (
	"encoding/csv"
	"io"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/mission/scenario"
)

// CSV writes samples as rows that begin t, x, y, then z in three dimensions, then error, and end with f(p).
type CSV struct {
	out     *csv.Writer
	axes    []string
	vehicle bool
	row     []string
}

// NewCSV writes the heading.
func NewCSV(w io.Writer, world scenario.World) *CSV {
	c := &CSV{out: csv.NewWriter(w), axes: []string{"x", "y"}, vehicle: world.Agent.Model != Ideal, row: []string{"t"}}
	if world.Dimensions == 3 {
		c.axes = append(c.axes, "z")
	}
	c.name("")
	c.row = append(c.row, "error")
	c.name("point_")
	c.name("velocity_")
	if c.vehicle {
		c.name("command_")
		c.name("offset_")
		c.row = append(c.row, "height", "tilt_deg", "mode", "state")
	}
	c.row = append(c.row, "f")
	c.endRow()
	return c
}

// Add writes a row. Flush reports any error.
func (c *CSV) Add(s Sample) {
	c.number(s.T, 3)
	c.vector(s.PositionNED)
	c.number(s.Error, 6)
	c.vector(s.PointNED)
	c.vector(s.VelocityNED)
	if c.vehicle {
		if command := s.Output.Setpoint; command.Kind == autopilot.Acceleration {
			c.vector(command.AccelerationNED)
		} else {
			c.vector(command.VelocityNED)
		}
		c.vector(s.Output.OffsetNED)
		c.number(-s.PositionNED.Z, 3)
		c.number(s.TiltDeg(), 2)
		c.row = append(c.row, string(s.Mode), string(s.Output.State))
	}
	c.number(s.Cost, 6)
	c.endRow()
}

// Flush writes what is buffered, and returns the first error so far.
func (c *CSV) Flush() error {
	c.out.Flush()
	return c.out.Error()
}

func (c *CSV) name(prefix string) {
	for _, axis := range c.axes {
		c.row = append(c.row, prefix+axis)
	}
}

func (c *CSV) number(x float64, decimals int) {
	c.row = append(c.row, strconv.FormatFloat(x, 'f', decimals, 64))
}

func (c *CSV) vector(v r3.Vec) {
	for _, x := range []float64{v.X, v.Y, v.Z}[:len(c.axes)] {
		c.number(x, 6)
	}
}

func (c *CSV) endRow() {
	_ = c.out.Write(c.row) // the writer keeps its error for Flush
	c.row = c.row[:0]
}
