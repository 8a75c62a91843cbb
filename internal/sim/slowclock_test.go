package sim_test

import (
	"strings"
	"testing"
)

// A simulator that runs at a third of real time sends a third as many messages a second, and nothing is wrong.
func TestASlowSimulatorIsNotBlamedForItsRates(t *testing.T) {
	eachModel(t, func(t *testing.T, model string) {
		tr := cruising(t, model, 6)
		tr.ClockRate = 0.33
		for _, event := range tr.fly(t).Events {
			if event.Warning && strings.Contains(event.Text, "Hz") {
				t.Errorf("at %.1f s: %s", event.T, event.Text)
			}
		}
	})
}
