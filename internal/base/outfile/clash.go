package outfile

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/base/rosbag"
	"github.com/weber/weber/internal/base/textfile"
)

// Output is a file that a command is to write.
type Output struct{ flag, path string }

// Flag is the output that a flag names. The path is empty if the flag was not given.
func Flag(flag, path string) Output { return Output{flag, path} }

// The endings of files that cannot be made again. A slip such as "--csv *.tlog" names one as an output.
var (
	logEndings      = []string{".tlog", ".ulg", ".bin"}
	settingsEndings = []string{".yaml", ".yml", ".xml", ".npy", ".npz", ".cameramodel", ".conf", ".star"}
	// These outputs may quote a mission without being one.
	quotingEndings = []string{".html", ".htm", ".mcap"}
)

// RefuseClash refuses an output that would replace an input, another output, a log, a mission or a calibration.
func RefuseClash(inputs []string, outputs ...Output) error {
	for i, out := range outputs {
		if err := out.Spare(inputs); err != nil {
			return err
		}
		if out.replaces(settingsEndings) || !out.replaces(quotingEndings) && holdsSettings(out.path) {
			return fmt.Errorf("%s %s would replace what looks like a mission or a calibration; give another name",
				out.flag, out.path)
		}
		for _, other := range outputs[:i] {
			if sameOrdinaryFile(out.path, other.path) {
				return fmt.Errorf("%s and %s both name %s; give each its own file", other.flag, out.flag, out.path)
			}
		}
	}
	return nil
}

// Spare refuses to replace an input, a part of a recorded flight, a log, a ROS bag or a signing key.
func (f Output) Spare(inputs []string) error {
	if f.path == "" {
		return nil
	}
	if slices.ContainsFunc(inputs, func(input string) bool { return sameOrdinaryFile(f.path, input) }) {
		return fmt.Errorf("%s %s is also an input, which would be lost; give another name", f.flag, f.path)
	}
	if err := Check(f.path); err != nil {
		return fmt.Errorf("%s %w", f.flag, err)
	}
	if f.replaces(logEndings) {
		return fmt.Errorf("%s %s would replace what looks like an autopilot's log; give another name", f.flag, f.path)
	}
	if f.replacesBag() {
		return fmt.Errorf("%s %s would replace what looks like a ROS bag; give another name", f.flag, f.path)
	}
	if f.replaces([]string{".key"}) || holds(f.path, hexadecimalKey) {
		return fmt.Errorf("%s %s would replace what looks like a signing key; give another name", f.flag, f.path)
	}
	return nil
}

// replacesBag tells ROS's MCAP by its messages from that of an earlier export, which may be replaced.
func (f Output) replacesBag() bool {
	if f.replaces([]string{".mcap", ".zstd"}) {
		_, err := rosbag.Open(f.path)
		return err == nil
	}
	return f.replaces([]string{".db3", ".bag"})
}

// replaces reports whether the file holds something already, and its name or its link's target has one of the endings.
func (f Output) replaces(endings []string) bool {
	info, err := os.Stat(f.path)
	ends := func(path string) bool { return slices.Contains(endings, strings.ToLower(filepath.Ext(path))) }
	return err == nil && info.Size() > 0 && (ends(f.path) || ends(resolve(f.path)))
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

var (
	beaconsKey = regexp.MustCompile(`(?im)(^|[{,])\s*["']?beacons["']?\s*:`)
	// coefficients matches the second file of a calibration that comes as a pair.
	coefficients = regexp.MustCompile(
		`^(#.*\n)*[\s\[]*([-+]?[\d.]+([eE][-+]?\d+)?[\s,;\[\]]+){3,13}[-+\d.eE]+[\s\]]*$`)
	hexadecimalKey = regexp.MustCompile(`^\s*[[:xdigit:]]{64}\s*$`)
)

// HoldsMission reports whether the file is a mission. It also recognises a mission that is too faulty to load.
func HoldsMission(path string) bool { return holds(path, beaconsKey) }

// holdsSettings tells a mission or a calibration by its content, whatever its name.
func holdsSettings(path string) bool {
	if smallText(path) == nil {
		return false
	}
	_, _, err := calib.Load(path, calib.LoadOptions{})
	return err == nil || HoldsMission(path) || holds(path, coefficients)
}

func holds(path string, sign *regexp.Regexp) bool { return sign.Match(smallText(path)) }

// smallText returns the text of an ordinary file of up to a megabyte, and otherwise nil.
func smallText(path string) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || path == "/dev/stdout" {
		return nil
	}
	text, _ := textfile.Read(path, 1<<20)
	return text
}
