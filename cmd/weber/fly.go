package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/flight/live"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/ui/observe"
	"github.com/weber/weber/internal/ui/status"
)

func init() { commands = append(commands, newFly) }

type flyFlags struct {
	rig                              rigFlags
	dryRun, engage, noRecord, asJSON bool
	page                             pageFlags
	record, detections               string
}

func newFly() *cobra.Command {
	var f flyFlags
	cmd := &cobra.Command{
		Use:   "fly MISSION",
		Short: "Guide a vehicle from its camera",
		Long: `Guide a vehicle to the beacons' point from its camera.

weber never arms or takes off. Fly up until the beacons are in view, and switch to OFFBOARD
(PX4) or GUIDED (ArduCopter); any other mode takes the vehicle back. Ctrl-C stops the vehicle,
hands it to the mission's failsafe mode, and exits. Run "weber check" first.`,
		Example: `  weber fly mission.yaml --dry-run
  weber fly mission.yaml --connect /dev/ttyAMA0,921600 --source libcamera
  weber fly mission.yaml --detections -
  weber fly mission.yaml --connect udpin:127.0.0.1:14540 --source gazebo --engage`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.rig.add(cmd)
	f.page.addLive(cmd)
	cmd.Flags().BoolVar(&f.dryRun, "dry-run", false, "compute and show everything, and command nothing")
	cmd.Flags().BoolVar(&f.engage, "engage", false, "ask for the guided mode, once, when the vehicle hovers with beacons in view")
	cmd.Flags().StringVar(&f.record, "record", "", "record in this new `folder`, not in a numbered one under recording.folder")
	cmd.Flags().BoolVar(&f.noRecord, "no-record", false, "record nothing")
	cmd.Flags().BoolVar(&f.asJSON, "json", false, "print events and figures as JSON lines on standard output")
	cmd.Flags().StringVar(&f.detections, "detections", "",
		"read your own detector's JSON lines from this `file` or pipe, or - for standard input, in place of a camera")
	cmd.MarkFlagsMutuallyExclusive("record", "no-record")
	cmd.MarkFlagsMutuallyExclusive("source", "detections")
	return cmd
}

func (f *flyFlags) run(cmd *cobra.Command, path string) error {
	m, err := f.rig.load(path)
	if err != nil {
		return err
	}
	open := live.Open
	noCamera, noLink := live.Unnamed(m)
	if f.detections != "" {
		noCamera, open = nil, func(ctx context.Context, m mission.Mission) (live.Rig, error) {
			return live.OpenDetections(ctx, m, f.detections)
		}
	}
	if err := errors.Join(noCamera, noLink); err != nil {
		return err
	}
	if f.engage && os.Getenv("NOTIFY_SOCKET") != "" {
		return errors.New("a service with --engage would take the vehicle again after a restart in the air; remove it, and engage with the mode switch")
	}
	if entries, _ := os.ReadDir(f.record); len(entries) > 0 {
		return fmt.Errorf("%s is not empty, and a flight is never overwritten; give --record a new folder", f.record)
	}
	// Neither Ctrl-Z nor a reader that goes away may halt the process while it flies.
	signal.Ignore(syscall.SIGTSTP, syscall.SIGTTOU, syscall.SIGPIPE)
	ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGQUIT)
	defer stop()

	rig, err := open(ctx, m)
	if errors.Is(err, context.Canceled) {
		return nil
	} else if err != nil {
		return err
	}
	format := status.ForStderr()
	if f.asJSON {
		format = status.JSON(cmd.OutOrStdout())
	}
	console := status.NewConsole(format, f.dryRun)
	defer console.Close()
	config, end, err := observe.Flight{
		Engage: f.engage, DryRun: f.dryRun, Page: f.page.Page, Record: f.record, NoRecord: f.noRecord, Console: console,
	}.Start(rig)
	if err != nil {
		return errors.Join(err, rig.Close())
	}
	defer end()
	return failed(live.Run(ctx, config))
}
