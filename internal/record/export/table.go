package export

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
)

// CSV writes a row for each step of the flight in dir.
func CSV(ctx context.Context, dir, out string) error {
	f, err := folder.Open(dir)
	if err != nil {
		return err
	}
	return outfile.Write(out, func(w io.Writer) error {
		table := NewTable(w, f.Header.Mission, f.Header.DryRun)
		if _, err := transcribe.Walk(ctx, f, table.Add); err != nil {
			return err
		}
		return table.Flush()
	})
}

// Table writes steps as CSV. A cell is empty where its value was not known.
type Table struct {
	csv     *csv.Writer
	beacons []folder.MissionBeacon
	// cameras is empty unless there are several.
	cameras  []folder.Camera
	gimbal   bool
	openLoop bool
	naming   bool // cells take their columns' names in place of values
	cells    []string
}

// NewTable writes the heading. With openLoop, every row says that no vehicle answered its command.
func NewTable(w io.Writer, m folder.Mission, openLoop bool) *Table {
	t := &Table{csv: csv.NewWriter(w), beacons: m.Beacons, cameras: m.Cameras, openLoop: openLoop, naming: true}
	t.gimbal = slices.ContainsFunc(m.AllCameras(), func(c folder.Camera) bool { return c.Gimbal.Present })
	_ = t.Add(folder.Step{}) // a failed write fails again in Flush
	t.naming = false
	return t
}

// Add writes a step's row.
func (t *Table) Add(s folder.Step) error {
	t.cells = t.cells[:0]
	out, vehicle := s.Output, s.Input.Vehicle
	t.number("t", s.Input.Now.Seconds(), true)
	t.text("state", out.State)
	accelerates := out.Setpoint.Kind == "acceleration" || out.Setpoint.Kind == "trajectory"
	t.text("kind", out.Setpoint.Kind)
	t.vector("velocity", out.Setpoint.VelocityNED, out.Setpoint.Kind != "")
	t.vector("acceleration", out.Setpoint.AccelerationNED, accelerates)
	t.text("request", out.Request)
	t.text("open_loop", strconv.FormatBool(t.openLoop))
	t.number("error", r3.Norm(transcribe.Vector(out.OffsetNED)), out.Located)
	t.vector("offset", out.OffsetNED, out.Located)
	t.vector("s", out.Sum, out.Located)
	t.vector("relative_position", out.PositionNED, out.Located)
	t.vector("relative_velocity", out.VelocityNED, out.Located)
	t.vector("formation_velocity", out.FormationVelocityNED, out.Located)
	t.text("mode", vehicle.Mode)
	t.number("height", float64(vehicle.Motion.Height), vehicle.Motion.HeightValid)
	t.vector("vehicle_position", vehicle.Motion.PositionNED, vehicle.Motion.PositionValid)
	t.vector("vehicle_velocity", vehicle.Motion.VelocityNED, vehicle.Motion.VelocityValid)
	frame, framed := orZero(s.Input.Frame)
	if len(t.cameras) > 0 {
		name := ""
		if framed {
			name = cameraName(t.cameras, frame.Camera)
		}
		t.text("camera", name)
	}
	t.number("frame", float64(frame.Index), framed)
	t.number("exposure_t", frame.Exposure.Seconds(), framed)
	t.number("latency", s.Latency.Seconds(), framed)
	truth, simulated := orZero(s.Truth)
	t.number("true_error", trueError(truth), simulated)
	t.vector("true_position", truth.PositionNED, simulated)
	t.vector("true_point", truth.PointNED, simulated)
	for i, listed := range t.beacons {
		var b folder.Beacon
		if i < len(out.Beacons) {
			b = out.Beacons[i]
		}
		name := fmt.Sprintf("beacon_%d", listed.ID)
		t.text(name, b.Visibility)
		t.vector(name, b.BearingNED, b.Measured)
	}
	t.text("reason", out.Reason)
	t.text("messages", strings.Join(transcribe.Each(Messages(s), func(n folder.Notice) string { return n.Source + ": " + n.Text }), " | "))
	// It stands last so that the other columns keep their places.
	t.number("uncertainty", float64(out.Uncertainty), out.Located && out.Uncertainty > 0)
	if t.gimbal {
		t.gimbalCells(out.Gimbal)
	}
	return t.csv.Write(t.cells)
}

func (t *Table) gimbalCells(out *folder.GimbalOutput) {
	gimbal, _ := orZero(out)
	aim, aimed := orZero(gimbal.Aim)
	known := gimbal.CameraToBody != folder.Quaternion{}
	t.number("gimbal_pitch", float64(gimbal.Head.Pitch), known)
	t.number("gimbal_yaw", float64(gimbal.Head.Yaw), known)
	t.number("gimbal_aim_pitch", float64(aim.Pitch), aimed)
	t.number("gimbal_aim_yaw", float64(aim.Yaw), aimed)
	t.number("gimbal_latency", gimbal.Latency.Seconds(), known)
}

// cameraName is empty for an index that the list does not have.
func cameraName(cameras []folder.Camera, index int) string {
	if index < 0 || index >= len(cameras) {
		return ""
	}
	return cameras[index].Name
}

// Flush ends the table.
func (t *Table) Flush() error {
	t.csv.Flush()
	return t.csv.Error()
}

func (t *Table) cell(name, value string) {
	if t.naming {
		value = name
	}
	t.cells = append(t.cells, value)
}

// text puts an apostrophe before what a spreadsheet would run as a formula.
func (t *Table) text(name, value string) {
	if start := strings.TrimLeft(value, " \t\r\n"); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
		value = "'" + value
	}
	t.cell(name, value)
}

func (t *Table) number(name string, value float64, known bool) {
	if !known {
		t.cell(name, "")
		return
	}
	t.cell(name, strconv.FormatFloat(value, 'f', -1, 64))
}

func (t *Table) vector(name string, v folder.Vector, known bool) {
	for i, axis := range [3]string{"_north", "_east", "_down"} {
		t.number(name+axis, float64(v[i]), known)
	}
}

// Messages lists a step's notices, and then its events as notices from "weber".
func Messages(s folder.Step) []folder.Notice {
	messages := append([]folder.Notice(nil), s.Notices...)
	for _, e := range s.Output.Events {
		messages = append(messages, folder.Notice{Source: "weber", Warning: e.Warning, Text: e.Text})
	}
	return messages
}

func trueError(t folder.Truth) float64 {
	return r3.Norm(r3.Sub(transcribe.Vector(t.PositionNED), transcribe.Vector(t.PointNED)))
}

func orZero[T any](p *T) (value T, present bool) {
	if p == nil {
		return value, false
	}
	return *p, true
}
