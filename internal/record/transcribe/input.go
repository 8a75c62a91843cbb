package transcribe

import (
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/recordings/folder"
)

// StoreInput gives an input's record.
func StoreInput(in control.Input) folder.Input {
	return folder.Input{
		Now: in.Now, Vehicle: storeVehicle(in.Vehicle), Frame: optional(in.Frame, storeFrame), Stop: in.Stop,
		YawReset: folder.Number(in.YawReset), Gimbal: optional(in.Gimbal, storeGimbalInput),
		Commands: Each(in.Commands, func(c control.Command) folder.Command {
			return folder.Command{Kind: string(c.Kind), Beacon: c.Beacon, Value: folder.Number(c.Value)}
		}),
		Attitudes: Each(in.Attitudes, func(a autopilot.Attitude) folder.Attitude {
			return folder.Attitude{Boot: a.Boot, BodyToNED: storeRotation(a.BodyToNED)}
		}),
	}
}

// Input undoes StoreInput.
func Input(in folder.Input) control.Input {
	return control.Input{
		Now: in.Now, Vehicle: vehicle(in.Vehicle), Frame: optional(in.Frame, frame), Stop: in.Stop,
		YawReset: float64(in.YawReset), Gimbal: optional(in.Gimbal, gimbalInput),
		Commands: Each(in.Commands, func(c folder.Command) control.Command {
			return control.Command{Kind: control.CommandKind(c.Kind), Beacon: c.Beacon, Value: float64(c.Value)}
		}),
		Attitudes: Each(in.Attitudes, func(a folder.Attitude) autopilot.Attitude {
			return autopilot.Attitude{Boot: a.Boot, BodyToNED: Rotation(a.BodyToNED)}
		}),
	}
}

func storeVehicle(v autopilot.State) folder.Vehicle {
	c, m := v.Clock, v.Motion
	return folder.Vehicle{
		Firmware: string(v.Firmware), Heard: v.Heard, ModeHeard: v.ModeHeard,
		Clock: folder.Clock{Synced: c.Synced, Host: c.Host, Boot: c.Boot, Rate: folder.Number(c.Rate)},
		Armed: v.Armed, InAir: v.InAir, Mode: v.Mode, Guided: v.Guided, GuidedPending: v.GuidedPending,
		Failsafe: v.Failsafe, Refused: string(v.Refused),
		Motion: folder.Motion{
			Boot: m.Boot, PositionNED: StoreVector(m.PositionNED), VelocityNED: StoreVector(m.VelocityNED), Height: folder.Number(m.Height),
			PositionValid: m.PositionValid, VelocityValid: m.VelocityValid, HeightValid: m.HeightValid,
		},
		GPSGood: v.GPS.Good, GPSVelocityNED: StoreVector(v.GPS.VelocityNED),
		SetpointTimeout: v.SetpointTimeout,
	}
}

func vehicle(v folder.Vehicle) autopilot.State {
	c, m := v.Clock, v.Motion
	return autopilot.State{
		Firmware: autopilot.Firmware(v.Firmware), Heard: v.Heard, ModeHeard: v.ModeHeard,
		Clock: autopilot.Clock{Synced: c.Synced, Host: c.Host, Boot: c.Boot, Rate: float64(c.Rate)},
		Armed: v.Armed, InAir: v.InAir, Mode: v.Mode, Guided: v.Guided, GuidedPending: v.GuidedPending,
		Failsafe: v.Failsafe, Refused: autopilot.Mode(v.Refused),
		Motion: autopilot.Motion{
			Boot: m.Boot, PositionNED: Vector(m.PositionNED), VelocityNED: Vector(m.VelocityNED), Height: float64(m.Height),
			PositionValid: m.PositionValid, VelocityValid: m.VelocityValid, HeightValid: m.HeightValid,
		},
		GPS:             autopilot.GPS{Good: v.GPSGood, VelocityNED: Vector(v.GPSVelocityNED)},
		SetpointTimeout: v.SetpointTimeout,
	}
}

// Stamp gives what identifies a frame.
func Stamp(f control.Frame) folder.Stamp {
	return folder.Stamp{Index: f.Index, Exposure: f.Exposure, Arrival: f.Arrival}
}

func storeFrame(f control.Frame) folder.Frame {
	return folder.Frame{Stamp: Stamp(f), Camera: f.Camera, Sightings: Each(f.Sightings, func(s bearings.Sighting) folder.Sighting {
		stored := folder.Sighting{ID: s.ID}
		for i, corner := range s.Corners {
			stored.Corners[i] = [2]folder.Number{folder.Number(corner.X), folder.Number(corner.Y)}
		}
		return stored
	})}
}

func frame(f folder.Frame) control.Frame {
	sightings := Each(f.Sightings, func(s folder.Sighting) bearings.Sighting {
		sighting := bearings.Sighting{ID: s.ID}
		for i, corner := range s.Corners {
			sighting.Corners[i] = r2.Vec{X: float64(corner[0]), Y: float64(corner[1])}
		}
		return sighting
	})
	return control.Frame{Camera: f.Camera, Index: f.Index, Exposure: f.Exposure, Arrival: f.Arrival, Sightings: sightings}
}
