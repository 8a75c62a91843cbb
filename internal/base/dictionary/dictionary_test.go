package dictionary

import (
	"strings"
	"testing"
)

func TestSpellings(t *testing.T) {
	for spelling, want := range map[string]string{
		"DICT_4X4_50":            "DICT_4X4_50",
		" 4x4_50\r":              "DICT_4X4_50",
		"5×5-1000":               "DICT_5X5_1000",
		"cv2.aruco.DICT_6X6_250": "DICT_6X6_250",
		"cv::aruco::DICT_7X7_50": "DICT_7X7_50",
		"aruco_original":         "DICT_ARUCO_ORIGINAL",
		"DICT_APRILTAG_36H11":    "DICT_APRILTAG_36h11",
		"tag36h11":               "DICT_APRILTAG_36h11",
		"16h5":                   "DICT_APRILTAG_16h5",
	} {
		if got, err := Parse(spelling); err != nil || got.Name != want {
			t.Errorf("Parse(%q) = %v, %v; want %s", spelling, got, err, want)
		}
	}
	for _, info := range All() {
		if got, err := Parse(info.Name); err != nil || got != info {
			t.Errorf("Parse(%q) = %v, %v", info.Name, got, err)
		}
	}
}

func TestRefusalsGiveTheFix(t *testing.T) {
	for spelling, want := range map[string]string{
		"":                        "choose NxN_COUNT",
		"4x4_51":                  "did you mean DICT_4X4_50?",
		"chessboard":              "choose NxN_COUNT",
		strings.Repeat("x", 1000): "at most 64 characters",
	} {
		if _, err := Parse(spelling); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%q) = %v; want an error with %q", spelling, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("DICT_4X4_50")
	f.Add("tag36h11\xff")
	f.Fuzz(func(t *testing.T, spelling string) {
		if info, err := Parse(spelling); err == nil && all[info.Index] != info {
			t.Errorf("Parse(%q) = %v, which is not listed", spelling, info)
		}
	})
}
