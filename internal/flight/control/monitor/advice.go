package monitor

import (
	"fmt"
	"math"
	"time"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

// advice tells the operator of what the estimator is making up for.
type advice struct {
	// moved is true once a beacon's own motion has been announced.
	moved map[int]bool
	shape shape
	// lateFor is how long camera.delay has looked wrong, in seconds.
	lateFor float64
}

func (a *advice) give(m mission.Mission, in Input, log *stage.Log) {
	est := in.Estimate
	if !est.Located {
		a.lateFor = 0
		return
	}
	hidden := time.Second
	if est.Gimbal.Pointed {
		hidden = longestTour
	}
	for _, i := range est.Members {
		place := est.Beacons[i]
		if !place.Known || in.State != stage.Guiding {
			continue
		}
		marker := est.Markers[i]
		if !a.moved[i] && a.shape.changedBy(i, est.Beacons) {
			a.moved[i] = true
			log.Say(false, fmt.Sprintf("beacon %d moves within the group; the point moves with it", marker.ID))
		}
		if !marker.Optional && est.SightExposure-marker.Exposure > hidden {
			log.Warn(fmt.Sprint("hidden", i), "beacon %d is out of sight; its place is inferred from the others", marker.ID)
		}
	}
	// Beacons that set off can pass for a wrong delay, but only for a few seconds.
	a.lateFor += in.Dt
	if est.DelayError.Abs() <= 30*time.Millisecond {
		a.lateFor = 0
	} else if a.lateFor > 5 {
		c := m.Cameras()[est.DelayCamera]
		log.Warn("late", `%scamera.delay seems wrong, and is being made up for: frames look %.0f ms old; `+
			`run "weber calib mount"`, c.Label(), 1000*(c.Delay+est.DelayError).Seconds())
	}
	if degrees := est.Levelling * 180 / math.Pi; degrees > 1 && m.Law.OnBearings {
		log.Warn("level", "the attitude seems wrong by %.1f°, which moves the hold of a law on bearings", degrees)
	} else if degrees > 1 && m.Ground != bearings.GroundLevel {
		log.Warn("level", `the attitude wanders, so the beacons are taken to lie level, %.1f° from it; on a slope, set "ground: sloped"`, degrees)
	}
}
