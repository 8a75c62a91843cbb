package script

import (
	"errors"
	"fmt"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"
)

const (
	// maxKept bounds the values in a law's state, and those in its globals: a few seconds of history.
	maxKept = 10_000
	// maxDepth bounds nesting, and so also ends the walk of a list that holds itself.
	maxDepth = 16
)

var (
	errLarge    = errors.New("it holds too many values")
	errFunction = errors.New("a function cannot be stored, compared or printed; only call it")
)

// size counts the values in v, with each byte of text as one. It gives up past limit, so its own time is bounded.
func size(v starlark.Value, limit int) (int, error) {
	s := sizer{left: limit}
	err := s.add(v, maxDepth)
	if errors.Is(err, errLarge) {
		err = fmt.Errorf("%w; the limit is %d", err, limit)
	}
	return limit - s.left, err
}

type sizer struct{ left int }

func (s *sizer) add(v starlark.Value, depth int) error {
	if s.left--; s.left < 0 {
		return errLarge
	}
	if depth == 0 {
		return fmt.Errorf("values nest more than %d deep", maxDepth)
	}
	switch v := v.(type) {
	case starlark.Int:
		if _, ok := v.Int64(); !ok {
			return errors.New("an integer has more than 64 bits; use a float")
		}
	case starlark.String, starlark.Bytes:
		if s.left -= starlark.Len(v); s.left < 0 {
			return errLarge
		}
	case starlark.Callable:
		return errFunction
	case *starlarkstruct.Struct:
		for _, name := range v.AttrNames() {
			field, _ := v.Attr(name) // it has just named the field
			if err := s.add(field, depth-1); err != nil {
				return err
			}
		}
	case *starlark.Dict:
		for key, value := range v.Entries() {
			if err := s.add(key, depth-1); err != nil {
				return err
			}
			if err := s.add(value, depth-1); err != nil {
				return err
			}
		}
	case starlark.Iterable:
		for element := range starlark.Elements(v) {
			if err := s.add(element, depth-1); err != nil {
				return err
			}
		}
	}
	return nil
}

// freeze makes the globals constant, so that all a law remembers is in its state, where it is counted.
func freeze(globals starlark.StringDict) error {
	s := sizer{left: maxKept}
	for _, name := range globals.Keys() {
		if strings.HasPrefix(name, hidden) {
			continue
		}
		held, err := heldBy(globals[name])
		if err == nil {
			err = s.add(held, maxDepth)
		}
		if err != nil {
			return fmt.Errorf("the global %s cannot be kept: %w", name, err)
		}
		held.Freeze()
	}
	return nil
}

// heldBy returns the data that a global keeps alive.
func heldBy(global starlark.Value) (starlark.Value, error) {
	var held starlark.Tuple
	switch f := global.(type) {
	case *starlark.Builtin:
		if receiver := f.Receiver(); receiver != nil {
			held = append(held, receiver)
		}
	case *starlark.Function:
		if f.NumFreeVars() > 0 {
			return nil, errors.New("it is a closure; define it at the top level")
		}
		for i := range f.NumParams() {
			if value := f.ParamDefault(i); value != nil {
				held = append(held, value)
			}
		}
	default:
		return global, nil
	}
	return held, nil
}
