package dictionary

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
)

// Info describes a dictionary.
type Info struct {
	// Name is OpenCV's, such as DICT_4X4_50.
	Name string
	// Bits is the number of code cells along a side, without the black border.
	Bits int
	// Count is the number of markers; ids run from 0 to Count-1.
	Count int
	// Index is the value of OpenCV's enumeration.
	Index int
}

// maxSpelling bounds the text that Parse compares and quotes.
const maxSpelling = 64

var all = list()

func list() []Info {
	var infos []Info
	add := func(name string, bits, count int) {
		infos = append(infos, Info{Name: "DICT_" + name, Bits: bits, Count: count, Index: len(infos)})
	}
	for bits := 4; bits <= 7; bits++ {
		for _, count := range []int{50, 100, 250, 1000} {
			add(fmt.Sprintf("%dX%d_%d", bits, bits, count), bits, count)
		}
	}
	add("ARUCO_ORIGINAL", 5, 1024)
	add("APRILTAG_16h5", 4, 30)
	add("APRILTAG_25h9", 5, 35)
	add("APRILTAG_36h10", 6, 2320)
	add("APRILTAG_36h11", 6, 587)
	add("ARUCO_MIP_36h12", 6, 250) // OpenCV 4.8 and later
	return infos
}

// All returns every dictionary, in OpenCV's order.
func All() []Info { return slices.Clone(all) }

// Parse finds a dictionary by any usual spelling: DICT_4X4_50, 4x4_50, cv2.aruco.DICT_4X4_50,
// aruco_original, apriltag_36h11, tag36h11 or 36h11. Letter case and punctuation do not matter.
func Parse(spelling string) (Info, error) {
	if len(spelling) > maxSpelling {
		return Info{}, fmt.Errorf("a dictionary's name has at most %d characters; %s", maxSpelling, choices)
	}
	want := essence(spelling)
	if want == "" {
		return Info{}, fmt.Errorf("no dictionary is named by %q; %s", spelling, choices)
	}
	nearest, distance := "", 3
	for _, info := range all {
		have := essence(info.Name)
		d := levenshtein.ComputeDistance(want, have)
		switch {
		case d == 0:
			return info, nil
		case d < distance:
			nearest, distance = info.Name, d
		}
	}
	if nearest != "" {
		return Info{}, fmt.Errorf("unknown dictionary %q (did you mean %s?); %s", spelling, nearest, choices)
	}
	return Info{}, fmt.Errorf("unknown dictionary %q; %s", spelling, choices)
}

const choices = "choose NxN_COUNT (N from 4 to 7; COUNT 50, 100, 250 or 1000), aruco_original, " +
	"apriltag_16h5, apriltag_25h9, apriltag_36h10, apriltag_36h11 or aruco_mip_36h12"

// essence keeps the part of a name that tells dictionaries apart.
func essence(name string) string {
	name = strings.Map(func(r rune) rune {
		switch {
		case r == '×':
			return 'x'
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		}
		return -1
	}, name)
	for _, prefix := range []string{"cv2", "cv", "aruco", "dict", "aruco", "april", "tag", "mip"} {
		name = strings.TrimPrefix(name, prefix)
	}
	return name
}
