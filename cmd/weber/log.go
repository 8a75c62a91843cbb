package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/record/logsummary"
	"github.com/weber/weber/recordings"
)

func init() { commands = append(commands, newLog) }

func newLog() *cobra.Command {
	var csvPath string
	var system int
	var asJSON bool
	var topic topicFlag
	cmd := &cobra.Command{
		Use:   "log LOG",
		Short: "Summarise a .tlog, .ulg, .bin or ROS 2 bag, and export its attitude",
		Long: `Summarise an autopilot's log: a MAVLink telemetry log, a PX4 ULog, an ArduPilot DataFlash log
or a ROS 2 bag in MCAP.

Times are seconds on the autopilot's clock, as "weber replay --video-start" takes them.`,
		Example: `  weber log flight.ulg
  weber log 00000042.BIN --csv attitude.csv
  weber log two-vehicles.tlog --system 2 --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := outfile.RefuseClash([]string{args[0]}, outfile.Flag("--csv", csvPath)); err != nil {
				return err
			}
			name, err := topic.in(args[0])
			if err != nil {
				return err
			}
			var summary logsummary.Summary
			err = outfile.WriteIfNamed(csvPath, func(w io.Writer) (err error) {
				var row func(recordings.Sample) error
				if w != nil {
					row = attitudeRows(w)
				}
				summary, err = logsummary.Read(cmd.Context(), name, system, row)
				return cmp.Or(err, summary.NeedAttitude(args[0]))
			})
			if err != nil {
				return err
			}
			if asJSON {
				return json.NewEncoder(cmd.OutOrStdout()).Encode(newLogJSON(summary))
			}
			_, err = fmt.Fprint(cmd.OutOrStdout(), summary)
			return err
		},
	}
	cmd.Flags().StringVar(&csvPath, "csv", "", "write the attitude to `FILE`, as t,qw,qx,qy,qz")
	cmd.Flags().IntVar(&system, "system", 0, "the vehicle's MAVLink `ID`, in a telemetry log that holds several")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	topic.add(cmd, "attitude-topic", "the attitude")
	cmd.Flags().StringVar(&topic.topic, "topic", "", "the same `topic` as --attitude-topic")
	return cmd
}

func attitudeRows(w io.Writer) func(recordings.Sample) error {
	heading := "t,qw,qx,qy,qz\n"
	return func(s recordings.Sample) error {
		q := s.BodyToNED
		_, err := fmt.Fprintf(w, "%s%s,%.9f,%.9f,%.9f,%.9f\n", heading, logsummary.Seconds(s.Boot), q.Real, q.Imag, q.Jmag, q.Kmag)
		heading = ""
		return err
	}
}

type logJSON struct {
	Format           string         `json:"format"`
	Firmware         string         `json:"firmware"`
	Version          string         `json:"version"`
	Hardware         string         `json:"hardware"`
	System           int            `json:"system"`
	OtherSystems     []int          `json:"other_systems"`
	Attitudes        int            `json:"attitudes"`
	AttitudeMessages []string       `json:"attitude_messages"`
	Runs             []logRunJSON   `json:"runs"`
	Damaged          int            `json:"damaged"`
	DamagedBytes     int64          `json:"damaged_bytes"`
	Implausible      int            `json:"implausible"`
	OutOfOrder       int            `json:"out_of_order"`
	Dropouts         int            `json:"dropouts"`
	CutShort         bool           `json:"cut_short"`
	Events           []logEventJSON `json:"events"`
	MoreEvents       int            `json:"more_events"`
}

type logRunJSON struct {
	First      float64 `json:"first"`
	Last       float64 `json:"last"`
	Attitudes  int     `json:"attitudes"`
	Rate       float64 `json:"rate"`
	LongestGap float64 `json:"longest_gap"`
}

type logEventJSON struct {
	Run  int     `json:"run"`
	T    float64 `json:"t"`
	Text string  `json:"text"`
}

func newLogJSON(s logsummary.Summary) logJSON {
	out := logJSON{
		Format: s.Format, Firmware: string(s.Firmware), Version: s.Version, Hardware: s.Hardware,
		System: s.System, OtherSystems: append([]int{}, s.OtherSystems...), Attitudes: s.Attitudes(), AttitudeMessages: s.AttitudeMessages,
		Damaged: s.Damaged, DamagedBytes: s.DamagedBytes, Implausible: s.Implausible, OutOfOrder: s.OutOfOrder,
		Dropouts: s.Dropouts, CutShort: s.CutShort, Events: []logEventJSON{}, MoreEvents: s.MoreEvents,
	}
	for _, r := range s.Runs {
		out.Runs = append(out.Runs, logRunJSON{r.First.Seconds(), r.Last.Seconds(), r.Attitudes, r.Rate(), r.LongestGap.Seconds()})
	}
	for _, e := range s.Events {
		out.Events = append(out.Events, logEventJSON{e.Run + 1, e.Boot.Seconds(), logsummary.Event(e)})
	}
	return out
}
