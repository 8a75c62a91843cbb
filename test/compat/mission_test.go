package compat

import (
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/weber/weber/internal/mission/missionfile"
)

// flatten adds the text of each number, string and flag within v to values, under its path.
func flatten(values map[string]string, path string, v reflect.Value) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			if field := v.Type().Field(i); field.IsExported() {
				flatten(values, path+"."+field.Name, v.Field(i))
			}
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			flatten(values, fmt.Sprintf("%s[%d]", path, i), v.Index(i))
		}
	case reflect.Float64:
		values[path] = fmt.Sprintf("%.9g", v.Float())
	default:
		values[path] = fmt.Sprint(v)
	}
}

// Each NAME.want lists what the first release read from NAME.yaml. Values added since do no harm.
// Where a field is renamed or moved, change its path there, and never its value.
func TestMissionKeysKeepTheirMeaning(t *testing.T) {
	t.Chdir("testdata/missions")
	for _, name := range []string{"every-key", "other-forms", "defaults"} {
		t.Run(name, func(t *testing.T) {
			file := name + ".yaml"
			s, err := missionfile.LoadLayout(file, false)
			if err != nil {
				t.Fatal(err)
			}
			if s.Mission, err = missionfile.LoadStored(file); err != nil {
				t.Fatal(err)
			}
			got := map[string]string{}
			flatten(got, "", reflect.ValueOf(s))
			for _, line := range readLines(t, name+".want") {
				path, want, _ := strings.Cut(line, " = ")
				if value, ok := got[path]; !ok || fmt.Sprintf("%q", value) != want {
					t.Errorf("%s reads as %q, and in the first release as %s", path, value, want)
				}
			}
		})
	}
}

func readLines(t *testing.T, path string) []string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(string(text)), "\n")
}
