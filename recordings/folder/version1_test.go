package folder

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"image/jpeg"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

// version1 was recorded by the first release, and is never refreshed. If a test of it fails, fix the code.
const version1 = "../../test/testdata/version-1"

// covers says where got lacks something that want has; keys added since do no harm.
func covers(got, want any, path string) error {
	switch want := want.(type) {
	case map[string]any:
		got, _ := got.(map[string]any)
		for key, value := range want {
			if err := covers(got[key], value, path+"."+key); err != nil {
				return err
			}
		}
	case []any:
		got, _ := got.([]any)
		if len(got) != len(want) {
			return fmt.Errorf("%s has %d items, not %d", path, len(got), len(want))
		}
		for i, value := range want {
			if err := covers(got[i], value, fmt.Sprintf("%s[%d]", path, i)); err != nil {
				return err
			}
		}
	default:
		if got != want {
			return fmt.Errorf("%s reads as %v, not %v", path, got, want)
		}
	}
	return nil
}

func checkWhole(t *testing.T, read Line, written []byte) {
	t.Helper()
	again, err := json.Marshal(read)
	var got, want any
	if err = errors.Join(err, json.Unmarshal(again, &got), json.Unmarshal(written, &want)); err == nil {
		err = covers(got, want, "")
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestVersion1OpensWhole(t *testing.T) {
	f, err := Open(version1)
	if err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(filepath.Join(version1, StepsFile))
	if err != nil {
		t.Fatal(err)
	}
	lines := bytes.Split(bytes.TrimSpace(text), []byte("\n"))
	checkWhole(t, Line{Header: &f.Header}, lines[0])
	steps, err := f.Steps()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = steps.Close() }()
	video, err := f.Video()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = video.Close() }()

	var stamps []string
	for _, line := range lines[1 : len(lines)-1] {
		step, err := steps.Next()
		if err != nil {
			t.Fatal(err)
		}
		checkWhole(t, Line{Step: &step}, line)
		if frame := step.Input.Frame; frame != nil {
			picture, err := video.Find(frame.Stamp)
			size, sizeErr := jpeg.DecodeConfig(bytes.NewReader(picture))
			if err != nil || sizeErr != nil || size.Width != f.Header.Mission.Camera.Lens.Width {
				t.Fatalf("frame %d is %d pixels wide: %v, %v", frame.Index, size.Width, err, sizeErr)
			}
			stamps = append(stamps, fmt.Sprintf(",%d,%.9f,%.9f", frame.Index, frame.Exposure.Seconds(), frame.Arrival.Seconds()))
		}
	}
	if _, err := steps.Next(); !errors.Is(err, io.EOF) || steps.Health() != (Health{Flown: len(lines) - 2, Closed: true}) {
		t.Errorf("at the end: %v, %+v", err, steps.Health())
	}

	table, err := os.ReadFile(filepath.Join(version1, FramesFile))
	rows := strings.Fields(string(table))
	if err != nil || len(stamps) == 0 || len(rows) != len(stamps)+1 {
		t.Fatalf("%d rows for %d frames: %v", len(rows)-1, len(stamps), err)
	}
	for i, stamp := range stamps {
		if !strings.HasSuffix(rows[i+1], stamp) {
			t.Errorf("row %q does not end in %q", rows[i+1], stamp)
		}
	}
}

// keysOf lists every key under a type, with the kind of its value.
func keysOf(t reflect.Type, path string) (keys []string) {
	switch t.Kind() {
	case reflect.Pointer:
		return keysOf(t.Elem(), path)
	case reflect.Slice, reflect.Map:
		return keysOf(t.Elem(), path+"[]")
	case reflect.Array:
		return keysOf(t.Elem(), fmt.Sprintf("%s[%d]", path, t.Len()))
	case reflect.Struct:
		if t == reflect.TypeFor[time.Time]() {
			return []string{path + " time"}
		}
		for field := range t.Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			keys = append(keys, keysOf(field.Type, strings.TrimSuffix(path+"."+name, "."))...)
		}
		return keys
	}
	return []string{path + " " + t.Kind().String()}
}

// TestVersion1KeepsEveryKey covers the keys that one short flight does not happen to use.
func TestVersion1KeepsEveryKey(t *testing.T) {
	promised, err := os.ReadFile(version1 + ".keys")
	if err != nil {
		t.Fatal(err)
	}
	keys := keysOf(reflect.TypeFor[Line](), "")
	for key := range strings.SplitSeq(strings.TrimSpace(string(promised)), "\n") {
		if !slices.Contains(keys, key) {
			t.Errorf("the key %s has gone or changed, and users' recordings hold it", key)
		}
	}
}
