package main

import (
	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/ui/livepage"
	"github.com/weber/weber/internal/ui/observe"
)

// pageFlags say whether and where to serve the live page.
type pageFlags struct{ observe.Page }

// addLive adds the flags of a command that runs in real time, and serves the page unless told not to.
func (f *pageFlags) addLive(cmd *cobra.Command) {
	f.add(cmd, true, "serve the live page; --page=false turns it off")
}

// addPaced adds the flags of a command that runs as fast as it can, unless it is being watched.
func (f *pageFlags) addPaced(cmd *cobra.Command) {
	f.add(cmd, false, "serve the live page, and slow down to real time")
}

func (f *pageFlags) add(cmd *cobra.Command, on bool, usage string) {
	cmd.Flags().BoolVar(&f.On, "page", on, usage)
	cmd.Flags().StringVar(&f.Address, "listen", "", "serve the page at this `address`, such as 0.0.0.0:"+livepage.DefaultPort+" for a phone; beyond loopback it needs a token")
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		f.On = f.On || (f.Address != "" && !cmd.Flags().Changed("page"))
		if !f.On {
			return nil
		}
		return f.Check()
	}
}

// printer returns a function that prints a line on standard error.
func printer(cmd *cobra.Command) func(line string) {
	return func(line string) { cmd.PrintErrln(line) }
}
