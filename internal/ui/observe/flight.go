package observe

import (
	"time"

	"github.com/weber/weber/internal/base/source"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/live"
	"github.com/weber/weber/internal/flight/outlook"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/recorder"
	"github.com/weber/weber/internal/setup/preflight"
	"github.com/weber/weber/internal/sim/gazebo"
	"github.com/weber/weber/internal/ui/status"
)

// Flight says how a live flight is to be run, shown and kept.
type Flight struct {
	Engage, DryRun bool
	Page           Page
	// Record is a new folder, or empty for a numbered one where the mission says.
	Record   string
	NoRecord bool
	Console  *status.Console
}

// Start returns the flight on the rig with its observers, and what ends them once it is over.
// A page or a recording that cannot start is an error only if the user named its place.
func (f Flight) Start(rig live.Rig) (config live.Config, end func(), err error) {
	for _, warning := range rig.Mission.Warnings {
		f.warn(warning)
	}
	config = live.Config{Mission: rig.Mission, Conn: rig.Conn, Epoch: time.Now(), KernelTicks: true}
	config.Mission = config.Mission.EachCamera(func(_ int, c *mission.Camera) { c.Source = source.Redact(c.Source) })
	var setup preflight.Setup
	if lines := rig.Detections; lines != nil {
		config.Source, config.Detector = lines, lines.Detector()
		setup.Source, setup.File = lines.Name(), lines.IsFile()
	} else {
		var feeds []live.Feed
		var setups []preflight.Setup
		for i, camera := range append([]*live.Camera{rig.Camera}, rig.Others...) {
			feeds = append(feeds, live.Feed{Source: camera})
			name := config.Mission.Cameras()[i].Source
			setups = append(setups, preflight.Setup{Source: name, File: !camera.Spec().Live()})
		}
		config, setup = config.WithFeeds(feeds), preflight.Combine(setups)
	}
	for _, own := range append([]preflight.Setup{setup}, setup.Cameras...) {
		if own.File && !f.DryRun {
			f.warn(own.Source + " is a file, which does not see the vehicle move; never engage a real vehicle on it")
		}
	}
	systemd := status.NewSystemd(f.DryRun)
	f.Console.Expect(config.Mission)

	run := Run{Activity: "flight", live: true}
	if f.DryRun {
		run.Activity, run.Rehearsal = "dry run", outlook.DryRun
	}
	watchers, closePage, err := f.Page.watch(run, f.asRecorded(config.Mission), setup, f.say)
	if err != nil && f.Page.Address != "" {
		return config, nil, err
	} else if err != nil {
		f.warn(err.Error())
	}
	observers := append([]flight.Observer{f.Console, systemd}, watchers...)

	recording, err := f.startRecording(config, rig.Detections != nil)
	switch {
	case err != nil && f.Record != "":
		closePage()
		return config, nil, err
	case err != nil:
		f.warn(err.Error())
	case recording != nil:
		f.say("recording in " + recording.Dir())
	}
	recorded := err == nil && recording != nil
	witness := f.watchGazebo(rig, recording, recorded)
	if witness != nil {
		observers = append(observers, witness)
	}
	if recorded {
		observers = append(observers, recording)
	}
	config.Options = flight.Options{Engage: f.Engage, DryRun: f.DryRun, Observers: observers}
	return config, func() {
		// Stopping disarms the watchdog, so it comes before a slow disk's last writes.
		systemd.Close()
		if witness != nil {
			witness.Close()
		}
		if lines := rig.Detections; lines != nil && lines.BadLines() > 0 {
			f.warn(lines.Summary())
		}
		if recorded {
			f.endRecording(recording)
		}
		closePage()
	}, nil
}

// asRecorded applies the flags to the mission's recording, so that the pre-flight list judges the right disk.
func (f Flight) asRecorded(m mission.Mission) mission.Mission {
	if f.Record != "" {
		m.Recording.Enabled, m.Recording.Folder = true, f.Record
	}
	m.Recording.Enabled = m.Recording.Enabled && !f.NoRecord
	return m
}

// watchGazebo returns nil unless the camera is in Gazebo.
func (f Flight) watchGazebo(rig live.Rig, recording *recorder.Recorder, recorded bool) *gazebo.Witness {
	if rig.Camera == nil || rig.Camera.Gazebo() == nil {
		return nil
	}
	in := rig.Camera.Gazebo()
	f.say("times are on the clock of Gazebo's world " + in.World.Name)
	var record func(recorder.Truth)
	if recorded {
		record = recording.Truth
	}
	return gazebo.Watch(in.World, in.Topic, rig.Mission, record, f.warn)
}

// startRecording returns nil where no recording is wanted.
func (f Flight) startRecording(c live.Config, noVideo bool) (*recorder.Recorder, error) {
	options := recorder.Options{Engage: f.Engage, DryRun: f.DryRun, Started: c.Epoch, NoVideo: noVideo}
	switch {
	case f.Record != "":
		return recorder.New(f.Record, c.Mission, options)
	case f.NoRecord || !c.Mission.Recording.Enabled:
		return nil, nil
	}
	return recorder.NewIn(c.Mission.Recording.Folder, c.Mission, options)
}

func (f Flight) endRecording(recording *recorder.Recorder) {
	if err := recording.Close(); err != nil {
		f.warn(err.Error())
	}
	if loss := recording.Loss(); loss != "" {
		f.warn(loss)
	}
	f.say(`see the flight with "weber report ` + recording.Dir() + `"`)
}

func (f Flight) say(text string) { f.Console.Say(flight.Notice{Source: "weber", Text: text}) }

func (f Flight) warn(text string) {
	f.Console.Say(flight.Notice{Source: "weber", Warning: true, Text: text})
}
