package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/base/source"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/live"
	"github.com/weber/weber/internal/record/recorder"
	"github.com/weber/weber/internal/setup/preflight"
	"github.com/weber/weber/internal/ui/status"
)

func init() { commands = append(commands, newFly) }

type flyFlags struct {
	rig                              rigFlags
	dryRun, engage, noRecord, asJSON bool
	page                             pageFlags
	record                           string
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
	cmd.MarkFlagsMutuallyExclusive("record", "no-record")
	return cmd
}

func (f *flyFlags) run(cmd *cobra.Command, path string) error {
	m, err := f.rig.load(path)
	if err != nil {
		return err
	}
	if err := errors.Join(live.Unnamed(m)); err != nil {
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

	rig, err := live.Open(ctx, m)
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
	return f.fly(ctx, rig, func(warning bool, text string) {
		console.Say(flight.Notice{Source: "weber", Warning: warning, Text: text})
	}, console)
}

func (f *flyFlags) fly(ctx context.Context, rig live.Rig, say func(warning bool, text string), console flight.Observer) error {
	for _, warning := range rig.Mission.Warnings {
		say(true, warning)
	}
	if spec := rig.Camera.Spec(); !spec.Live() && !f.dryRun {
		say(true, spec.String()+" is a file, which does not see the vehicle move; never engage a real vehicle on it")
	}
	config := live.Config{Mission: rig.Mission, Conn: rig.Conn, Source: rig.Camera, Epoch: time.Now()}
	config.Mission.Camera.Source = source.Redact(config.Mission.Camera.Source)
	systemd := status.NewSystemd()
	config.Options = flight.Options{Engage: f.engage, DryRun: f.dryRun, Observers: []flight.Observer{console, systemd}}

	activity := "flight"
	if f.dryRun {
		activity = "dry run"
	}
	setup := preflight.Setup{Source: config.Mission.Camera.Source, File: !rig.Camera.Spec().Live()}
	watchers, closePage, err := f.page.watch(activity, config.Mission, setup, func(line string) { say(false, line) })
	defer closePage()
	if err != nil && f.page.listen != "" {
		return errors.Join(err, rig.Close())
	} else if err != nil {
		say(true, err.Error())
	}
	config.Options.Observers = append(config.Options.Observers, watchers...)

	switch recording, err := f.startRecording(config); {
	case err != nil && f.record != "":
		return errors.Join(err, rig.Close())
	case err != nil:
		say(true, err.Error())
	case recording != nil:
		say(false, "recording in "+recording.Dir())
		config.Options.Observers = append(config.Options.Observers, recording)
		defer func() {
			if err := recording.Close(); err != nil {
				say(true, err.Error())
			}
			if loss := recording.Loss(); loss != "" {
				say(true, loss)
			}
			say(false, `see the flight with "weber report `+recording.Dir()+`"`)
		}()
	}
	// Stopping disarms the watchdog, so it comes before a slow disk's last writes.
	defer systemd.Close()
	return failed(live.Run(ctx, config))
}

// startRecording returns nil where no recording is wanted.
func (f *flyFlags) startRecording(c live.Config) (*recorder.Recorder, error) {
	options := recorder.Options{Engage: f.engage, DryRun: f.dryRun, Started: c.Epoch}
	switch {
	case f.record != "":
		return recorder.New(f.record, c.Mission, options)
	case f.noRecord || !c.Mission.Recording.Enabled:
		return nil, nil
	}
	return recorder.NewIn(c.Mission.Recording.Folder, c.Mission, options)
}
