package recordings

import (
	"encoding/binary"
	"slices"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
	"pgregory.net/rapid"

	"github.com/weber/weber/internal/base/wire"
	"github.com/weber/weber/internal/testenv"
)

func TestFieldLogsAreOneRun(t *testing.T) {
	for name, want := range map[string]struct{ attitudes, outOfOrder int }{
		"late-packets.tlog": {198, 2}, "two-links.tlog": {200, 0},
	} {
		got := readFile(t, testenv.Shared(t, "field", name))
		times := attitudeTimes(got)
		if len(times) != want.attitudes || times[0] != 100000 || times[len(times)-1] != 119900 ||
			last(got.samples[Attitude]).Run != 0 || got.OutOfOrder != want.outOfOrder || got.Implausible != 0 {
			t.Errorf("%s: attitudes at %v, %+v", name, times, got.Info)
		}
	}
}

// received is a frame and the ground station's time of it, in milliseconds.
type received struct {
	at    int
	frame []byte
}

// flown sends attitude and position at 10 Hz from one reading of the clock to another, and changes mode half way.
func flown(start, from, to int, yaw float32) (frames []received) {
	encoder := wire.Encoder{System: 1, Component: 1}
	for boot := from; boot < to; boot += 100 {
		messages := []message.Message{
			&common.MessageAttitude{TimeBootMs: uint32(boot), Yaw: yaw},
			&common.MessageLocalPositionNed{TimeBootMs: uint32(boot), X: float32(boot)},
		}
		if (boot-from)%1000 == 0 {
			beat := heartbeat(common.MAV_TYPE_QUADROTOR, common.MAV_AUTOPILOT_ARDUPILOTMEGA)
			beat.CustomMode += uint32(2 * (boot - from) / (to - from))
			messages = append(messages, beat)
		}
		for _, m := range messages {
			frames = append(frames, received{start + boot - from, encoder.Append(nil, m)})
		}
	}
	return frames
}

func delayed(frames []received, by int) []received {
	frames = slices.Clone(frames)
	for i := range frames {
		frames[i].at += by
	}
	return frames
}

func logOf(links ...[]received) (data []byte) {
	frames := slices.Concat(links...)
	slices.SortStableFunc(frames, func(a, b received) int { return a.at - b.at })
	for _, f := range frames {
		data = append(binary.BigEndian.AppendUint64(data, 1_700_000_000_000_000+1000*uint64(f.at)), f.frame...)
	}
	return data
}

func TestASecondLinkAddsNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		from := 100 * rapid.IntRange(1, 2000).Draw(t, "from")
		delay := 100*rapid.IntRange(1, 100).Draw(t, "delay") + 30
		link := flown(0, from, from+12000, 0.5)
		alone, _ := readBytes(logOf(link), 0)
		both, err := readBytes(logOf(link, delayed(link, delay)), 0)
		if err != nil || both.Implausible != 0 || both.OutOfOrder != 0 {
			t.Fatalf("%+v, %v", both.Info, err)
		}
		// The sequence numbers cannot tell apart two links that are nearly a multiple of 256 frames apart.
		kinds := []Kind{Attitude, Motion, Status}
		if apart := delay * 21 / 1000; apart < 12 || apart > 244 {
			kinds = kinds[:2]
		}
		for _, kind := range kinds {
			if !slices.Equal(both.samples[kind], alone.samples[kind]) {
				t.Fatalf("kind %d: got %v\nwant %v", kind, both.samples[kind], alone.samples[kind])
			}
		}
	})
}

func TestABacklogIsNoRebootButARebootIsFound(t *testing.T) {
	first := flown(0, 10000, 30000, 0.5)
	backlog := slices.Clone(first[210:])
	for i := range backlog {
		backlog[i].at = 19950
	}
	for name, c := range map[string]struct {
		after           [][]received
		runs, attitudes int
	}{
		"a backlog, then on":        {[][]received{backlog, flown(20000, 30000, 31000, 0.5)}, 1, 210},
		"a backlog at the end":      {[][]received{backlog}, 1, 200},
		"a reboot":                  {[][]received{flown(26000, 5000, 45000, 0.5)}, 2, 600},
		"a reboot, heard late":      {[][]received{flown(46000, 25000, 35000, 0.5)}, 2, 300},
		"another flight, joined on": {[][]received{flown(20000, 25000, 35000, 0.51)}, 2, 300},
		"a reboot on two links": {[][]received{delayed(first, 3030), flown(26000, 5000, 15000, 0.5),
			flown(29030, 5000, 15000, 0.5)}, 2, 300},
	} {
		got := mustRead(t, logOf(append([][]received{first}, c.after...)...))
		attitudes := got.samples[Attitude]
		if len(attitudes) != c.attitudes || last(attitudes).Run != c.runs-1 || len(got.samples[Motion]) != c.attitudes {
			t.Errorf("%s: %d attitudes to %v in run %d, %d motions", name, len(attitudes),
				last(attitudes).Boot.Round(time.Second), last(attitudes).Run, len(got.samples[Motion]))
		}
	}
}
