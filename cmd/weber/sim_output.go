package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/setup/plan"
	"github.com/weber/weber/internal/sim"
)

// print writes a flight's warnings and its result. It returns a failure if guidance lost the vehicle.
func (s *simulation) print(cmd *cobra.Command, result sim.Result) error {
	if result.Hold != nil {
		for _, event := range result.Events {
			if event.Warning {
				cmd.PrintErrf("warning at %.1f s: %s\n", event.T, event.Text)
			}
		}
	}
	var err error
	if s.json {
		err = json.NewEncoder(cmd.OutOrStdout()).Encode(result)
	} else {
		_, err = fmt.Fprint(cmd.OutOrStdout(), describeResult(result))
	}
	if err == nil && result.Hold != nil && !result.Held {
		err = fmt.Errorf("guidance did not hold the vehicle to the end: %s", causeOfLoss(result))
	}
	return failed(err)
}

// explainMiss gives what "weber plan" has against the layout, when a flight has ended far from the point.
func explainMiss(cmd *cobra.Command, scenario scenario.Scenario, result sim.Result) {
	const far = 0.3
	m, err := sim.SizedMission(scenario)
	if err != nil || result.Hold == nil || result.RMSError < far {
		return
	}
	var places []r3.Vec
	for _, b := range scenario.World.Beacons {
		places = append(places, b.PositionNED)
		m.Marker.Size = cmp.Or(m.Marker.Size, b.Size)
	}
	if p, err := plan.Make(m, places, scenario.World.Agent.Heading); err == nil {
		for _, warning := range p.Warnings {
			cmd.PrintErrln("warning:", warning)
		}
	}
}

// causeOfLoss says why guidance ended. Once back in standby, the pilot's own reason only tells how to engage again.
func causeOfLoss(r sim.Result) string {
	if r.State != control.Standby {
		return r.Reason
	}
	endings := []string{string(control.Braking), string(control.HandingOver), string(control.Standby), "not engaging"}
	for _, event := range slices.Backward(r.Events) {
		if lead, cause, _ := strings.Cut(event.Text, ": "); event.Warning && slices.Contains(endings, lead) {
			return cause
		}
	}
	return r.Reason
}

func describeResult(r sim.Result) string {
	var text strings.Builder
	fmt.Fprintf(&text, "flight  %s on %s, %.4g s\n", r.Law, r.Model, r.Duration)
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
