package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/weber/weber/internal/base/outfile"
)

// flagFile is the file that a flag names, or empty.
type flagFile struct{ flag, path string }

// The endings of files that cannot be made again. A slip such as "--csv *.tlog" names one as an output.
var (
	logEndings      = []string{".tlog", ".ulg", ".bin"}
	settingsEndings = []string{".yaml", ".yml", ".xml", ".npy", ".npz", ".cameramodel"}
)

// refuseClash refuses an output that would replace an input, another output, a log, a mission or a calibration.
func refuseClash(inputs []string, outputs ...flagFile) error {
	for i, out := range outputs {
		if err := out.spare(inputs); err != nil {
			return err
		}
		if out.replaces(settingsEndings) {
			return fmt.Errorf("%s %s would replace what looks like a mission or a calibration; give another name", out.flag, out.path)
		}
		for _, other := range outputs[:i] {
			if sameOrdinaryFile(out.path, other.path) {
				return fmt.Errorf("%s and %s both name %s; give each its own file", other.flag, out.flag, out.path)
			}
		}
	}
	return nil
}

// spare refuses to replace an input, a part of a recorded flight, or a log.
func (f flagFile) spare(inputs []string) error {
	if f.path == "" {
		return nil
	}
	if slices.ContainsFunc(inputs, func(input string) bool { return sameOrdinaryFile(f.path, input) }) {
		return fmt.Errorf("%s %s is also an input, which would be lost; give another name", f.flag, f.path)
	}
	if err := outfile.Check(f.path); err != nil {
		return fmt.Errorf("%s %w", f.flag, err)
	}
	if f.replaces(logEndings) {
		return fmt.Errorf("%s %s would replace what looks like an autopilot's log; give another name", f.flag, f.path)
	}
	return nil
}

// replaces reports whether the file holds something already, and has one of the endings.
func (f flagFile) replaces(endings []string) bool {
	info, err := os.Stat(f.path)
	return err == nil && info.Size() > 0 && slices.Contains(endings, strings.ToLower(filepath.Ext(f.path)))
}

// sameOrdinaryFile also recognises two names for a file that has yet to be made.
func sameOrdinaryFile(a, b string) bool {
	if a == "" || b == "" {
		return false
	}
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	if errFirst == nil || errSecond == nil {
		return errFirst == nil && errSecond == nil && first.Mode().IsRegular() && os.SameFile(first, second)
	}
	first, errFirst = os.Stat(filepath.Dir(a))
	second, errSecond = os.Stat(filepath.Dir(b))
	return errFirst == nil && errSecond == nil && os.SameFile(first, second) && filepath.Base(a) == filepath.Base(b)
}
