package live

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/sim/vehicle"
	"github.com/weber/weber/internal/testenv/livetest"
)

func TestTheStationGetsTheUncertaintyOnALinkWithRoom(t *testing.T) {
	for baud, room := range map[int]bool{921600: true, 57600: false} {
		synctest.Test(t, func(t *testing.T) {
			s := livetest.Scenario(t, "ardupilot")
			r := &rig{Rig: livetest.NewRig(t, s, func(c *vehicle.Config) { c.Baud = baud })}
			ctx, cancel := context.WithCancel(t.Context())
			wait := r.fly(ctx, t, func(c *Config) { c.Options.DryRun = true })
			r.awaitState(t, control.Guiding, 10*time.Second)
			time.Sleep(time.Second)
			cancel()
			if err := wait(); err != nil {
				t.Fatal(err)
			}
			counts := map[string]int{}
			values, _ := livetest.Sent[*common.MessageNamedValueFloat](r.Cable)
			for _, m := range values {
				counts[m.Name]++
				stated := func(step flight.Step) bool { return m.Value > 0 && m.Value == float32(step.Output.Uncertainty) }
				if m.Name == "WB_UNCERT" && !slices.ContainsFunc(r.history(), stated) {
					t.Errorf("%d baud: no step stated an uncertainty of %v", baud, m.Value)
				}
			}
			want := 0
			if room {
				want = counts["WB_ERROR"]
			}
			if counts["WB_ERROR"] == 0 || counts["WB_UNCERT"] != want {
				t.Errorf("%d baud: the station got %v", baud, counts)
			}
		})
	}
}
