package sitl

import (
	"context"
	"math"
	"time"

	"github.com/weber/weber/autopilot"
)

// keepPace slows ArduPilot's simulator down if the camera cannot keep up with it. PX4's speed is fixed when it starts.
func (f *Flight) keepPace(ctx context.Context) error {
	const (
		trial = 3 * time.Second
		// headroom is the share of this computer's highest frame rate to use.
		headroom = 0.6
		speedup  = "SIM_SPEEDUP"
	)
	was, known := f.session.Parameter(speedup)
	if f.state.Firmware != autopilot.ArduPilot || !known || was == 1 || f.options.Companion != nil {
		return nil
	}
	from, wall, before := f.now, time.Now(), f.result.frames
	err := f.until(ctx, "the camera", time.Minute, func() bool { return f.now >= from+trial })
	if err != nil {
		return err
	}
	fps, frames := f.scenario.Mission.Camera.FPS, float64(f.result.frames-before)
	speed := max(1, math.Floor(2*headroom*frames/time.Since(wall).Seconds()/fps)/2)
	if frames >= 0.9*fps*trial.Seconds() || speed >= was && was > 0 {
		return nil
	}
	f.note(Setting{Name: speedup, Value: speed, Was: was, Why: "this computer can render every frame"})
	return f.set(ctx, speedup, speed)
}
