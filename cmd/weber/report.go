package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/record/report"
)

func init() { commands = append(commands, newReport) }

func newReport() *cobra.Command {
	var out string
	var asJSON bool
	var limit errorLimit
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Write a page that shows what happened in a recorded flight",
		Long: "Write one self-contained HTML page: a verdict, the track among the beacons, the error, the commands,\n" +
			"each beacon's visibility, latency, and the changes of state among the autopilot's status texts.",
		Example: "  weber report flights/0007-2026-05-17-143005\n  weber report flights/ci --max-error 0.1",
		Args:    oneFlight,
		RunE: func(cmd *cobra.Command, args []string) error {
			if out == "" {
				out = filepath.Join(args[0], "report.html")
			}
			if err := outfile.RefuseClash(nil, outfile.Flag("--out", out)); err != nil {
				return err
			}
			verdict, err := report.Judge(cmd.Context(), args[0], out, float64(limit))
			if err != nil {
				return err
			}
			if asJSON {
				err = json.NewEncoder(cmd.OutOrStdout()).Encode(struct {
					report.Verdict
					Report string `json:"report"`
				}{verdict, out})
			} else {
				err = printLines(cmd, append(append([]string{verdict.Headline}, verdict.Details...), "Wrote "+out))
			}
			return cmp.Or(err, limit.enforce(&verdict))
		},
	}
	cmd.Flags().StringVarP(&out, "out", "o", "", "write the page to `FILE` (default DIR/report.html)")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the verdict as JSON")
	limit.add(cmd)
	return cmd
}

// oneFlight accepts one argument, the flight's folder.
func oneFlight(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one flight folder, not %d arguments; for example:\n%s", cmd.CommandPath(), len(args), cmd.Example)
	}
	return nil
}

// printLines prints text that may come from a recording, without its control characters.
func printLines(cmd *cobra.Command, lines []string) error {
	for _, line := range lines {
		plain := strings.Map(func(r rune) rune {
			if r < ' ' || (r >= 0x7f && r < 0xa0) {
				return '\uFFFD'
			}
			return r
		}, line)
		if _, err := fmt.Fprintln(cmd.OutOrStdout(), plain); err != nil {
			return err
		}
	}
	return nil
}
