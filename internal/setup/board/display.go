package board

import (
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"
)

// Display shows a gathering's progress: on a terminal as a coverage map redrawn in place,
// and elsewhere as a line for every tenth pose.
type Display struct {
	Out          io.Writer
	lines, poses int
}

// Show draws the latest progress.
func (d *Display) Show(p Progress) {
	line := fmt.Sprintf("%d poses of the board, covering %.0f%% of the image", p.Poses, 100*p.Coverage.Share())
	if file, ok := d.Out.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		if p.Poses/10 > d.poses/10 {
			_, _ = fmt.Fprintln(d.Out, line)
		}
		d.poses = p.Poses
		return
	}
	text := fmt.Sprintf("%s%s\npicture %d: %d corners\n", p.Coverage, line, p.Frame.Index+1, len(p.View.Pixels))
	_, _ = fmt.Fprint(d.Out, d.erase(), text)
	d.lines = strings.Count(text, "\n")
}

// Clear removes the map.
func (d *Display) Clear() {
	_, _ = fmt.Fprint(d.Out, d.erase())
	d.lines = 0
}

func (d *Display) erase() string {
	if d.lines == 0 {
		return ""
	}
	return fmt.Sprintf("\r\x1b[%dA\x1b[J", d.lines)
}
