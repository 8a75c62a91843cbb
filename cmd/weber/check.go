package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/setup/check"
	"github.com/weber/weber/internal/setup/devices"
	"github.com/weber/weber/internal/setup/mountfit"
	"github.com/weber/weber/internal/setup/preflight"
	"github.com/weber/weber/vision"
)

func init() { commands = append(commands, newCheck) }

const longestCheck = 5 * time.Minute

func newCheck() *cobra.Command {
	var rig rigFlags
	duration := durationFlag{15 * time.Second}
	var asJSON, noScan bool
	cmd := &cobra.Command{
		Use:   "check MISSION",
		Short: "Check the camera, the beacons and the autopilot before a flight",
		Long: `Check the camera, the beacons, the link, the autopilot's failsafe parameters and the disk,
and give the fix for whatever is wrong. It commands nothing and sets no parameter.
It lists the serial ports and cameras, and listens on each port if the mission's has no autopilot.

With the propellers off, hold the vehicle over the markers and rock it while the check runs:
that verifies the camera's mount and delay. The exit status is 1 if any item fails.`,
		Example: `  weber check mission.yaml
  weber check mission.yaml --connect /dev/ttyAMA0,921600 --source libcamera --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if duration.Duration < preflight.Settle || duration.Duration > longestCheck {
				return fmt.Errorf("--duration is %g; give %g to %g seconds", duration.Seconds(), preflight.Settle.Seconds(), longestCheck.Seconds())
			}
			m, err := rig.load(args[0])
			if err != nil {
				return err
			}
			cmd.PrintErrln("Checking the camera and the autopilot…")
			items, err := check.Bench{
				Mission: m, Duration: duration.Duration, OpenSource: vision.Open, Dial: autopilot.Dial,
				Computer: devices.Computer{Root: "/"}, NoScan: noScan,
				Ready: func(left time.Duration) {
					if gimbal, _ := m.Gimbal(); gimbal.Present {
						cmd.PrintErrf("To verify the mount on the gimbal, for %.0f s %s.\n",
							left.Seconds(), mountfit.TurnIt)
						if len(m.OtherCameras) == 0 {
							return
						}
					}
					cmd.PrintErrf("To verify the mount, rock the vehicle over the markers for %.0f s: in roll, then in pitch, unevenly.\n", left.Seconds())
				},
			}.Check(cmd.Context())
			if err != nil {
				return failed(err)
			}
			return failed(printChecklist(cmd.OutOrStdout(), items, asJSON))
		},
	}
	rig.add(cmd)
	cmd.Flags().Var(&duration, "duration", "how many `seconds` to watch")
	cmd.Flags().BoolVar(&noScan, "no-scan", false, "never open another serial port to look for the autopilot")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

// printChecklist returns an error unless the vehicle is fit to fly.
func printChecklist(w io.Writer, items []preflight.Item, asJSON bool) (err error) {
	failures, waiting := preflight.Count(items, preflight.Fail), preflight.Count(items, preflight.Waiting)
	if asJSON {
		err = json.NewEncoder(w).Encode(map[string]any{"ok": failures+waiting == 0, "items": items})
	} else {
		_, err = io.WriteString(w, checklistText(items))
	}
	switch {
	case err != nil:
		return err
	case failures > 0:
		return fmt.Errorf("%d of %d checks failed; fix them before you fly", failures, len(items))
	case waiting > 0:
		return fmt.Errorf("the check was cut short with %d items undecided; run it again", waiting)
	}
	return nil
}

func checklistText(items []preflight.Item) string {
	var text strings.Builder
	for _, item := range items {
		fmt.Fprintf(&text, "%-4.4s  %-16s %s\n", strings.ToUpper(string(item.Verdict)), item.Name, item.Found)
		if item.Fix != "" {
			fmt.Fprintf(&text, "%22s → %s\n", "", item.Fix)
		}
	}
	fmt.Fprintf(&text, "\n%d pass, %d warn, %d fail\n",
		preflight.Count(items, preflight.Pass), preflight.Count(items, preflight.Warn), preflight.Count(items, preflight.Fail))
	return text.String()
}
