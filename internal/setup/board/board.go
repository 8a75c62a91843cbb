package board

import (
	"errors"
	"fmt"
	"image"
	"regexp"
	"strconv"
	"strings"

	"github.com/weber/weber/internal/base/dictionary"
)

const maxSide = 60

// Board is a printed pattern of squares.
type Board struct {
	// Columns and Rows count squares.
	Columns, Rows int
	// Square and Marker are sides in metres. A chessboard has no Marker and no Dictionary.
	Square, Marker float64
	Dictionary     string
	// Legacy is the layout from before OpenCV 4.6, in which a board with an even number of rows begins with a marker.
	Legacy bool
}

var spelling = regexp.MustCompile(`^(chessboard|checkerboard|chess|charuco)\s*:\s*(\d{1,6})\s*[x×*]\s*(\d{1,6})$`)

// Parse reads chessboard:9x6, which counts inner corners, or charuco:8x8, which counts squares, and checks the sizes.
func Parse(text string, square, marker float64, dictionaryName string) (Board, error) {
	parts := spelling.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text)))
	if parts == nil {
		return Board{}, fmt.Errorf("--board %q: write chessboard:9x6, counting inner corners, or charuco:8x8, counting squares", text)
	}
	b := Board{Square: square}
	b.Columns, _ = strconv.Atoi(parts[2])
	b.Rows, _ = strconv.Atoi(parts[3])
	switch {
	case min(b.Columns, b.Rows) < 3 || max(b.Columns, b.Rows) > maxSide || b.Columns*b.Rows < 12:
		return Board{}, fmt.Errorf("--board %s: a board is from 3x4 to %dx%[2]d", text, maxSide)
	case !(square > 0 && square <= 2):
		return Board{}, fmt.Errorf("--square is %g; give the side of one square in metres, such as 0.025 for 25 mm", square)
	case parts[1] != "charuco" && (marker != 0 || dictionaryName != ""):
		return Board{}, errors.New("a chessboard has no markers; leave out --marker and --dictionary, or use --board charuco:…")
	case parts[1] != "charuco":
		b.Columns, b.Rows = b.Columns+1, b.Rows+1
		return b, nil
	case marker == 0 || dictionaryName == "":
		return Board{}, errors.New("a ChArUco board needs --marker, its markers' side in metres, and --dictionary, such as 4x4_50")
	case !(marker >= 0.2*square && marker < square):
		return Board{}, fmt.Errorf("--marker is %g and --square %g; a marker lies inside its square, so give a side in metres of 20%% to 99%% of it", marker, square)
	}
	info, err := dictionary.Parse(dictionaryName)
	if err != nil {
		return Board{}, err
	}
	b.Marker, b.Dictionary = marker, info.Name
	if need := len(b.MarkerSquares()); need > info.Count {
		return Board{}, fmt.Errorf("--board %s has %d markers, but %s has only %d; use a larger dictionary", text, need, info.Name, info.Count)
	}
	return b, nil
}

// String spells the board as Parse reads it.
func (b Board) String() string {
	if b.Dictionary == "" {
		return fmt.Sprintf("chessboard:%dx%d", b.Columns-1, b.Rows-1)
	}
	return fmt.Sprintf("charuco:%dx%d", b.Columns, b.Rows)
}

// Black reports whether a square, counted from the top left, is black.
func (b Board) Black(square image.Point) bool {
	return ((square.X+square.Y)%2 == 0) != (b.Legacy && b.Rows%2 == 0)
}

// MarkerSquares returns the square of each marker, by id: the white ones, row by row.
func (b Board) MarkerSquares() (squares []image.Point) {
	for i := range b.Columns * b.Rows {
		if square := image.Pt(i%b.Columns, i/b.Columns); b.Dictionary != "" && !b.Black(square) {
			squares = append(squares, square)
		}
	}
	return squares
}
