package sitl

import (
	"image"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/vehicle"
)

// truthLag is how long after an exposure its pose and attitude have surely come.
const truthLag = 25 * time.Millisecond

// shot is an exposure that waits to be rendered and searched.
type shot struct {
	frame    control.Frame
	t        float64
	truth    vehicle.Truth
	expected []bearings.Sighting
}

type developed struct {
	frame control.Frame
	err   error
}

// shutter is one camera. Its frames are rendered and searched on a goroutine of its own, within the camera's
// delay if the computer is quick enough. If it is not, frames are late or dropped, as they would be on board.
type shutter struct {
	mission.Camera
	number  int
	period  time.Duration
	shots   chan shot
	results chan developed
	// waiting holds the frames that are ready before their time.
	waiting  []control.Frame
	index    int
	exposure time.Duration
}

func newShutter(f *Flight, m mission.Mission, number int, show func(*image.Gray, control.Frame)) (*shutter, error) {
	// The goroutine has a world of its own.
	camera, err := sim.NewCameraAt(sim.NewWorld(f.scenario, nil), number)
	if err != nil {
		return nil, err
	}
	detector, err := detect.New(m)
	if err != nil {
		return nil, err
	}
	s := &shutter{Camera: m.Cameras()[number], number: number}
	s.shots, s.results = make(chan shot, 1), make(chan developed, 4)
	s.period = time.Duration(float64(time.Second) / s.FPS)
	s.exposure = f.now + s.period*time.Duration(number)/time.Duration(len(m.Cameras()))
	random := rand.New(rand.NewPCG(f.scenario.World.Seed, uint64(number)))
	go func() {
		defer close(s.results)
		defer detector.Close()
		for next := range s.shots {
			var err error
			if f.options.NoRender {
				next.frame.Sightings = camera.Sightings(next.t, next.truth, random)
			} else {
				img := camera.Image(next.t, next.truth)
				next.frame.Sightings, err = detector.Detect(img, next.expected)
				show(img, next.frame)
			}
			s.results <- developed{next.frame, err}
		}
	}()
	return s, nil
}

func (s *shutter) close() {
	close(s.shots)
	for range s.results {
	}
}

// expose hands over the newest exposure that is due, in place of any that still waits.
func (s *shutter) expose(now time.Duration, f *Flight, loop *flight.Loop) {
	due := (now - min(truthLag, s.Delay) - s.exposure) / s.period
	if due < 1 {
		return
	}
	s.index, s.exposure = s.index+int(due), s.exposure+due*s.period
	next := shot{
		frame: control.Frame{Camera: s.number, Index: s.index, Exposure: s.exposure, Arrival: s.exposure + s.Delay},
		t:     f.T(s.exposure), truth: f.Truth(s.exposure),
	}
	lost := func(span [2]float64) bool { return span[0] <= next.t && next.t < span[1] }
	if slices.ContainsFunc(f.scenario.World.CamerasLost[s.number], lost) {
		return
	}
	if !next.truth.Armed {
		// The camera faces the ground that the vehicle stands on.
		s.waiting = append(s.waiting, next.frame)
		return
	}
	next.expected = loop.ExpectIn(s.number, s.exposure)
	select {
	case <-s.shots:
	default:
	}
	s.shots <- next
}

// arrived returns the next frame that is due, or nil.
func (s *shutter) arrived(now time.Duration) (*control.Frame, error) {
	for range len(s.results) {
		result := <-s.results
		if result.err != nil {
			return nil, result.err
		}
		s.waiting = append(s.waiting, result.frame)
	}
	if len(s.waiting) == 0 || s.waiting[0].Arrival > now {
		return nil, nil
	}
	frame := s.waiting[0]
	s.waiting = s.waiting[1:]
	return &frame, nil
}
