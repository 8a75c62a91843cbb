package detect

import (
	"image"
	"slices"
	"strings"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/base/dictionary"
	"github.com/weber/weber/internal/mission"
)

// suggestionPixels bounds the pixels that Suggest searches in all, to about a second's work.
const suggestionPixels = 300e6

// Suggestion is a setting that finds markers where the given one finds none.
type Suggestion struct {
	Given, Better mission.Marker
	// Mirrored is true if the markers are found only in the mirror image.
	Mirrored bool
	// Markers counts those found.
	Markers int
}

// changes counts the differences from the given setting.
func (s Suggestion) changes() int {
	if s.Mirrored {
		return len(s.Flags()) + 1
	}
	return len(s.Flags())
}

// Flags lists what to change, as weber detect's flags.
func (s Suggestion) Flags() []string {
	return s.spell("--dictionary ", [2]string{"--border 1", "--border 2"}, [2]string{"--inverted=false", "--inverted"})
}

// Keys lists what to change, as a mission's keys.
func (s Suggestion) Keys() []string {
	return s.spell("marker.dictionary: ", [2]string{"marker.border: 1", "marker.border: 2"},
		[2]string{"marker.inverted: false", "marker.inverted: true"})
}

func (s Suggestion) spell(name string, borders, polarities [2]string) (changes []string) {
	if s.Better.Dictionary != s.Given.Dictionary {
		changes = append(changes, name+s.Better.Dictionary)
	}
	if s.Better.Border != s.Given.Border {
		changes = append(changes, borders[s.Better.Border-1])
	}
	switch {
	case s.Better.Inverted && !s.Given.Inverted:
		changes = append(changes, polarities[1])
	case s.Given.Inverted && !s.Better.Inverted:
		changes = append(changes, polarities[0])
	}
	return changes
}

// Suggest tries the other dictionaries, borders and polarities on a frame, and on its mirror image. It returns the
// setting that finds most, and of equals the nearest to the given one. Markers is zero if none finds any.
func Suggest(given mission.Marker, img *image.Gray) (best Suggestion) {
	info, err := dictionary.Parse(given.Dictionary)
	if err != nil {
		return best
	}
	given.Dictionary, given.Border = info.Name, max(given.Border, 1)
	frames := map[bool]*image.Gray{false: img, true: mirror(img)}
	settings := alternatives(given)
	affordable := suggestionPixels / max(img.Rect.Dx()*img.Rect.Dy(), 1)
	for _, s := range settings[:min(len(settings), max(affordable, 4))] {
		detector, err := NewColdSearch(s.Better)
		if err != nil {
			continue // this OpenCV lacks the dictionary
		}
		found, _ := detector.Detect(frames[s.Mirrored], nil) // an image that cannot be searched suggests nothing
		detector.Close()
		if len(found) > best.Markers {
			best, best.Markers = s, len(found)
			best.Better.Dictionary = smallest(s.Better.Dictionary, given.Dictionary, found)
		}
	}
	return best
}

// OtherStyles lists the settings that differ from the given one only in border or polarity.
func OtherStyles(given mission.Marker) []Suggestion {
	given.Border = max(given.Border, 1)
	return slices.DeleteFunc(alternatives(given), func(s Suggestion) bool {
		return s.Mirrored || s.Better.Dictionary != given.Dictionary
	})
}

// alternatives lists the other settings, nearest first.
func alternatives(given mission.Marker) (settings []Suggestion) {
	names := []string{given.Dictionary}
	for _, info := range dictionary.All() {
		// The largest of each family contains its smaller namesakes.
		if info.Name != given.Dictionary && (family(info.Name) == "" || info.Count == 1000) {
			names = append(names, info.Name)
		}
	}
	for _, name := range names {
		for i := range 8 {
			s := Suggestion{Given: given, Better: given, Mirrored: i&4 != 0}
			s.Better.Dictionary, s.Better.Border, s.Better.Inverted = name, 1+i&1, i&2 != 0
			if s.changes() > 0 {
				settings = append(settings, s)
			}
		}
	}
	slices.SortStableFunc(settings, func(a, b Suggestion) int { return a.changes() - b.changes() })
	return settings
}

// family is DICT_4 for DICT_4X4_50 and its larger namesakes, and empty for a dictionary that has none.
func family(name string) string {
	if before, _, found := strings.Cut(name, "X"); found {
		return before
	}
	return ""
}

// smallest picks from a dictionary's family the first that has all the markers, unless it is the given one.
func smallest(name, given string, found []bearings.Sighting) string {
	if name == given || family(name) == "" {
		return name
	}
	highest := 0
	for _, s := range found {
		highest = max(highest, s.ID)
	}
	all := dictionary.All()
	return all[slices.IndexFunc(all, func(info dictionary.Info) bool {
		return family(info.Name) == family(name) && info.Count > highest
	})].Name
}

func mirror(img *image.Gray) *image.Gray {
	mirrored := image.NewGray(image.Rectangle{Max: img.Rect.Size()})
	for y := range mirrored.Rect.Dy() {
		row := mirrored.Pix[y*mirrored.Stride:][:mirrored.Stride]
		copy(row, img.Pix[y*img.Stride:])
		slices.Reverse(row)
	}
	return mirrored
}

// Samples keeps a few frames, spread over a source of unknown length, for Suggest.
type Samples struct {
	seen   int
	frames []*image.Gray
}

// Add keeps a copy of frames 0, 3, 15, 63 and so on: the last three of them.
func (s *Samples) Add(img *image.Gray) {
	const evenPowers = 0x55555555
	if s.seen++; s.seen&(s.seen-1) != 0 || s.seen&evenPowers == 0 {
		return
	}
	kept := &image.Gray{Pix: slices.Clone(img.Pix), Stride: img.Stride, Rect: img.Rect}
	s.frames = slices.Insert(s.frames[:min(len(s.frames), 2)], 0, kept)
}

// Suggest gives the first suggestion that a kept frame yields.
func (s *Samples) Suggest(given mission.Marker) Suggestion {
	for _, img := range s.frames {
		if found := Suggest(given, img); found.Markers > 0 {
			return found
		}
	}
	return Suggestion{}
}
