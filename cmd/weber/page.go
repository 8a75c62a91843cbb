package main

import (
	"image"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/setup/board"
	"github.com/weber/weber/internal/setup/preflight"
	"github.com/weber/weber/internal/ui/livepage"
)

// tokenVariable is not a flag, since any user of the computer can read a process's arguments.
const tokenVariable = "WEBER_PAGE_TOKEN"

// pageFlags say whether and where to serve the live page.
type pageFlags struct {
	on     bool
	listen string
}

// addLive adds the flags of a command that runs in real time, and serves the page unless told not to.
func (f *pageFlags) addLive(cmd *cobra.Command) {
	f.add(cmd, true, "serve the live page; --page=false turns it off")
}

// addPaced adds the flags of a command that runs as fast as it can, unless it is being watched.
func (f *pageFlags) addPaced(cmd *cobra.Command) {
	f.add(cmd, false, "serve the live page, and slow down to real time")
}

func (f *pageFlags) add(cmd *cobra.Command, on bool, usage string) {
	cmd.Flags().BoolVar(&f.on, "page", on, usage)
	cmd.Flags().StringVar(&f.listen, "listen", "", "serve the page at this `address`, such as 0.0.0.0:"+livepage.DefaultPort+" for a phone; beyond loopback it needs a token")
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		if f.on = f.on || (f.listen != "" && !cmd.Flags().Changed("page")); !f.on {
			return nil
		}
		return f.options("").Check()
	}
}

func (f *pageFlags) options(activity string) livepage.Options {
	return livepage.Options{Address: f.listen, Token: os.Getenv(tokenVariable), Activity: activity}
}

// serve starts the page and says where it is. A token that the user chose stays out of the logs.
func serve(options livepage.Options, say func(line string)) (*livepage.Page, error) {
	page, err := livepage.Listen(options)
	if err != nil {
		return nil, err
	}
	for _, url := range page.URLs() {
		if base, _, _ := strings.Cut(url, "?"); options.Token != "" {
			url = base + "?token=$" + tokenVariable
		}
		say("live page at " + url)
	}
	return page, nil
}

// watch returns the observers that show a flight on the page, if it is on, and what ends it.
// The mission's lens must be sized for the frames.
func (f *pageFlags) watch(activity string, m mission.Mission, setup preflight.Setup, say func(line string)) ([]flight.Observer, func(), error) {
	if !f.on {
		return nil, func() {}, nil
	}
	setup.Size = image.Pt(m.Camera.Lens.Width, m.Camera.Lens.Height)
	list := preflight.New(m, setup)
	options := f.options(activity)
	options.Mission, options.Checks = m, list.Items
	page, err := serve(options, say)
	if err != nil {
		return nil, func() {}, err
	}
	return []flight.Observer{list, page}, page.Close, nil
}

// watchRerun is watch for a simulation or a replay, which it slows to real time if paced is true.
func (f *pageFlags) watchRerun(cmd *cobra.Command, activity string, m mission.Mission, paced bool) ([]flight.Observer, func(), error) {
	m.Recording.Enabled = false
	observers, end, err := f.watch(activity, m, preflight.Setup{Source: "the " + activity}, func(line string) { cmd.PrintErrln(line) })
	if observers != nil && paced {
		observers = append(observers, new(livepage.Pace))
	}
	return observers, end, err
}

// watchBoard returns show, extended to put a lens calibration on the page, and what ends that.
func (f *pageFlags) watchBoard(cmd *cobra.Command, live bool, show func(board.Progress)) (func(board.Progress), func(), error) {
	if asked := f.listen != "" || cmd.Flags().Changed("page"); !f.on || (!live && !asked) {
		return show, func() {}, nil
	}
	page, err := serve(f.options("lens calibration"), func(line string) { cmd.PrintErrln(line) })
	if err != nil {
		return nil, nil, err
	}
	return func(p board.Progress) {
		show(p)
		coverage := livepage.Coverage{Corners: p.View.Pixels, Poses: p.Poses}
		for _, row := range p.Coverage {
			coverage.Cells = append(coverage.Cells, row[:])
		}
		page.Calibration(p.Frame.Gray, coverage)
	}, page.Close, nil
}
