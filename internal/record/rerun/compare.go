package rerun

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"strings"
	"time"
)

// Difference is a step whose replayed output is not the recorded one.
type Difference struct {
	Step    int     `json:"step"`
	Seconds float64 `json:"t"`
	// LostBefore counts the earlier steps that the recording lacks, which alone would explain a difference.
	LostBefore int     `json:"lost_steps_before"`
	Fields     []Field `json:"fields"`
}

// Field is one value that differs, under its key in the recording, with both values as JSON.
type Field struct {
	Key      string `json:"key"`
	Recorded string `json:"recorded"`
	Replayed string `json:"replayed"`
}

// comparison walks two records by reflection, so that a key added to them cannot be overlooked.
type comparison struct {
	tolerance float64
	// describe asks for fields; without it, the walk only says whether there are any.
	describe bool
	path     []pathStep
	fields   []Field
}

// pathStep is a field of parent, or an index where parent is a list.
type pathStep struct {
	parent reflect.Type
	index  int
}

func (c *comparison) same(a, b reflect.Value) bool {
	switch kind := a.Kind(); {
	case kind == reflect.Struct:
		return c.parts(a, b, a.NumField(), reflect.Value.Field)
	case (kind == reflect.Slice || kind == reflect.Array) && a.Len() == b.Len():
		return c.parts(a, b, a.Len(), reflect.Value.Index)
	case kind == reflect.Map:
		if c.sameEntries(a, b) {
			return true
		}
	case kind == reflect.Pointer && !a.IsNil() && !b.IsNil():
		return c.same(a.Elem(), b.Elem())
	case kind == reflect.Float64:
		if c.close(a.Float(), b.Float()) {
			return true
		}
	case a.Type() == reflect.TypeFor[time.Duration]():
		if time.Duration(a.Int()-b.Int()).Abs().Seconds() <= c.tolerance {
			return true
		}
	case kind != reflect.Slice && a.Equal(b):
		return true
	}
	if c.describe {
		c.fields = append(c.fields, Field{Key: c.key(), Recorded: asJSON(a), Replayed: asJSON(b)})
	}
	return false
}

func (c *comparison) parts(a, b reflect.Value, count int, part func(reflect.Value, int) reflect.Value) bool {
	same := true
	for i := range count {
		c.path = append(c.path, pathStep{a.Type(), i})
		same = c.same(part(a, i), part(b, i)) && same
		c.path = c.path[:len(c.path)-1]
	}
	return same
}

// sameEntries compares two maps of numbers, which are described as wholes.
func (c *comparison) sameEntries(a, b reflect.Value) bool {
	for key, value := range a.Seq2() {
		if other := b.MapIndex(key); !other.IsValid() || !c.close(value.Float(), other.Float()) {
			return false
		}
	}
	return a.Len() == b.Len()
}

func (c *comparison) close(a, b float64) bool {
	if math.Float64bits(a) == math.Float64bits(b) || (math.IsNaN(a) && math.IsNaN(b)) {
		return true
	}
	return c.tolerance > 0 && math.Abs(a-b)/max(1, math.Abs(a)) <= c.tolerance
}

func (c *comparison) key() string {
	key := "output"
	for _, step := range c.path {
		if step.parent.Kind() != reflect.Struct {
			key += fmt.Sprintf("[%d]", step.index)
			continue
		}
		name, _, _ := strings.Cut(step.parent.Field(step.index).Tag.Get("json"), ",")
		key += "." + name
	}
	return key
}

func asJSON(v reflect.Value) string {
	data, err := json.Marshal(v.Interface())
	if err != nil {
		return err.Error()
	}
	return string(data)
}
