package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/record/hold"
	"github.com/weber/weber/internal/setup/plan"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/figure"
)

// print writes a flight's warnings and its result. It returns a failure if guidance lost the vehicle,
// or held it too loosely.
func (s *simulation) print(cmd *cobra.Command, result sim.Result) error {
	if result.Hold != nil {
		for _, event := range result.Events {
			if event.Warning {
				cmd.PrintErrf("warning at %.1f s: %s\n", event.T, event.Text)
			}
		}
	}
	var err error
	miss, verdict := result.Outcome().Check(s.maxError), "held    yes\n"
	if miss != nil {
		verdict = fmt.Sprintf("held    no: %v\n", miss)
	}
	if s.json {
		err = json.NewEncoder(cmd.OutOrStdout()).Encode(struct {
			sim.Result
			Held bool `json:"held"`
		}{result, miss == nil})
	} else {
		_, err = fmt.Fprint(cmd.OutOrStdout(), describeResult(result)+verdict)
	}
	if err == nil && result.Hold != nil && !result.Kept {
		err = fmt.Errorf("guidance did not hold the vehicle to the end: %s", result.CauseOfLoss())
	}
	if err == nil && cmd.Flags().Changed("max-error") && !(result.RMSError <= s.maxError) {
		err = fmt.Errorf("the RMS error, %.4g m, is over --max-error, %g m", result.RMSError, s.maxError)
	}
	return failed(err)
}

// checkOutputs refuses what would otherwise fail only after the flight.
func (s *simulation) checkOutputs(cmd *cobra.Command) error {
	if !(s.maxError >= 0) {
		return fmt.Errorf("--max-error is %v; give metres, 0 or more", s.maxError)
	}
	if !cmd.Flags().Changed("plot") {
		return nil
	}
	if err := figure.CheckName(s.plot); err != nil {
		return fmt.Errorf("--plot %w", err)
	}
	if info, err := os.Stat(filepath.Dir(s.plot)); err != nil || !info.IsDir() {
		return fmt.Errorf("--plot %s: there is no such folder; make it, or name another", s.plot)
	}
	return nil
}

// explainMiss gives what "weber plan" has against the layout, when a flight has ended far from the point.
func explainMiss(cmd *cobra.Command, scenario scenario.Scenario, result sim.Result) {
	m, err := sim.SizedMission(scenario)
	if err != nil || result.Hold == nil || result.RMSError < hold.Within {
		return
	}
	for _, warning := range plan.Warnings(m, scenario.World) {
		cmd.PrintErrln("warning:", warning)
	}
}

func describeResult(r sim.Result) string {
	var text strings.Builder
	fmt.Fprintf(&text, "flight  %s on %s, %.4g s\n", r.Law, r.Model, r.Duration)
	fmt.Fprintf(&text, "law     reads the %s", r.Input)
	if len(r.Gains) > 0 {
		text.WriteString("; gains: " + r.DescribeGains())
	}
	text.WriteString("\n")
	fmt.Fprintf(&text, "error   %.3f m RMS over the last %.3g s; %.3f m at worst, %.3f m at the end\n", r.RMSError, r.Window, r.PeakError, r.FinalError)
	if r.Hold == nil {
		return text.String()
	}
	fmt.Fprintf(&text, "tilt    varies by %.2f° RMS\n", r.TiltVariation)
	fmt.Fprintf(&text, "end     weber: %s; autopilot: %s mode", r.State, r.Mode)
	if r.Failsafe {
		text.WriteString(", by its own failsafe")
	}
	return text.String() + "\n"
}
