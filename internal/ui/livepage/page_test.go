package livepage

import (
	"bytes"
	"encoding/json"
	"image"
	"image/jpeg"
	"io"
	"math"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/setup/preflight"
)

var threeBeacons = mission.Mission{Name: "boat", Law: mission.Law{Name: "sliding"}, Beacons: []mission.Beacon{{ID: 1}, {ID: 2}, {ID: 3}}}

func listen(t testing.TB, options Options) *Page {
	t.Helper()
	options.Address, options.Mission = "127.0.0.1:0", threeBeacons
	p, err := Listen(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	return p
}

func (p *Page) base() string { return "http://" + p.address().String() }

// guiding is a step in which the point lies 0.3 m north and 0.4 m east of the vehicle.
func guiding(now time.Duration) flight.Step {
	frame := &control.Frame{Exposure: now, Arrival: now, Sightings: []bearings.Sighting{
		{ID: 1, Corners: [4]r2.Vec{{X: 100, Y: 100}, {X: 160, Y: 100}, {X: 160, Y: 160}, {X: 100, Y: 160}}},
	}}
	return flight.Step{
		Input: control.Input{Now: now, Frame: frame, Vehicle: autopilot.State{
			Firmware: autopilot.PX4, Heard: now, Mode: "OFFBOARD", Armed: true, Motion: autopilot.Motion{Height: 7, HeightValid: true},
		}},
		Output: control.Output{State: control.Guiding, Reason: "holding", Located: true, OffsetNED: r3.Vec{X: 0.3, Y: 0.4}, Beacons: []control.Beacon{
			{ID: 1, Visibility: control.Visible, RelativeNED: r3.Vec{X: 2.3, Y: 0.4, Z: 7}},
			{ID: 2, Visibility: control.Inferred, RelativeNED: r3.Vec{X: 0.3, Y: 2.4, Z: 7}},
			{ID: 3, Visibility: control.Unseen},
		}},
		Latency: 4 * time.Millisecond,
	}
}

// halves is a 720p frame that is dark on the left and light on the right.
func halves() *image.Gray {
	row := append(bytes.Repeat([]byte{40}, 640), bytes.Repeat([]byte{200}, 640)...)
	return &image.Gray{Pix: bytes.Repeat(row, 720), Stride: 1280, Rect: image.Rect(0, 0, 1280, 720)}
}

func fetch(t testing.TB, method, url string, change func(*http.Request)) (*http.Response, []byte) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, url, nil)
	if err != nil {
		t.Fatal(err)
	}
	if request.Close = true; change != nil {
		change(request)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return response, body
}

func eventually(t testing.TB, what string, met func() bool) {
	t.Helper()
	for start := time.Now(); !met(); time.Sleep(20 * time.Millisecond) {
		if time.Since(start) > 2*time.Minute {
			t.Fatalf("never saw %s", what)
		}
	}
}

func TestBeaconsAreCountedWithNoAutopilot(t *testing.T) {
	var s state
	step := guiding(0)
	step.Output = control.Output{State: control.Standby, Beacons: []control.Beacon{{ID: 1}, {ID: 2}, {ID: 3}}}
	for _, want := range []string{`"seen":1,`, `"seen":0,`} {
		s.add(step)
		if body := s.encode(Options{}, nil); !bytes.Contains(body, []byte(want)) {
			t.Errorf("at %v, want %s in %s", step.Input.Now, want, body)
		}
		step.Input = control.Input{Now: 2 * time.Second}
	}
}

func TestTheHeadingNamesNoLawThatMayHaveBeenReplaced(t *testing.T) {
	var s state
	step := guiding(0)
	step.Output.Reason = "the damped law is flying"
	s.add(step)
	options := Options{Mission: threeBeacons}
	if body := s.encode(options, nil); !bytes.Contains(body, []byte(`"law":"sliding"`)) {
		t.Errorf("a law that cannot change is not named in %s", body)
	}
	options.Mission.Adjustable.Laws = []guidance.Name{guidance.Damped}
	body := s.encode(options, nil)
	if bytes.Contains(body, []byte("sliding")) || !bytes.Contains(body, []byte(`"detail":"the damped law is flying"`)) {
		t.Errorf("after a change to the damped law, the state is %s", body)
	}
}

