package sim

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/sim/render"
)

// feed is one camera's way from its shutter to its sightings. Each has a detector, and a processor, of its own.
type feed struct {
	frames   frameTiming
	detector detector
}

// newFeed simulates the camera at an index of a mission whose lenses are sized.
func newFeed(world *World, m mission.Mission, index int, options Options) (*feed, error) {
	// Each camera draws from its own streams, and the shutters are spread unevenly over a frame, by the golden ratio.
	const streamsEach, golden = 100, 0.618
	random := func(stream int) *rand.Rand {
		return rand.New(rand.NewPCG(world.scenario.World.Seed, uint64(stream+streamsEach*index)))
	}
	c := m.Cameras()[index]
	f := &feed{frames: frameTiming{period: seconds(1 / c.FPS), delay: c.Delay, random: random(4)}}
	f.frames.nextShutter = time.Duration(golden*float64(index)*float64(f.frames.period)) % f.frames.period
	f.frames.faults = slices.DeleteFunc(slices.Clone(options.Faults), func(fault Fault) bool {
		return fault.Camera != "" && fault.Camera != c.Name
	})
	for _, span := range world.scenario.World.CamerasLost[index] {
		f.frames.faults = append(f.frames.faults, Fault{Kind: CameraLost, From: span[0], To: span[1]})
	}

	mount := c.Mount
	if index == 0 && options.Mount != nil {
		mount = *options.Mount
	}
	camera, err := newCamera(world, index, mount, *cmp.Or(options.Image, new(render.Typical())))
	if err != nil {
		return nil, err
	}
	if options.NoRender {
		f.detector = &projectedDetector{camera: camera, random: random(5)}
		return f, nil
	}
	detector, err := detect.New(m)
	if err != nil {
		return nil, err
	}
	f.detector = &renderedDetector{camera: camera, detector: detector}
	return f, nil
}
