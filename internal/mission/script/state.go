package script

import (
	"fmt"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"
)

// keep returns a copy of a law's state for its next step. Counting alone would not bound its memory:
// an emptied list keeps its room, and a slice of a text or a tuple keeps the whole.
func keep(state *starlark.Dict) (*starlark.Dict, error) {
	if _, err := size(state, maxKept); err != nil {
		return nil, err
	}
	c := copier{copies: map[starlark.Value]starlark.Value{}}
	return c.copy(state).(*starlark.Dict), c.err
}

// copier copies values that hold no cycle. What had two names in the original has two in the copy.
type copier struct {
	copies map[starlark.Value]starlark.Value
	err    error
}

func (c *copier) copy(value starlark.Value) starlark.Value {
	switch v := value.(type) {
	case starlark.NoneType, starlark.Bool, starlark.Int, starlark.Float, vector, *starlarkstruct.Struct:
		return v
	case starlark.String:
		return starlark.String(strings.Clone(string(v)))
	case starlark.Tuple:
		return starlark.Tuple(c.elements(v))
	case *starlark.List:
		if c.copies[v] == nil {
			c.copies[v] = starlark.NewList(c.elements(v))
		}
		return c.copies[v]
	case *starlark.Dict:
		if c.copies[v] == nil {
			dict := starlark.NewDict(v.Len())
			for key, element := range v.Entries() {
				_ = dict.SetKey(c.copy(key), c.copy(element)) // it is a key already
			}
			c.copies[v] = dict
		}
		return c.copies[v]
	}
	c.err = fmt.Errorf("it holds a %s; keep numbers, vectors, text, lists, tuples and dictionaries", value.Type())
	return starlark.None
}

func (c *copier) elements(sequence starlark.Indexable) []starlark.Value {
	elements := make([]starlark.Value, sequence.Len())
	for i := range elements {
		elements[i] = c.copy(sequence.Index(i))
	}
	return elements
}
