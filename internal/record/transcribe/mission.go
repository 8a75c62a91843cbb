package transcribe

import (
	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/calib"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/recordings/folder"
)

// StoreMission gives a mission's record.
func StoreMission(m mission.Mission) folder.Mission {
	l := m.Limits
	// A release that knows of one camera refuses a flight that has none, where it would misread one of several.
	camera, cameras := storeCamera(m.Camera), []folder.Camera(nil)
	if len(m.OtherCameras) > 0 {
		camera, cameras = folder.Camera{}, Each(m.Cameras(), storeCamera)
	}
	return folder.Mission{
		Path: m.Path, Name: m.Name, Camera: camera, Cameras: cameras,
		Dictionary: m.Marker.Dictionary, MarkerSize: folder.Number(m.Marker.Size),
		MarkerBorder: m.Marker.Border, MarkerInverted: m.Marker.Inverted,
		Beacons: Each(m.Beacons, func(b mission.Beacon) folder.MissionBeacon {
			return folder.MissionBeacon{ID: b.ID, Weight: folder.Number(b.Weight)}
		}),
		BeaconOptions: storeBeaconOptions(m.Beacons), Adjustable: storeAdjustable(m.Adjustable),
		LandingTarget: m.LandingTarget,
		Law:           string(m.Law.Name), Gains: numbers[folder.Number](m.Law.Gains),
		LawOnBearings: m.Law.OnBearings, Script: folder.Script(m.Law.Script), Scale: folder.Number(m.Law.Shaping.Scale),
		Layer:    optional(m.Law.Shaping.Layer, func(x float64) folder.Number { return folder.Number(x) }),
		Geometry: string(m.Geometry), Ground: string(m.Ground), Height: folder.Number(m.Height), VisionAiding: m.VisionAiding,
		VelocityLag: m.Vehicle.VelocityLag, TiltLag: m.Vehicle.TiltLag,
		AboveBeacons: m.AboveBeacons,
		Limits: folder.Limits{
			Speed: folder.Number(l.Speed), Acceleration: folder.Number(l.Acceleration), Climb: folder.Number(l.Climb),
			Floor: folder.Number(l.Floor), Ceiling: folder.Number(l.Ceiling),
			Distance: folder.Number(l.Distance), KeepOut: folder.Number(l.KeepOut),
		},
		Failsafe: string(m.Failsafe),
		Endpoint: m.Link.Endpoint, System: m.Link.System, SigningKey: m.Link.SigningKey,
		Recording: m.Recording.Enabled, RecordingFolder: m.Recording.Folder, ReserveBytes: m.Recording.ReserveBytes,
		Lean:     m.Recording.Lean,
		Warnings: m.Warnings,
	}
}

// Mission undoes StoreMission.
func Mission(m folder.Mission) mission.Mission {
	l := m.Limits
	return mission.Mission{
		Path: m.Path, Name: m.Name,
		Marker: mission.Marker{
			Dictionary: m.Dictionary, Size: float64(m.MarkerSize), Border: m.MarkerBorder, Inverted: m.MarkerInverted,
		},
		Beacons: beacons(m), Adjustable: adjustable(m.Adjustable), LandingTarget: m.LandingTarget,
		Law:      law(m),
		Geometry: guidance.Geometry(m.Geometry), Ground: bearings.Ground(m.Ground), Height: float64(m.Height), VisionAiding: m.VisionAiding,
		Vehicle:      mission.Vehicle{VelocityLag: m.VelocityLag, TiltLag: m.TiltLag},
		AboveBeacons: m.AboveBeacons,
		Limits: mission.Limits{
			Speed: float64(l.Speed), Acceleration: float64(l.Acceleration), Climb: float64(l.Climb),
			Floor: float64(l.Floor), Ceiling: float64(l.Ceiling), Distance: float64(l.Distance), KeepOut: float64(l.KeepOut),
		},
		Failsafe: autopilot.Mode(m.Failsafe),
		Link:     mission.Link{Endpoint: m.Endpoint, System: m.System, SigningKey: m.SigningKey},
		Recording: mission.Recording{
			Enabled: m.Recording, Folder: m.RecordingFolder, ReserveBytes: m.ReserveBytes, Lean: m.Lean,
		},
		Warnings: m.Warnings,
	}.WithCameras(Each(m.AllCameras(), camera)...)
}

func law(m folder.Mission) mission.Law {
	layer := optional(m.Layer, func(x folder.Number) float64 { return float64(x) })
	return mission.Law{
		Name: guidance.Name(m.Law), Gains: numbers[float64](m.Gains), OnBearings: m.LawOnBearings,
		Shaping: guidance.Shaping{Scale: float64(m.Scale), Layer: layer}, Script: mission.Script(m.Script),
	}
}

func storeCamera(c mission.Camera) folder.Camera {
	l := c.Lens
	return folder.Camera{
		Name: c.Name, Gimbal: folder.Gimbal(c.Gimbal),
		Source: c.Source, Calibration: c.Calibration, Width: c.Width, Height: c.Height, FPS: folder.Number(c.FPS), Delay: c.Delay,
		Lens: folder.Lens{
			Model: string(l.Model), Width: l.Width, Height: l.Height,
			Fx: folder.Number(l.Fx), Fy: folder.Number(l.Fy), Cx: folder.Number(l.Cx), Cy: folder.Number(l.Cy),
			Distortion: Each(l.Distortion, func(k float64) folder.Number { return folder.Number(k) }),
		},
		CameraToBody: storeRotation(c.Mount.CameraToBody), OffsetFRD: StoreVector(c.Mount.Offset),
	}
}

func camera(c folder.Camera) mission.Camera {
	l := c.Lens
	return mission.Camera{
		Name: c.Name, Gimbal: mission.Gimbal(c.Gimbal),
		Source: c.Source, Calibration: c.Calibration, Width: c.Width, Height: c.Height, FPS: float64(c.FPS), Delay: c.Delay,
		Lens: calib.Lens{
			Model: calib.Model(l.Model), Width: l.Width, Height: l.Height,
			Fx: float64(l.Fx), Fy: float64(l.Fy), Cx: float64(l.Cx), Cy: float64(l.Cy),
			Distortion: Each(l.Distortion, func(k folder.Number) float64 { return float64(k) }),
		},
		Mount: calib.Mount{CameraToBody: Rotation(c.CameraToBody), Offset: Vector(c.OffsetFRD)},
	}
}
