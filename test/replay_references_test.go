package test

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/weber/weber/internal/record/rerun"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
)

var refresh = flag.Bool("refresh", false, "accept today's guidance as the reference in testdata/replay")

// TestReplayReferences replays each folder in testdata/replay. With -refresh, one that has a
// scenario of its name beside it is flown again, and any other keeps its inputs and takes new outputs.
func TestReplayReferences(t *testing.T) {
	const references = "testdata/replay"
	entries, err := os.ReadDir(references)
	if err != nil {
		t.Fatal(err)
	}
	count := 0
	for _, entry := range entries {
		if !entry.IsDir() {
			continue
		}
		count++
		t.Run(entry.Name(), func(t *testing.T) {
			dir := filepath.Join(references, entry.Name())
			if *refresh {
				refreshReference(t, dir)
			}
			got := run(t, "replay", dir, "--verify")
			if got.code != 0 || !strings.Contains(got.stdout, "guiding") {
				t.Errorf("%s%sIf guidance was meant to change, run: go test ./test -run TestReplayReferences -refresh", got.stdout, got.stderr)
			}
		})
	}
	if count == 0 {
		t.Error(references, "holds no flight")
	}
}

func refreshReference(t *testing.T, dir string) {
	var steps []byte
	_, err := os.Stat(dir + ".yaml")
	if err == nil {
		flown := filepath.Join(t.TempDir(), "flight")
		// Status 1 is a flight that ends in a failsafe, as some of these are meant to.
		if got := run(t, "sim", dir+".yaml", "--no-render", "--record", flown); got.code > 1 {
			t.Fatal(got.stderr)
		}
		steps, err = os.ReadFile(filepath.Join(flown, folder.StepsFile))
	} else {
		steps, err = withTodaysOutputs(t, dir)
	}
	if err != nil {
		t.Fatal(err)
	}
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, err = packer.Write(steps)
	path := filepath.Join(dir, folder.StepsFile)
	if err = errors.Join(err, packer.Close()); err == nil {
		err = os.WriteFile(path+".gz", packed.Bytes(), 0o644)
	}
	if err == nil {
		err = os.Remove(path)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		t.Fatal(err)
	}
}

func withTodaysOutputs(t *testing.T, dir string) ([]byte, error) {
	f, err := folder.Open(dir)
	if err != nil {
		return nil, err
	}
	m, err := rerun.Flown(f)
	if err != nil {
		return nil, err
	}
	var steps bytes.Buffer
	lines, header, flown := json.NewEncoder(&steps), f.Header, 0
	header.Arithmetic = transcribe.Arithmetic()
	if err := lines.Encode(folder.Line{Header: &header}); err != nil {
		return nil, err
	}
	_, err = rerun.Run(t.Context(), f, m, rerun.Options{Each: func(s folder.Step) error {
		flown = s.N + 1
		return lines.Encode(folder.Line{Step: &s})
	}})
	err = errors.Join(err, lines.Encode(folder.Line{End: &folder.End{Steps: flown}}))
	return steps.Bytes(), err
}
