package transcribe

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/recordings/folder"
)

// leaves calls visit with a setter for each scalar in a type, however deep it lies.
func leaves(t *testing.T, typ reflect.Type, path string, reach func(reflect.Value) reflect.Value, visit func(string, func(reflect.Value))) {
	descend := func(typ reflect.Type, name string, step func(reflect.Value) reflect.Value) {
		leaves(t, typ, path+name, func(root reflect.Value) reflect.Value { return step(reach(root)) }, visit)
	}
	switch typ.Kind() {
	case reflect.Struct:
		for i := range typ.NumField() {
			descend(typ.Field(i).Type, "."+typ.Field(i).Name, func(v reflect.Value) reflect.Value { return v.Field(i) })
		}
	case reflect.Array:
		for i := range typ.Len() {
			descend(typ.Elem(), fmt.Sprintf("[%d]", i), func(v reflect.Value) reflect.Value { return v.Index(i) })
		}
	case reflect.Slice:
		descend(typ.Elem(), "[1]", func(v reflect.Value) reflect.Value { v.Set(reflect.MakeSlice(typ, 2, 2)); return v.Index(1) })
	case reflect.Pointer:
		descend(typ.Elem(), "", func(v reflect.Value) reflect.Value { v.Set(reflect.New(typ.Elem())); return v.Elem() })
	case reflect.Map:
		visit(path, func(root reflect.Value) {
			reach(root).Set(reflect.MakeMap(typ))
			reach(root).SetMapIndex(reflect.ValueOf("k"), sample(t, typ.Elem()))
		})
	default:
		visit(path, func(root reflect.Value) { reach(root).Set(sample(t, typ)) })
	}
}

// sample gives a value that needs all of its type's precision.
func sample(t *testing.T, typ reflect.Type) reflect.Value {
	v := reflect.New(typ).Elem()
	switch {
	case v.CanFloat():
		v.SetFloat(-math.Pi)
	case v.CanInt():
		v.SetInt(math.MaxInt64 >> (64 - typ.Bits()))
	case v.CanUint():
		v.SetUint(math.MaxUint64 >> (64 - typ.Bits()))
	case typ.Kind() == reflect.String:
		v.SetString("<é>\n")
	case typ.Kind() == reflect.Bool:
		v.SetBool(true)
	default:
		t.Fatalf("a %v cannot be recorded", typ)
	}
	return v
}

// checkStored sets one field at a time, so that it also catches two that share a key.
func checkStored[Live, Stored any](t *testing.T, store func(Live) Stored, load func(Stored) Live) {
	typ := reflect.TypeFor[Live]()
	count := 0
	leaves(t, typ, typ.String(), func(root reflect.Value) reflect.Value { return root }, func(path string, set func(reflect.Value)) {
		count++
		var want Live
		set(reflect.ValueOf(&want).Elem())
		data, err := json.Marshal(store(want))
		if err != nil {
			t.Fatal(err)
		}
		var stored Stored
		if err := json.Unmarshal(data, &stored); err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(load(stored), want) {
			t.Errorf("%s does not survive recording: give it a key in recordings/folder, and convert it both ways here", path)
		}
	})
	if count < typ.NumField() {
		t.Errorf("only %d fields of %v were tried", count, typ)
	}
}

func TestEveryInputIsStored(t *testing.T)  { checkStored(t, StoreInput, Input) }
func TestEveryOutputIsStored(t *testing.T) { checkStored(t, StoreOutput, Output) }
func TestTheWholeMissionIsStored(t *testing.T) {
	checkStored[mission.Mission](t, StoreMission, Mission)
}

func TestEveryPilotOptionIsInTheHeader(t *testing.T) {
	for option := range reflect.TypeFor[control.Options]().Fields() {
		header := reflect.New(reflect.TypeFor[folder.Header]()).Elem()
		if !header.FieldByName(option.Name).IsValid() {
			t.Fatalf("control.Options.%s is not in folder.Header, so replay would run without it", option.Name)
		}
		header.FieldByName(option.Name).Set(sample(t, option.Type))
		if reflect.ValueOf(Options(header.Interface().(folder.Header))).FieldByName(option.Name).IsZero() {
			t.Errorf("Options leaves out %s", option.Name)
		}
	}
}

func TestNumbersKeepEveryBit(t *testing.T) {
	check := func(t interface{ Fatalf(string, ...any) }, v float64) {
		var back folder.Number
		data, err := json.Marshal(folder.Number(v))
		if err == nil {
			err = json.Unmarshal(data, &back)
		}
		same := math.Float64bits(float64(back)) == math.Float64bits(v) || (math.IsNaN(v) && math.IsNaN(float64(back)))
		if err != nil || !same {
			t.Fatalf("%v was written as %s and read as %v: %v", v, data, back, err)
		}
	}
	for _, v := range []float64{math.Copysign(0, -1), math.NaN(), math.Inf(1), math.Inf(-1), math.SmallestNonzeroFloat64, math.MaxFloat64} {
		check(t, v)
	}
	rapid.Check(t, func(t *rapid.T) { check(t, math.Float64frombits(rapid.Uint64().Draw(t, "bits"))) })
}
