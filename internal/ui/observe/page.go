package observe

import (
	"image"
	"os"
	"strings"

	"golang.org/x/term"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/outlook"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/setup/board"
	"github.com/weber/weber/internal/setup/preflight"
	"github.com/weber/weber/internal/ui/livepage"
)

// tokenVariable is not a flag, since any user of the computer can read a process's arguments.
const tokenVariable = "WEBER_PAGE_TOKEN"

// Page says whether and where to serve the live page.
type Page struct {
	On bool
	// Address is empty unless the user chose one.
	Address string
}

// Run is what the page is to show.
type Run struct {
	// Activity is its name, such as "simulation".
	Activity  string
	Rehearsal outlook.Rehearsal
	live      bool
}

// Replay is the Run of a replay. In an open loop, the vehicle does not answer the commands that are shown.
func Replay(openLoop bool) Run {
	if openLoop {
		return Run{Activity: "replay", Rehearsal: outlook.OpenLoop}
	}
	return Run{Activity: "replay"}
}

// Check refuses an address at which the page may not be served.
func (p Page) Check() error { return p.options("").Check() }

func (p Page) options(activity string) livepage.Options {
	return livepage.Options{Address: p.Address, Token: os.Getenv(tokenVariable), Activity: activity}
}

// serve starts the page and says where it is. A token that the user chose stays out of the logs.
func serve(options livepage.Options, say func(line string)) (*livepage.Page, error) {
	page, err := livepage.Listen(options)
	if err != nil {
		return nil, err
	}
	urls, remark := page.URLs(), ""
	if options.Token != "" {
		remark = " (it asks for the token in " + tokenVariable + ")"
		for i := range urls {
			urls[i], _, _ = strings.Cut(urls[i], "?")
		}
	}
	if term.IsTerminal(int(os.Stderr.Fd())) && os.Getenv("TERM") != "dumb" {
		_, _ = os.Stderr.WriteString(livepage.QRCodes(urls)) // the addresses follow in words
	}
	for _, url := range urls {
		say("live page at " + url + remark)
	}
	return page, nil
}

// watch returns the observers that show a flight on the page, if it is on, and what ends it.
// The mission's lens must be sized for the frames.
func (p Page) watch(
	run Run, m mission.Mission, setup preflight.Setup, say func(line string),
) ([]flight.Observer, func(), error) {
	if !p.On {
		return nil, func() {}, nil
	}
	setup.Size = image.Pt(m.Camera.Lens.Width, m.Camera.Lens.Height)
	list := preflight.New(m, setup)
	options := p.options(run.Activity)
	options.Rehearsal, options.Live = run.Rehearsal, run.live
	options.Mission, options.Checks = m, list.Items
	page, err := serve(options, say)
	if err != nil {
		return nil, func() {}, err
	}
	return []flight.Observer{list, page}, page.Close, nil
}

// Rerun is watch for a simulation or a replay, which it slows to real time if paced is true.
func (p Page) Rerun(
	run Run, m mission.Mission, paced bool, say func(line string),
) ([]flight.Observer, func(), error) {
	m.Recording.Enabled = false
	observers, end, err := p.watch(run, m, preflight.Setup{Source: "the " + run.Activity}, say)
	if observers != nil && paced {
		observers = append(observers, new(livepage.Pace))
	}
	return observers, end, err
}

// Board returns show, extended to put a lens calibration on the page, and what ends that.
func (p Page) Board(show func(board.Progress), say func(line string)) (func(board.Progress), func(), error) {
	if !p.On {
		return show, func() {}, nil
	}
	page, err := serve(p.options("lens calibration"), say)
	if err != nil {
		return nil, nil, err
	}
	return func(progress board.Progress) {
		show(progress)
		coverage := livepage.Coverage{Corners: progress.View.Pixels, Poses: progress.Poses}
		for _, row := range progress.Coverage {
			coverage.Cells = append(coverage.Cells, row[:])
		}
		page.Calibration(progress.Frame.Gray, coverage)
	}, page.Close, nil
}
