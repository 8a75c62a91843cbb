package test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/sim"
)

// fly runs "weber sim --sitl" on a freshly booted simulator.
func (a realAutopilot) fly(t *testing.T, withGPS bool, scenario string, flags ...string) sim.Result {
	t.Helper()
	a.boot(t, sitlSpeed(t), withGPS)
	got := run(t, append([]string{"sim", scenario, "--sitl", a.endpoint, "--json"}, flags...)...)
	var result sim.Result
	err := json.Unmarshal([]byte(got.stdout), &result)
	if err != nil || result.Hold == nil || result.Kept != (got.code == 0) {
		t.Fatalf("weber exited with %d:\n%s%s", got.code, got.stdout, got.stderr)
	}
	t.Logf("%s: %.3f m RMS, %.3f m at worst, tilt varies by %.1f°, ends in %s", result.Model, result.RMSError, result.PeakError, result.TiltVariation, result.Mode)
	for line := range strings.Lines(got.stderr) {
		if strings.HasPrefix(line, "warning") && !strings.HasPrefix(line, "warning at -") {
			t.Log(strings.TrimSpace(line))
		}
	}
	return result
}

func wantHold(t *testing.T, result sim.Result, within float64) {
	t.Helper()
	if !result.Kept || result.RMSError > within {
		t.Errorf("held %v, within %.3f m RMS; want %.2f m (%s)", result.Kept, result.RMSError, within, result.Reason)
	}
}

func TestSITLHolds(t *testing.T) {
	onEachAutopilot(t, func(t *testing.T, a realAutopilot) {
		const stable = 0.5
		favoured := []guidance.Name{guidance.Default, guidance.DampedSliding}
		for _, c := range []struct {
			scenario string
			madeFor  []guidance.Name
			// favoured bounds the favoured laws, and best the best of all, where they are not zero.
			favoured, best float64
		}{
			{"still", []guidance.Name{guidance.Gradient, guidance.FiniteTime, guidance.Damped}, 0.15, 0},
			{"convoy", []guidance.Name{guidance.Adaptive, guidance.DampedAdaptive}, 0.20, 0},
			{"sway", []guidance.Name{guidance.Sliding, guidance.AdaptiveSliding, guidance.DampedSliding}, 0, 0.30},
		} {
			var errors []float64
			for _, law := range guidance.Names() {
				within := stable
				if c.favoured > 0 && slices.Contains(favoured, law) {
					within = c.favoured
				} else if !slices.Contains(c.madeFor, law) {
					continue
				}
				t.Run(fmt.Sprintf("%s/%s", c.scenario, law), func(t *testing.T) {
					result := a.fly(t, true, editScenario(t, c.scenario+".yaml"), "--law", string(law))
					errors = append(errors, result.RMSError)
					wantHold(t, result, within)
				})
			}
			if c.best > 0 && len(errors) == len(c.madeFor) && slices.Min(errors) > c.best {
				t.Errorf("the best law holds %s within %.3f m RMS; want %.2f m", c.scenario, slices.Min(errors), c.best)
			}
		}
	})
}

func TestSITLWithoutGPS(t *testing.T) {
	const within = 0.20
	hide := func(span string, positions ...string) (pairs []string) {
		for _, p := range positions {
			pairs = append(pairs, "position: "+p, "position: "+p+", hidden: ["+span+"]")
		}
		return pairs
	}
	onEachAutopilot(t, func(t *testing.T, a realAutopilot) {
		t.Run("lost", func(t *testing.T) { wantHold(t, a.fly(t, true, editScenario(t, "no-gps.yaml")), within) })
		t.Run("indoors", func(t *testing.T) {
			wantHold(t, a.fly(t, false, editScenario(t, "no-gps.yaml", "gps_lost: 15", "gps_lost: -1")), within)
		})
		t.Run("two hidden", func(t *testing.T) {
			wantHold(t, a.fly(t, true, editScenario(t, "no-gps.yaml", hide("[35, 50]", "[1, 1]", "[0, 2]")...)), within)
		})
		for name, edits := range map[string][]string{
			"unaided":    {"vision_aiding: true", "vision_aiding: false"},
			"all hidden": hide("[25, 60]", "[1, 1]", "[0, 2]", "[-1, 1]", "[-1, -1]", "[0, -2]", "[1, -1]"),
		} {
			t.Run(name, func(t *testing.T) {
				// With no position, PX4 descends or leaves the vehicle to its pilot, and ArduCopter lands.
				result := a.fly(t, true, editScenario(t, "no-gps.yaml", edits...), "--duration", "45")
				if result.Kept || !slices.Contains([]string{"ALTCTL", "LAND"}, string(result.Mode)) {
					t.Errorf("held %v, and ended in %s; want the autopilot's failsafe", result.Kept, result.Mode)
				}
			})
		}
	})
}
