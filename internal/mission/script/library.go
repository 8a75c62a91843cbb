package script

import (
	"fmt"
	"math"

	starmath "go.starlark.net/lib/math"
	"go.starlark.net/starlark"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// predeclared is what a law may use besides Starlark's own functions.
var predeclared = starlark.StringDict{
	"math": starmath.Module,
	"vec":  starlark.NewBuiltin("vec", vec),
	"norm": starlark.NewBuiltin("norm", norm),
	"dot":  starlark.NewBuiltin("dot", dot),
	"sgn":  starlark.NewBuiltin("sgn", sgn),
	"sig":  starlark.NewBuiltin("sig", sig),

	callHook:   starlark.NewBuiltin(callHook, meteredCall),
	binaryHook: starlark.NewBuiltin(binaryHook, meteredBinary),
	valueHook:  starlark.NewBuiltin(valueHook, meteredValue),
}

// number is an argument that may be an int or a float.
type number float64

func (n *number) Unpack(v starlark.Value) error {
	x, ok := starlark.AsFloat(v)
	if !ok {
		return fmt.Errorf("got %s, want a number", v.Type())
	}
	*n = number(x)
	return nil
}

func vec(_ *starlark.Thread, b *starlark.Builtin, args starlark.Tuple, named []starlark.Tuple) (starlark.Value, error) {
	var x, y, z number
	if err := starlark.UnpackArgs(b.Name(), args, named, "x", &x, "y", &y, "z?", &z); err != nil {
		return nil, err
	}
	return newVector(r3.Vec{X: float64(x), Y: float64(y), Z: float64(z)})
}

func norm(
	_ *starlark.Thread, b *starlark.Builtin, args starlark.Tuple, named []starlark.Tuple,
) (starlark.Value, error) {
	var v vector
	err := starlark.UnpackPositionalArgs(b.Name(), args, named, 1, &v)
	return starlark.Float(geom.Length(r3.Vec(v))), err
}

func dot(_ *starlark.Thread, b *starlark.Builtin, args starlark.Tuple, named []starlark.Tuple) (starlark.Value, error) {
	var v, w vector
	err := starlark.UnpackPositionalArgs(b.Name(), args, named, 2, &v, &w)
	return starlark.Float(r3.Dot(r3.Vec(v), r3.Vec(w))), err
}

func sgn(_ *starlark.Thread, b *starlark.Builtin, args starlark.Tuple, named []starlark.Tuple) (starlark.Value, error) {
	var v starlark.Value
	if err := starlark.UnpackPositionalArgs(b.Name(), args, named, 1, &v); err != nil {
		return nil, err
	}
	return signedPower(b.Name(), v, 0)
}

func sig(_ *starlark.Thread, b *starlark.Builtin, args starlark.Tuple, named []starlark.Tuple) (starlark.Value, error) {
	var v starlark.Value
	var a number
	if err := starlark.UnpackArgs(b.Name(), args, named, "x", &v, "a", &a); err != nil {
		return nil, err
	}
	return signedPower(b.Name(), v, float64(a))
}

// signedPower returns sgn(x)|x|ᵃ of a number, or of each component of a vector.
func signedPower(name string, value starlark.Value, a float64) (starlark.Value, error) {
	power := func(x float64) float64 {
		if x == 0 || math.IsNaN(x) {
			return x
		}
		return math.Copysign(math.Pow(math.Abs(x), a), x)
	}
	if v, ok := value.(vector); ok {
		return newVector(r3.Vec{X: power(v.X), Y: power(v.Y), Z: power(v.Z)})
	}
	if x, ok := starlark.AsFloat(value); ok {
		return starlark.Float(power(x)), nil
	}
	return nil, fmt.Errorf("%s: got %s, want a vector or a number", name, value.Type())
}
