package script

import (
	"errors"
	"fmt"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// maxSteps bounds one call of a law: a few milliseconds, where the sample law takes about 100 steps.
//
// Starlark counts only its own instructions, one of which may copy a gigabyte. So each operation whose work
// grows with its operands is routed through this file, which first counts a step for each value in them.
const maxSteps = 50_000

var errSteps = fmt.Errorf("too many steps: the limit is %d a call, and each value handled counts as one", maxSteps)

// The hooks that an instrumented law calls. Their names begin with hidden, which no identifier can.
const (
	hidden     = "$"
	callHook   = hidden + "call"
	binaryHook = hidden + "binary"
	valueHook  = hidden + "value"
)

var (
	// constantTime names the built-ins whose work does not grow with their receiver, or with what they store.
	// Those that take a key pay for hashing it.
	constantTime = map[string]int{"len": 0, "type": 0, "append": 0, "get": 1, "setdefault": 1}
	// multiplying names the built-ins whose work is the product of their arguments' sizes.
	multiplying = []string{"format", "join", "replace", "strip", "lstrip", "rstrip"}
)

func newThread() *starlark.Thread {
	thread := &starlark.Thread{
		Print: func(*starlark.Thread, string) {},
		Load: func(*starlark.Thread, string) (starlark.StringDict, error) {
			return nil, errors.New("a law is one file; math is there without loading")
		},
	}
	thread.SetMaxExecutionSteps(maxSteps)
	return thread
}

func spend(thread *starlark.Thread, steps int) error {
	if thread.Steps += uint64(min(steps, maxSteps)); thread.Steps >= maxSteps {
		return errSteps
	}
	return nil
}

func charge(thread *starlark.Thread, values ...starlark.Value) error {
	for _, v := range values {
		count, err := size(v, maxSteps)
		if err = errors.Join(spend(thread, count), err); err != nil {
			return err
		}
	}
	return nil
}

// meteredValue returns its argument.
func meteredValue(
	thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, _ []starlark.Tuple,
) (starlark.Value, error) {
	return args[0], charge(thread, args[0])
}

// meteredCall calls its first argument with the others.
func meteredCall(
	thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, named []starlark.Tuple,
) (starlark.Value, error) {
	callee, args := args[0], args[1:]
	err := spend(thread, len(args))
	for _, pair := range named {
		err = errors.Join(err, charge(thread, pair[0]))
	}
	if builtin, ok := callee.(*starlark.Builtin); ok && err == nil {
		err = chargeBuiltin(thread, builtin, args, named)
	}
	if err != nil {
		return nil, err
	}
	return starlark.Call(thread, callee, args, named)
}

func chargeBuiltin(thread *starlark.Thread, b *starlark.Builtin, args starlark.Tuple, named []starlark.Tuple) error {
	if slices.Contains(multiplying, b.Name()) {
		return fmt.Errorf("%s is not available in a law; build text with + or %%", b.Name())
	}
	if keys, ok := constantTime[b.Name()]; ok {
		return charge(thread, args[:min(keys, len(args))]...)
	}
	if receiver := b.Receiver(); receiver != nil {
		args = append(slices.Clip(args), receiver)
	}
	for i, pair := range named {
		if key, ok := pair[1].(starlark.Callable); ok && slices.Contains([]string{"min", "max", "sorted"}, b.Name()) {
			named[i] = starlark.Tuple{pair[0], numericKey(key)}
		} else {
			args = append(slices.Clip(args), pair[1])
		}
	}
	return charge(thread, args...)
}

// numericKey meters a sorting key, and keeps it to numbers, which compare in constant time.
func numericKey(key starlark.Callable) starlark.Value {
	return starlark.NewBuiltin("key", func(
		thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, _ []starlark.Tuple,
	) (starlark.Value, error) {
		result, err := meteredCall(thread, nil, append(starlark.Tuple{key}, args...), nil)
		if _, ok := starlark.AsFloat(result); err == nil && !ok {
			return nil, fmt.Errorf("the key function returned %s; return a number", result.Type())
		}
		return result, err
	})
}

// meteredBinary takes an operator's token and its two operands. An assigning operator gives the value to assign.
func meteredBinary(
	thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, _ []starlark.Tuple,
) (starlark.Value, error) {
	code, _ := starlark.AsInt32(args[0]) // the instrumenter wrote it
	op, x, y := syntax.Token(code), args[1], args[2]
	handled := args[1:]
	if _, keyed := y.(*starlark.Dict); keyed && (op == syntax.IN || op == syntax.NOT_IN) {
		handled = args[1:2]
	}
	if err := charge(thread, handled...); err != nil {
		return nil, err
	}
	if method := inPlace(op, x); method != nil {
		_, err := starlark.Call(thread, method, starlark.Tuple{y}, nil)
		return x, err
	}
	if op >= syntax.PLUS_EQ && op <= syntax.GTGT_EQ {
		op += syntax.PLUS - syntax.PLUS_EQ
	}
	switch op {
	case syntax.EQL, syntax.NEQ, syntax.LT, syntax.LE, syntax.GT, syntax.GE:
		holds, err := starlark.Compare(op, x, y)
		return starlark.Bool(holds), err
	case syntax.STAR:
		if err := spend(thread, max(repeated(x, y), repeated(y, x))); err != nil {
			return nil, err
		}
	case syntax.PERCENT:
		if _, byName := y.(*starlark.Dict); byName {
			return nil, errors.New("% takes a value or a tuple in a law, and no dictionary")
		}
	}
	return starlark.Binary(op, x, y)
}

// inPlace returns the method with which an assigning operator changes x itself, or nil.
func inPlace(op syntax.Token, x starlark.Value) (method starlark.Value) {
	if list, ok := x.(*starlark.List); ok && op == syntax.PLUS_EQ {
		method, _ = list.Attr("extend")
	} else if dict, ok := x.(*starlark.Dict); ok && op == syntax.PIPE_EQ {
		method, _ = dict.Attr("update")
	}
	return method
}

// repeated is the length of sequence * count, up to a little past maxSteps, or 0 where these are other things.
func repeated(sequence, count starlark.Value) int {
	length := starlark.Len(sequence)
	times, _ := starlark.AsFloat(count)
	if _, whole := count.(starlark.Int); !whole || length <= 0 || times <= 0 {
		return 0
	}
	return int(min(float64(length)*times, maxSteps))
}
