package transcribe

import (
	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/recordings/folder"
)

func storeAim(a autopilot.GimbalAim) folder.GimbalAim {
	return folder.GimbalAim{Pitch: folder.Number(a.Pitch), Yaw: folder.Number(a.Yaw)}
}

func aim(a folder.GimbalAim) autopilot.GimbalAim {
	return autopilot.GimbalAim{Pitch: float64(a.Pitch), Yaw: float64(a.Yaw)}
}

func storeGimbalInput(g autopilot.Gimbal) folder.GimbalInput {
	return folder.GimbalInput{
		Control: string(g.Control), Least: storeAim(g.Least), Most: storeAim(g.Most),
		Attitudes: Each(g.Attitudes, func(a autopilot.GimbalAttitude) folder.GimbalAttitude {
			return folder.GimbalAttitude{
				Boot: a.Boot, HeadToLevel: storeRotation(a.HeadToLevel), FromNorth: a.FromNorth,
			}
		}),
	}
}

func gimbalInput(g folder.GimbalInput) autopilot.Gimbal {
	return autopilot.Gimbal{
		Control: autopilot.GimbalControl(g.Control), Least: aim(g.Least), Most: aim(g.Most),
		Attitudes: Each(g.Attitudes, func(a folder.GimbalAttitude) autopilot.GimbalAttitude {
			return autopilot.GimbalAttitude{Boot: a.Boot, HeadToLevel: Rotation(a.HeadToLevel), FromNorth: a.FromNorth}
		}),
	}
}

func storeGimbalOutput(g control.Gimbal) folder.GimbalOutput {
	return folder.GimbalOutput{
		Aim: optional(g.Aim, storeAim), Head: storeAim(g.Head), Latency: g.Latency,
		CameraToBody: storeRotation(g.CameraToBody),
	}
}

func gimbalOutput(g folder.GimbalOutput) control.Gimbal {
	return control.Gimbal{
		Aim: optional(g.Aim, aim), Head: aim(g.Head), Latency: g.Latency, CameraToBody: Rotation(g.CameraToBody),
	}
}
