package script

import (
	"errors"
	"fmt"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// vector is a law's vec. It is always finite, so that an error names the line on which a value went wrong.
type vector r3.Vec

var (
	_ starlark.HasAttrs   = vector{}
	_ starlark.HasBinary  = vector{}
	_ starlark.HasUnary   = vector{}
	_ starlark.Comparable = vector{}
)

func newVector(v r3.Vec) (starlark.Value, error) {
	if !geom.FiniteVec(v) {
		return nil, fmt.Errorf("%v is not finite, or is too large to compute with", vector(v))
	}
	return vector(v), nil
}

func (v vector) String() string        { return fmt.Sprintf("vec(%g, %g, %g)", v.X, v.Y, v.Z) }
func (v vector) Type() string          { return "vec" }
func (v vector) Freeze()               {}
func (v vector) Truth() starlark.Bool  { return v != vector{} }
func (v vector) Hash() (uint32, error) { return 0, errors.New("a vector cannot be a key") }
func (v vector) AttrNames() []string   { return []string{"x", "y", "z"} }

func (v vector) Attr(name string) (starlark.Value, error) {
	switch name {
	case "x":
		return starlark.Float(v.X), nil
	case "y":
		return starlark.Float(v.Y), nil
	case "z":
		return starlark.Float(v.Z), nil
	}
	return nil, nil
}

func (v vector) CompareSameType(op syntax.Token, other starlark.Value, _ int) (bool, error) {
	if op != syntax.EQL && op != syntax.NEQ {
		return false, errors.New("vectors have no order; compare their norms")
	}
	return (other == v) == (op == syntax.EQL), nil
}

func (v vector) Unary(op syntax.Token) (starlark.Value, error) {
	switch op {
	case syntax.PLUS:
		return v, nil
	case syntax.MINUS:
		return vector(r3.Scale(-1, r3.Vec(v))), nil
	}
	return nil, nil
}

func (v vector) Binary(op syntax.Token, other starlark.Value, side starlark.Side) (starlark.Value, error) {
	w, isVector := other.(vector)
	number, isNumber := starlark.AsFloat(other)
	switch {
	case isVector && op == syntax.PLUS:
		return newVector(r3.Add(r3.Vec(v), r3.Vec(w)))
	case isVector && op == syntax.MINUS && side == starlark.Left:
		return newVector(r3.Sub(r3.Vec(v), r3.Vec(w)))
	case isNumber && op == syntax.STAR:
		return newVector(r3.Scale(number, r3.Vec(v)))
	case isNumber && op == syntax.SLASH && side == starlark.Left:
		if number == 0 {
			return nil, errors.New("a vector is divided by zero")
		}
		return newVector(r3.Vec{X: v.X / number, Y: v.Y / number, Z: v.Z / number})
	}
	return nil, nil
}
