package script

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"
	"go.starlark.net/syntax"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
)

// MaxBytes is the longest text that a law may have. A recording's header must hold it twice.
const MaxBytes = 32 << 10

// Measurement is what a law reads in one step.
type Measurement struct {
	guidance.Measurement
	// T is the time since the law began, and Dt the time for which this command will hold, in seconds.
	T, Dt float64
	// Bearings are the gᵢ of the sum, and parallel Weights.
	Bearings []r3.Vec
	Weights  []float64
}

// Law is a user's law with its state. It is for one goroutine at a time.
type Law struct {
	path         string
	thread       *starlark.Thread
	step         *starlark.Function
	accelerates  bool
	state, gains *starlark.Dict
}

// New runs a law's top level, and returns the law with an empty state. Path serves only to name it in errors.
func New(path, text string, gains map[string]float64) (*Law, error) {
	l := &Law{path: path, thread: newThread(), state: new(starlark.Dict), gains: new(starlark.Dict)}
	for _, name := range slices.Sorted(maps.Keys(gains)) {
		if err := l.gains.SetKey(starlark.String(name), starlark.Float(gains[name])); err != nil {
			return nil, err
		}
	}
	l.gains.Freeze()
	globals, err := l.initialise(text)
	if err != nil {
		return nil, l.locate(err, 1)
	}
	switch globals["command"] {
	case starlark.String("velocity"):
	case starlark.String("acceleration"):
		l.accelerates = true
	default:
		return nil, l.locate(errors.New(`say what the law returns, with command = "velocity" or "acceleration"`), 1)
	}
	if l.step, _ = globals["step"].(*starlark.Function); l.step == nil {
		return nil, l.locate(errors.New(`there is no step function; add "def step(m, state, gains):"`), 1)
	}
	return l, nil
}

func (l *Law) initialise(text string) (starlark.StringDict, error) {
	if len(text) > MaxBytes {
		return nil, fmt.Errorf("the law is longer than the limit of %d KiB; shorten it", MaxBytes>>10)
	}
	options := syntax.FileOptions{While: true, TopLevelControl: true, GlobalReassign: true}
	file, err := options.Parse(l.path, text, 0)
	if err != nil {
		return nil, err
	}
	file.Stmts = new(instrumenter).statements(file.Stmts)
	program, err := starlark.FileProgram(file, predeclared.Has)
	if err != nil {
		return nil, err
	}
	globals, err := program.Init(l.thread, predeclared)
	if err != nil {
		return nil, err
	}
	return globals, freeze(globals)
}

// Accelerates reports whether the law commands an acceleration rather than a velocity.
func (l *Law) Accelerates() bool { return l.accelerates }

// Step returns the law's command, which is finite, or an error that gives the file and the line.
func (l *Law) Step(m Measurement) (r3.Vec, error) {
	line := l.step.Position().Line
	l.thread.Steps = 0
	result, err := starlark.Call(l.thread, l.step, starlark.Tuple{m.value(), l.state, l.gains}, nil)
	if err != nil {
		return r3.Vec{}, l.locate(err, line)
	}
	command, ok := result.(vector)
	if !ok {
		return r3.Vec{}, l.locate(fmt.Errorf("step returned %s; return a vector", result.Type()), line)
	}
	state, err := keep(l.state)
	if err != nil {
		return r3.Vec{}, l.locate(fmt.Errorf("state cannot be kept: %w", err), line)
	}
	l.state = state
	return r3.Vec(command), nil
}

func (m Measurement) value() starlark.Value {
	bearings, weights := make([]starlark.Value, len(m.Bearings)), make([]starlark.Value, len(m.Weights))
	for i, g := range m.Bearings {
		bearings[i] = vector(g)
	}
	for i, w := range m.Weights {
		weights[i] = starlark.Float(w)
	}
	value := starlarkstruct.FromStringDict(starlark.String("m"), starlark.StringDict{
		"t": starlark.Float(m.T), "dt": starlark.Float(m.Dt), "s": vector(m.Sum),
		"bearings": starlark.NewList(bearings), "weights": starlark.NewList(weights),
		"velocity": vector(m.Velocity), "relative_velocity": vector(m.RelativeVelocity),
	})
	value.Freeze()
	return value
}

// locate puts the file and the line before an error. Line serves where the error has none of its own.
func (l *Law) locate(err error, line int32) error {
	var (
		parsing   syntax.Error
		resolving resolve.ErrorList
		running   *starlark.EvalError
	)
	cause := err.Error()
	switch {
	case errors.As(err, &parsing):
		line, cause = parsing.Pos.Line, parsing.Msg+" (a law is in Starlark, which has no import, class, try or **)"
	case errors.As(err, &resolving):
		line, cause = resolving[0].Pos.Line, resolving[0].Msg
	case errors.As(err, &running):
		for _, frame := range running.CallStack {
			if frame.Pos.Line > 0 {
				line = frame.Pos.Line
			}
		}
		if l.thread.Steps >= maxSteps {
			cause = errSteps.Error()
		}
	}
	return fmt.Errorf("%s:%d: %.300s", l.path, line, cause)
}
