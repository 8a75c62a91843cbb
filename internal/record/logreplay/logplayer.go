package logreplay

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/recordings"
)

const (
	// What lies further back than recent is of no more use to a step.
	recent = 3 * time.Second
	// motionLife is how long a logged motion stays valid; telemetry may come only once a second.
	motionLife = 1500 * time.Millisecond
	// maxQueued bounds the samples that wait between two attitudes, and the texts of one step.
	maxQueued = 4096
)

// logPlayer plays one run of a log as the step function's input.
type logPlayer struct {
	log    *recordings.Log
	run    int
	ended  bool
	smooth smoother
	// attitudes and others have been read, but not played.
	attitudes []autopilot.Attitude
	others    []recordings.Sample
	// played is the time of the last attitude that was.
	played time.Duration
	state  autopilot.State
	texts  []flight.Notice
}

func newLogPlayer(log *recordings.Log, run int, widestGap, start time.Duration) *logPlayer {
	f := &logPlayer{log: log, run: run, played: -1 << 62, smooth: smoother{finest: finestGap, widest: widestGap}}
	log.PreferQuaternions()
	f.smooth.emit = func(a autopilot.Attitude) { f.attitudes = append(f.attitudes, a) }
	f.state = autopilot.State{
		Firmware: log.Info().Firmware,
		Clock:    autopilot.Clock{Synced: true, Host: start, Boot: start, Rate: 1},
		// Nothing is sent, so there is no stream whose end the vehicle must survive.
		SetpointTimeout: time.Millisecond,
	}
	return f
}

// at returns the input for a step at that time, with the autopilot's texts since the last one.
// Its attitudes reach just past the time, so that an exposure up to then lies between two of them.
func (f *logPlayer) at(ctx context.Context, now time.Duration) (control.Input, []flight.Notice, error) {
	in := control.Input{Now: now}
	for f.played < now && (len(f.attitudes) > 0 || !f.ended) {
		if len(f.attitudes) == 0 {
			if err := errors.Join(f.read(), ctx.Err()); err != nil {
				return in, nil, err
			}
			f.playOthers(now)
			continue
		}
		next := f.attitudes[0]
		if next.Boot > now+fineGap {
			break
		}
		if f.played, f.attitudes = next.Boot, f.attitudes[1:]; next.Boot > now-recent {
			in.Attitudes = append(in.Attitudes, next)
		}
	}
	f.playOthers(now)
	in.Vehicle = f.state
	in.Vehicle.Heard = min(now, max(f.played, 0))
	if m := &in.Vehicle.Motion; now-m.Boot > motionLife {
		m.PositionValid, m.VelocityValid, m.HeightValid = false, false, false
	}
	texts := f.texts
	f.texts = nil
	return in, texts, nil
}

func (f *logPlayer) read() error {
	sample, err := f.log.Next()
	switch {
	case errors.Is(err, io.EOF), sample.Run > f.run:
		f.ended = true
		f.smooth.flush()
	case err != nil:
		return err
	case sample.Run < f.run:
		// A status is logged only when it changes, so the last of an earlier run still holds.
		if sample.Kind == recordings.Status {
			f.play(sample)
		}
	case sample.Kind == recordings.Attitude:
		f.smooth.add(autopilot.Attitude{Boot: sample.Boot, BodyToNED: sample.BodyToNED})
	default:
		f.others = append(f.others, sample)
	}
	return nil
}

// playOthers plays the samples whose time has come. One that claims to be from well after
// the attitudes that follow it in the file has a damaged time, and must not hold up the rest.
func (f *logPlayer) playOthers(now time.Duration) {
	for len(f.others) > 0 {
		sample, latest := f.others[0], f.smooth.last[3].Boot
		implausible := f.smooth.count > 0 && sample.Boot > latest+recent && latest > now
		if sample.Boot > now && !implausible && len(f.others) < maxQueued {
			return
		}
		if f.others = f.others[1:]; sample.Kind == recordings.Status || !implausible && sample.Boot > now-recent {
			f.play(sample)
		}
	}
}

func (f *logPlayer) play(sample recordings.Sample) {
	switch s := &f.state; sample.Kind {
	case recordings.Motion:
		s.Motion = sample.Motion
	case recordings.Status:
		s.Mode, s.ModeHeard, s.Armed, s.InAir = sample.Mode, sample.Boot, sample.Armed, sample.InAir
		s.Guided = s.Mode == "OFFBOARD" || s.Mode == "GUIDED"
	case recordings.Text:
		if len(f.texts) < maxQueued {
			f.texts = append(f.texts, flight.Notice{Source: "autopilot", Warning: sample.Warning, Text: sample.Text})
		}
	}
}
