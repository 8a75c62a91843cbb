package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/mission"
)

// markerFlags say which markers to look for, where no mission does.
type markerFlags struct{ mission.Marker }

func (f *markerFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.Dictionary, "dictionary", "",
		"the markers' dictionary, by a `name` such as 4x4_50 or DICT_APRILTAG_36h11")
	cmd.Flags().IntVar(&f.Border, "border", 1,
		"the border's width in `cells`, the squares of a marker's grid: 1, or 2 as on Kalibr's boards")
	cmd.Flags().BoolVar(&f.Inverted, "inverted", false, "the markers are white on black")
}

func (f *markerFlags) check() error {
	switch {
	case f.Dictionary == "":
		return errors.New("say which markers to look for, as in --dictionary 4x4_50")
	case f.Border != 1 && f.Border != 2:
		return fmt.Errorf("--border is %d; give 1 or 2", f.Border)
	}
	return nil
}

// markerAdvice words a suggestion, given the flags or keys that it would change.
func markerAdvice(s detect.Suggestion, changes string) string {
	const unmirror = "turn off the camera's flip, or print the markers the right way round"
	switch {
	case s.Markers == 0:
		return "No other --dictionary, --border or --inverted finds one either. " +
			"A marker must be whole, with a margin, and show two pixels a cell or more."
	case !s.Mirrored:
		return fmt.Sprintf("With %s, a frame shows %d.", changes, s.Markers)
	case changes == "":
		return fmt.Sprintf("The mirror image of a frame shows %d: %s.", s.Markers, unmirror)
	}
	return fmt.Sprintf("With %s, the mirror image of a frame shows %d: %s.", changes, s.Markers, unmirror)
}

func flagAdvice(s detect.Suggestion) string { return markerAdvice(s, strings.Join(s.Flags(), " ")) }
