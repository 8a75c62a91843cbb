package test

import (
	"cmp"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/sim/sitl"
)

// medianMiss lands WEBER_LANDINGS times, or ten, on one boot.
func (a realAutopilot) medianMiss(t *testing.T, edits ...string) float64 {
	count, err := strconv.Atoi(cmp.Or(os.Getenv("WEBER_LANDINGS"), "10"))
	if err != nil || count < 1 {
		t.Fatalf("WEBER_LANDINGS is %q; give a whole number above 0", os.Getenv("WEBER_LANDINGS"))
	}
	scenario, err := missionfile.LoadScenario(editScenario(t, "landing.yaml", edits...))
	if err != nil {
		t.Fatal(err)
	}
	a.boot(t, sitlSpeed(t), true)
	log := &flightLog{t: t}
	misses, _, err := sitl.Land(t.Context(), a.dial(t), scenario, sitl.Options{
		// Without a target, the frames make no difference.
		NoRender:  !scenario.Mission.LandingTarget,
		Observers: []flight.Observer{log}, Say: func(line string) { t.Log(line) },
	}, count)
	if err != nil {
		t.Fatal(err)
	}
	if log.requests > 0 {
		t.Errorf("weber asked for a mode in %d steps", log.requests)
	}
	slices.Sort(misses)
	median := (misses[(count-1)/2] + misses[count/2]) / 2
	t.Logf("%d landings: median %.3f m, worst %.3f m", count, median, misses[count-1])
	return median
}

func TestSITLLandings(t *testing.T) {
	onEachAutopilot(t, func(t *testing.T, a realAutopilot) {
		within := map[string]float64{"ArduCopter": 0.10, "PX4": 0.20}[a.name]
		aided := func(edits ...string) func(*testing.T) {
			return func(t *testing.T) {
				if miss := a.medianMiss(t, edits...); miss > within {
					t.Errorf("the median touchdown is %.3f m from the point; want %.2f m", miss, within)
				}
			}
		}
		t.Run("target", aided())
		// The small marker lies in the middle cell of a large one.
		t.Run("nested", aided("{size: 0.4}", "{dictionary: 5x5_50, size: 0.4}", "marker_size: 0.08", "marker_size: 0.07",
			"landing_target:", "  - {id: 6, position: [3.04, 1.97], marker_size: 0.7, weight: 0.001}\nlanding_target:"))
		t.Run("unaided", func(t *testing.T) {
			if miss := a.medianMiss(t, "landing_target: true", "landing_target: false"); miss < 1 {
				t.Errorf("without a target, the median touchdown is only %.3f m from the point, 2 m aside", miss)
			}
		})
		t.Run("moving", func(t *testing.T) {
			if a.name == "PX4" {
				t.Skip("PX4's Precision Land takes the target to rest")
			}
			const among = 1.0 // m: the beacons' own square
			if miss := a.medianMiss(t, "wind:", "beacon_velocity: [0.6, 0.8]\nwind:"); miss > among {
				t.Errorf("at 1 m/s, the median touchdown is %.3f m from the point", miss)
			}
		})
	})
}
