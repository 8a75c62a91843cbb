package sweep

import (
	"slices"
	"strings"
	"testing"
)

var axes = map[string][]string{
	"law.k=0.5, 1,2":                     {"0.5", "1", "2"},
	"wind=[1,2],[3, 4]":                  {"[1,2]", "[3, 4]"},
	"law={name: damped, k: 2},gradient":  {"{name: damped, k: 2}", "gradient"},
	`name="a,b",'c]',d=e`:                {`"a,b"`, `'c]'`, "d=e"},
	"beacons[0].hidden=[[1,2],[3,4]],[]": {"[[1,2],[3,4]]", "[]"},
	"law.k":                              nil,
	"law.k=1,,2":                         nil,
	"wind=[1,2":                          nil,
}

func TestOnlyOuterCommasSeparateValues(t *testing.T) {
	for text, want := range axes {
		axis, err := ParseAxis(text)
		var got []string
		for _, setting := range axis {
			got = append(got, setting.Value)
		}
		if !slices.Equal(got, want) || (err != nil) != (want == nil) {
			t.Errorf("%s gave %q, %v", text, got, err)
		}
	}
}

func FuzzAxis(f *testing.F) {
	for text := range axes {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if got := strings.Join(splitValues(text), ","); got != text {
			t.Fatalf("%q was split into %q", text, got)
		}
		if axis, err := ParseAxis(text); (err == nil) != (len(axis) > 0) {
			t.Fatalf("%q gave %v, %v", text, axis, err)
		}
	})
}
