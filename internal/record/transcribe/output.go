package transcribe

import (
	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/recordings/folder"
)

// StoreOutput gives an output's record.
func StoreOutput(out control.Output) folder.Output {
	set := out.Setpoint
	return folder.Output{
		State: string(out.State), Reason: out.Reason, Request: string(out.Request), Done: out.Done,
		Setpoint: folder.Setpoint{Kind: string(set.Kind), VelocityNED: StoreVector(set.VelocityNED), AccelerationNED: StoreVector(set.AccelerationNED)},
		Odometry: optional(out.Odometry, storeOdometry),
		Landing:  optional(out.Landing, storeLanding),
		Gimbal:   optional(out.Gimbal, storeGimbalOutput),
		Beacons:  Each(out.Beacons, storeBeacon),
		Located:  out.Located, Sum: StoreVector(out.Sum), OffsetNED: StoreVector(out.OffsetNED),
		Uncertainty: folder.Number(out.Uncertainty),
		PositionNED: StoreVector(out.PositionNED), VelocityNED: StoreVector(out.VelocityNED),
		FormationVelocityNED: StoreVector(out.FormationVelocityNED),
		Events:               Each(out.Events, func(e control.Event) folder.Event { return folder.Event{Warning: e.Warning, Text: e.Text} }),
		Gains:                numbers[folder.Number](out.Gains),
		RefusedFrames:        out.RefusedFrames,
	}
}

// Output undoes StoreOutput.
func Output(out folder.Output) control.Output {
	set := out.Setpoint
	return control.Output{
		State: control.State(out.State), Reason: out.Reason, Request: autopilot.Mode(out.Request), Done: out.Done,
		Setpoint: autopilot.Setpoint{Kind: autopilot.Kind(set.Kind), VelocityNED: Vector(set.VelocityNED), AccelerationNED: Vector(set.AccelerationNED)},
		Odometry: optional(out.Odometry, odometry),
		Landing:  optional(out.Landing, landing),
		Gimbal:   optional(out.Gimbal, gimbalOutput),
		Beacons:  Each(out.Beacons, beacon),
		Located:  out.Located, Sum: Vector(out.Sum), OffsetNED: Vector(out.OffsetNED),
		Uncertainty: float64(out.Uncertainty),
		PositionNED: Vector(out.PositionNED), VelocityNED: Vector(out.VelocityNED),
		FormationVelocityNED: Vector(out.FormationVelocityNED),
		Events:               Each(out.Events, func(e folder.Event) control.Event { return control.Event{Warning: e.Warning, Text: e.Text} }),
		Gains:                numbers[float64](out.Gains),
		RefusedFrames:        out.RefusedFrames,
	}
}

func storeOdometry(o autopilot.Odometry) folder.Odometry {
	return folder.Odometry{
		Exposure: o.Exposure, Boot: o.Boot, BodyToNED: storeRotation(o.BodyToNED), Resets: o.Resets,
		PositionNED: StoreVector(o.PositionNED), VelocityNED: StoreVector(o.VelocityNED),
		PositionSigma: StoreVector(o.PositionSigma), VelocitySigma: StoreVector(o.VelocitySigma),
	}
}

func odometry(o folder.Odometry) autopilot.Odometry {
	return autopilot.Odometry{
		Exposure: o.Exposure, Boot: o.Boot, BodyToNED: Rotation(o.BodyToNED), Resets: o.Resets,
		PositionNED: Vector(o.PositionNED), VelocityNED: Vector(o.VelocityNED),
		PositionSigma: Vector(o.PositionSigma), VelocitySigma: Vector(o.VelocitySigma),
	}
}

func storeLanding(t autopilot.LandingTarget) folder.LandingTarget {
	return folder.LandingTarget{
		Boot: t.Boot, OffsetNED: StoreVector(t.OffsetNED), VelocityNED: StoreVector(t.VelocityNED),
		BodyToNED: storeRotation(t.BodyToNED),
	}
}

func landing(t folder.LandingTarget) autopilot.LandingTarget {
	return autopilot.LandingTarget{
		Boot: t.Boot, OffsetNED: Vector(t.OffsetNED), VelocityNED: Vector(t.VelocityNED), BodyToNED: Rotation(t.BodyToNED),
	}
}

func storeBeacon(b control.Beacon) folder.Beacon {
	return folder.Beacon{
		ID: b.ID, Visibility: string(b.Visibility), Measured: b.Measured,
		BearingNED: StoreVector(b.BearingNED), RelativeNED: StoreVector(b.RelativeNED),
	}
}

func beacon(b folder.Beacon) control.Beacon {
	return control.Beacon{
		ID: b.ID, Visibility: control.Visibility(b.Visibility), Measured: b.Measured,
		BearingNED: Vector(b.BearingNED), RelativeNED: Vector(b.RelativeNED),
	}
}