func TestStateIsBoundedAndAlwaysValidJSON(t *testing.T) {
	var s state
	for now := time.Duration(0); now < 10*time.Minute; now += 50 * time.Millisecond {
		step := guiding(now)
		step.Output.Events = []control.Event{{Text: now.String()}}
		s.add(step)
	}
	var got struct {
		Error, FPS float64
		Vehicle    [2]float64
		Beacons    []struct{ At [2]float64 }
		Samples    []struct{ Latency float64 }
		Messages   []message
	}
	if err := json.Unmarshal(s.encode(Options{}, nil), &got); err != nil {
		t.Fatal(err)
	}
	if got.Error != 0.5 || got.FPS != 20 || got.Vehicle != [2]float64{-0.3, -0.4} || got.Beacons[0].At != [2]float64{2, 0} {
		t.Errorf("state = %+v", got)
	}
	if len(got.Samples) != maxSamples || got.Samples[0].Latency != 4 || len(got.Messages) != maxMessages || got.Messages[maxMessages-1].Text != "9m59.95s" {
		t.Errorf("%d samples, messages %v", len(got.Samples), got.Messages)
	}

	step := guiding(11 * time.Minute)
	step.Output.OffsetNED.X, step.Input.Vehicle.Heard = math.Inf(1), 10*time.Minute
	s.add(step)
	body := s.encode(Options{}, nil)
	if !json.Valid(body) || !bytes.Contains(body, []byte(`"mode":"","armed":false,"height":null`)) {
		t.Errorf("with a silent autopilot and an infinite offset: %.300s", body)
	}
}

func TestPicturesAreMadeOnlyForViewers(t *testing.T) {
	p, img, now := listen(t, Options{}), halves(), time.Duration(0)
	show := func() {
		now += 30 * time.Millisecond
		step := guiding(now)
		p.Image(img, *step.Input.Frame)
		p.Step(step)
	}
	for range 30 {
		show()
		time.Sleep(refresh / 10)
	}
	if p.views[0].Load() != nil {
		t.Fatal("a picture was made with nobody watching")
	}
	var got view
	eventually(t, "a picture", func() bool {
		show()
		_, body := fetch(t, "GET", p.base()+"/view", nil)
		return json.Unmarshal(body, &got) == nil
	})
	small, err := jpeg.Decode(bytes.NewReader(got.JPEG))
	if err != nil {
		t.Fatal(err)
	}
	gray := small.(*image.Gray)
	if gray.Rect.Dx() != 640 || gray.GrayAt(300, 9).Y > 45 || gray.GrayAt(340, 350).Y < 195 {
		t.Errorf("the picture is %v, or is not the frame", gray.Rect)
	}
	if got.Width != 1280 || len(got.Marks) != 1 || got.Marks[0].Kind != "visible" || got.Marks[0].Points[2] != (pair{160, 160}) {
		t.Errorf("%d wide, marks %v", got.Width, got.Marks)
	}
}

func TestNothingHoldsUpTheLoopOrClose(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	disk := make(chan struct{})
	defer close(disk)
	p, err := Listen(Options{Address: "0", Checks: func() []preflight.Item { <-disk; return nil }})
	if err != nil {
		t.Fatal(err)
	}
	if response, _ := fetch(t, "GET", p.base()+"/state", nil); response.StatusCode != http.StatusOK {
		t.Errorf("with a stalled disk, the state has status %s", response.Status)
	}
	stalled, err := net.Dial("tcp", p.address().String())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = stalled.Close() }()
	_, err = io.WriteString(stalled, strings.Repeat("GET /main.js HTTP/1.1\r\nHost: localhost\r\n\r\n", 1000))
	if err != nil {
		t.Fatal(err)
	}
	// With the viewers' lock held for good, the queue fills; the test would time out if the loop then waited.
	p.mu.Lock()
	p.asked[0].Store(true)
	p.wanted.Store(true)
	img := halves()
	for i := range 3 * queueLength {
		p.Image(img, control.Frame{})
		p.Step(guiding(time.Duration(i)))
	}
	p.mu.Unlock()
	p.Close()
}

func TestPaceFollowsTheClockAndSkipsGaps(t *testing.T) {
	var pace Pace
	start, ms := time.Now(), time.Millisecond
	for _, c := range []struct{ wall, host, want time.Duration }{
		{0, 30000 * ms, 0}, {5 * ms, 30020 * ms, 15 * ms}, {100 * ms, 30040 * ms, 0},
		{110 * ms, 90000 * ms, 0}, {110 * ms, 90020 * ms, 20 * ms}, {9000 * ms, 90040 * ms, 0}, {9000 * ms, 90060 * ms, 20 * ms},
	} {
		if got := pace.pause(start.Add(c.wall), c.host); got != c.want {
			t.Errorf("at %v, step %v pauses for %v, want %v", c.wall, c.host, got, c.want)
		}
	}
}
