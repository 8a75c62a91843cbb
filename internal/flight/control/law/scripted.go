package law

import (
	"fmt"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/script"
)

// scripted is a user's law.
type scripted struct {
	law      *script.Law
	given    guidance.Gains
	geometry guidance.Geometry
	began    time.Duration
	command  r3.Vec
}

func newScripted(m mission.Mission, in Input) (rule, error) {
	law, err := script.New(m.Law.Script.Path, m.Law.Script.Text, m.Law.Gains)
	if err != nil {
		return nil, fmt.Errorf("the law failed: %w", err)
	}
	return &scripted{law: law, given: m.Law.Gains, geometry: m.Geometry, began: in.Now}, nil
}

func (s *scripted) step(r reading, in Input) (r3.Vec, error) {
	// A law may divide by dt, so a step that takes no time repeats the last command.
	if in.Dt == 0 {
		return s.command, nil
	}
	m := script.Measurement{
		Measurement: r.Measurement, T: (in.Now - s.began).Seconds(), Dt: in.Dt, Bearings: s.geometry.Bearings(r.relative),
	}
	for _, b := range r.relative {
		m.Weights = append(m.Weights, b.Weight)
	}
	var err error
	if s.command, err = s.law.Step(m); err != nil {
		return r3.Vec{}, fmt.Errorf("the law failed: %w", err)
	}
	return s.command, nil
}

func (s *scripted) gains() guidance.Gains { return s.given }
