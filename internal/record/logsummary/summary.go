package logsummary

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/weber/weber/internal/base/rosbag"
	"github.com/weber/weber/recordings"
)

const (
	// maxListed bounds the events that a summary keeps, and maxRuns the restarts that a sane log has.
	maxListed = 200
	maxRuns   = 10000
)

// Summary is what a log holds.
type Summary struct {
	recordings.Info
	// Runs has the stretches between restarts of the autopilot's clock.
	Runs []Run
	// Events are the first changes of status and the first texts; MoreEvents counts the rest.
	Events     []recordings.Sample
	MoreEvents int
	// Motions counts the estimates of position, and the two below are the greatest among them.
	Motions             int
	TopHeight, TopSpeed float64
	// Topics are those of a ROS 2 bag.
	Topics []rosbag.Topic
}

// Run is a stretch of attitude on one unbroken clock.
type Run struct {
	First, Last time.Duration
	Attitudes   int
	LongestGap  time.Duration
}

// Rate is the mean number of attitudes a second.
func (r Run) Rate() float64 {
	if r.Last == r.First {
		return 0
	}
	return float64(r.Attitudes-1) / (r.Last - r.First).Seconds()
}

// Walk passes every sample of a log to each, and returns what is then known of the log.
func Walk(ctx context.Context, path string, system int, each func(recordings.Sample) error) (recordings.Info, error) {
	log, err := recordings.OpenLogOf(path, system)
	if err != nil {
		return recordings.Info{}, err
	}
	for err == nil {
		var sample recordings.Sample
		if sample, err = log.Next(); err == nil {
			err = errors.Join(each(sample), ctx.Err())
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return log.Info(), errors.Join(err, log.Close())
}

// Read summarises a log, and passes each attitude to the function, unless that is nil.
func Read(ctx context.Context, path string, system int, attitude func(recordings.Sample) error) (s Summary, err error) {
	s.Info, err = Walk(ctx, path, system, func(sample recordings.Sample) error {
		if sample.Run >= maxRuns {
			return fmt.Errorf("%s: its clock starts again over %d times, so it is damaged or mixes several vehicles under one id", path, maxRuns)
		}
		if s.add(sample); sample.Kind == recordings.Attitude && attitude != nil {
			return attitude(sample)
		}
		return nil
	})
	if err == nil && rosbag.Is(path) {
		var bag *rosbag.Bag
		if bag, err = rosbag.Open(path); err == nil {
			s.Topics = bag.Topics
		}
	}
	return s, err
}

func (s *Summary) add(sample recordings.Sample) {
	switch m := sample.Motion; {
	case sample.Kind == recordings.Attitude:
		if len(s.Runs) == 0 {
			s.dateEarlyEvents(sample.Boot)
		}
		if sample.Run == len(s.Runs) {
			s.Runs = append(s.Runs, Run{First: sample.Boot, Last: sample.Boot})
		}
		r := &s.Runs[len(s.Runs)-1]
		r.LongestGap, r.Last = max(r.LongestGap, sample.Boot-r.Last), sample.Boot
		r.Attitudes++
	case sample.Kind == recordings.Motion:
		if s.Motions++; m.HeightValid {
			s.TopHeight = max(s.TopHeight, m.Height)
		}
		if m.VelocityValid {
			s.TopSpeed = max(s.TopSpeed, math.Hypot(m.VelocityNED.X, m.VelocityNED.Y))
		}
	case len(s.Events) < maxListed:
		s.Events = append(s.Events, sample)
	default:
		s.MoreEvents++
	}
}

// dateEarlyEvents gives the first attitude's time to the events before it that have none of their own.
func (s *Summary) dateEarlyEvents(first time.Duration) {
	for i := range s.Events {
		s.Events[i].Boot = cmp.Or(s.Events[i].Boot, first)
	}
}

// Attitudes counts the samples in all runs.
func (s Summary) Attitudes() (count int) {
	for _, r := range s.Runs {
		count += r.Attitudes
	}
	return count
}

// NeedAttitude says how to get a log with attitude, if this one has none.
func (s Summary) NeedAttitude(path string) error {
	if len(s.Runs) > 0 {
		return nil
	}
	fix := map[string]string{
		"tlog":      "have the autopilot stream ATTITUDE or ATTITUDE_QUATERNION",
		"ulog":      "have PX4 log vehicle_attitude, as SDLOG_PROFILE does by default",
		"dataflash": "have ArduPilot log ATT, with bit 0 or 1 of LOG_BITMASK",
		"rosbag":    "choose a topic whose messages have an orientation, such as /mavros/imu/data",
	}[s.Format]
	if s.Damaged > 0 || s.CutShort {
		fix = "it is damaged or cut short, so copy it again"
	}
	return fmt.Errorf("%s holds no attitude; %s", path, fix)
}
