package test

import (
	"bytes"
	"fmt"
	"image"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/sitl"
)

// modelledLine is one direction of a serial line on the simulator's clock. It loses what would wait for over most.
type modelledLine struct {
	byteTime, most, now, drained time.Duration
	frames                       [][]byte
	due                          []time.Duration
}

func (l *modelledLine) Write(frame []byte) (int, error) {
	if l.drained-l.now <= l.most {
		l.drained = max(l.drained, l.now) + time.Duration(len(frame))*l.byteTime
		l.frames, l.due = append(l.frames, bytes.Clone(frame)), append(l.due, l.drained)
	}
	return len(frame), nil
}

func (l *modelledLine) deliver(now time.Duration, to func(at time.Duration, frame []byte)) {
	for l.now = now; len(l.due) > 0 && l.due[0] <= now; l.frames, l.due = l.frames[1:], l.due[1:] {
		to(l.due[0], l.frames[0])
	}
}

// modelledWeber is a companion whose loop, camera and line all run on the simulator's clock. A busy computer makes
// that clock stall and hurry against the real one, as no autopilot's does, and so spoils the real program's figures.
type modelledWeber struct {
	*flight.Loop
	flight            *sitl.Flight
	optics            mission.Camera
	camera            *sim.Camera
	random            *rand.Rand
	up, down          modelledLine
	nextShot, stepped time.Duration
	output            control.Output
	events            eventLog
}

func (w *modelledWeber) Close() error { return nil }

func (w *modelledWeber) Receive(now time.Duration, frame []byte) {
	w.down.now = now
	_, _ = w.down.Write(frame)
}

func (w *modelledWeber) Advance(now time.Duration) (_ control.Output, err error) {
	w.up.deliver(now, func(_ time.Duration, frame []byte) { _, _ = w.flight.Write(frame) })
	w.down.deliver(now, w.Loop.Receive)
	var frame *control.Frame
	if now >= w.nextShot {
		w.nextShot = max(w.nextShot+time.Duration(float64(time.Second)/w.optics.FPS), now)
		at := now - w.optics.Delay
		frame = &control.Frame{Exposure: at, Arrival: now, Sightings: w.camera.Sightings(w.flight.T(at), w.flight.Truth(at), w.random)}
	}
	if frame != nil || now-w.stepped >= flight.Period {
		w.stepped = now
		w.output, err = w.Step(now, frame)
	}
	return w.output, err
}

// eventLog is an observer that keeps what a flight says.
type eventLog []string

func (*eventLog) Wire(time.Duration, bool, []byte) {}
func (*eventLog) Image(*image.Gray, control.Frame) {}

func (l *eventLog) Step(step flight.Step) {
	for _, e := range step.Output.Events {
		*l = append(*l, fmt.Sprint(step.Input.Now, " ", e.Text))
	}
	for _, n := range step.Notices {
		*l = append(*l, fmt.Sprint(step.Input.Now, " ", n.Source, ": ", n.Text))
	}
}

func TestSITLOverAModelledLine(t *testing.T) { compareLines(t, flyModelled) }

func flyModelled(t *testing.T, a realAutopilot, name string, baud int) float64 {
	scenario, err := missionfile.LoadScenario(editScenario(t, name+".yaml"))
	if err != nil {
		t.Fatal(err)
	}
	byteTime := 10 * time.Second / time.Duration(baud)
	w := &modelledWeber{
		optics: scenario.Mission.Camera, random: rand.New(rand.NewPCG(1, 2)),
		// An autopilot has a small buffer, and the kernel a large one.
		up: modelledLine{byteTime: byteTime, most: 4096 * byteTime}, down: modelledLine{byteTime: byteTime, most: 512 * byteTime},
	}
	m, err := sim.SizedMission(scenario)
	if err == nil {
		w.camera, err = sim.NewCamera(sim.NewWorld(scenario, nil))
	}
	if m.Link.Endpoint = fmt.Sprint("/dev/serial0,", baud); err == nil {
		w.Loop, err = flight.NewLoop(m, &w.up, flight.Options{Observers: []flight.Observer{&w.events}})
	}
	if err != nil {
		t.Fatal(err)
	}
	a.atBaud(t, baud, a.bootParameters(m, baud)...).boot(t, sitlSpeed(t), true)
	result, err := sitl.Run(t.Context(), a.dial(t), scenario, sitl.Options{
		Companion: func(f *sitl.Flight) (sitl.Companion, error) { w.flight = f; return w, nil },
	})
	if err != nil || !result.Kept {
		t.Fatalf("%v: %+v\n%s", err, result.Hold, strings.Join(w.events, "\n"))
	}
	t.Logf("%.3f m RMS", result.RMSError)
	return result.RMSError
}
