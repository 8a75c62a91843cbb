package render

import (
	"cmp"
	"errors"
	"image"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/vision"
)

// Options are the image's flaws. The zero Options give a perfect camera.
type Options struct {
	// Blur is the standard deviation of the defocus, in pixels.
	Blur float64
	// Noise is the standard deviation of the sensor's noise, in grey levels.
	Noise float64
	// Exposure is how long the shutter stays open, which sets the motion blur.
	Exposure time.Duration
	// Shadow is the share of the light, 0 to 1, lost in hard-edged bands that drift across the image.
	Shadow float64
	// Glare is the strength, 0 to 1, of a highlight that wanders over each marker; at 1 its middle is pure white.
	Glare float64
	// Ripple is how far, in pixels to either side, vibration moves the rows of a rolling shutter.
	Ripple float64
	// RippleRows is the ripple's wavelength; zero takes 60 rows.
	RippleRows float64
	// Gravel covers the ground with sharp, pixel-sized grain that yields thousands of contours.
	Gravel bool
	// Detailed draws the soil with twice the resolution, for pictures that people or benchmarks
	// will look at. It makes no difference to the markers, and doubles the time that a frame takes.
	Detailed bool
}

// Typical returns the flaws of a decent small camera in daylight.
func Typical() Options {
	return Options{Blur: 0.7, Noise: 2, Exposure: 4 * time.Millisecond}
}

// Camera renders frames. The same seed and the same calls give the same pixels.
// It is for one goroutine at a time.
type Camera struct {
	// Options may be changed between frames.
	Options Options

	lens   calib.Lens
	mount  calib.Mount
	random *rand.Rand
	frames int
	image  *image.Gray
	rays   *rayGrid
	ground *ground
	prints *prints
	patch  patch
	noise  noise
}

// New makes a camera whose frames have the lens's size.
func New(lens calib.Lens, mount calib.Mount, dictionary string, seed uint64, options Options) (*Camera, error) {
	if lens.Width <= 0 || lens.Height <= 0 {
		return nil, errors.New("the simulated camera needs an image size; give the calibration one, or set camera.size")
	}
	if lens.Width > maxSide || lens.Height > maxSide {
		return nil, errors.New("the simulated camera renders at most 8192 pixels a side; set a smaller camera.size")
	}
	prints, err := newPrints(dictionary, vision.MarkerStyle{})
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(seed, 0x72656e646572))
	rays := newRayGrid(lens)
	return &Camera{
		Options: options,
		lens:    lens,
		mount:   mount,
		random:  random,
		image:   image.NewGray(image.Rect(0, 0, lens.Width, lens.Height)),
		rays:    rays,
		ground:  newGround(rays, random),
		prints:  prints,
	}, nil
}

const maxSide = 8192

// Render draws one frame, whose pixels are valid until the next call.
// A marker whose id is not in the dictionary is a blank sheet.
func (c *Camera) Render(pose Pose, markers []Marker) *image.Gray {
	middle := pose.view(c.mount, 0)
	smear := r3.Norm(pose.RatesBody) + r3.Norm(pose.VelocityNED)/max(-middle.lensNED.Z, lowestLens)
	smear *= c.Options.Exposure.Seconds() * c.lens.Fx
	c.ground.draw(c.image, middle, max(2*c.Options.Blur, smear/2), c.Options)

	farthestFirst := slices.Clone(markers)
	// The far side counts, so that a marker that is nested in a larger one is drawn over it.
	farSide := func(m Marker) float64 { return r3.Norm(r3.Sub(m.CentreNED, middle.lensNED)) + m.Size }
	slices.SortStableFunc(farthestFirst, func(a, b Marker) int { return cmp.Compare(farSide(b), farSide(a)) })
	for _, marker := range farthestFirst {
		c.drawMarker(pose, marker)
	}

	if c.Options.Shadow > 0 {
		castShadow(c.image, c.Options.Shadow, c.frames)
	}
	if c.Options.Ripple > 0 {
		ripple(c.image, c.Options.Ripple, cmp.Or(c.Options.RippleRows, 60), c.random.Float64())
	}
	if c.Options.Noise > 0 {
		c.noise.add(c.image, c.Options.Noise, c.random, c.Options.Shadow > 0 || c.Options.Glare > 0)
	}
	c.frames++
	return c.image
}

// Corners returns where the corners of the marker's black square truly are, before any ripple,
// clockwise from its top left. It is false unless the whole square is in the image and faces the camera.
func (c *Camera) Corners(pose Pose, marker Marker) (corners [4]r2.Vec, visible bool) {
	place := marker.place(pose.view(c.mount, 0), 0)
	visible = place.faceUp()
	for i, ray := range place.corners(marker.Size) {
		px, ok := c.lens.Project(ray)
		corners[i] = px
		visible = visible && ok && px.X >= 0 && px.Y >= 0 && px.X <= float64(c.lens.Width-1) && px.Y <= float64(c.lens.Height-1)
	}
	return corners, visible
}
