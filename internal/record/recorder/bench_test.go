package recorder

import (
	"image/jpeg"
	"io"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/sim/render"
)

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkVideo gives the CPU time of copying, compressing and writing a 720p frame of
// detailed ground, and its ratio to compressing alone with Go's own encoder.
func BenchmarkVideo(b *testing.B) {
	m := testScenario(b).Mission
	flaws := render.Typical()
	flaws.Detailed = true
	lens := calib.Lens{Model: calib.PlumbBob, Width: 1280, Height: 720, Fx: 700, Fy: 700, Cx: 640, Cy: 360, Distortion: make([]float64, 5)}
	camera, err := render.New(lens, m.Camera.Mount, m.Marker.Dictionary, 1, flaws)
	if err != nil {
		b.Fatal(err)
	}
	img := camera.Render(render.Pose{PositionNED: r3.Vec{Z: -7}, BodyToNED: r3.Rotation{Real: 1}}, []render.Marker{{ID: 1, Size: 0.4}})
	r := start(b, m, Options{Block: true, Simulated: true})

	began := cpuTime(b)
	for i := 0; b.Loop(); i++ {
		r.Image(img, control.Frame{Index: i, Exposure: time.Duration(i) * period})
	}
	if err := r.Close(); err != nil {
		b.Fatal(err)
	}
	ours := cpuTime(b) - began
	for range b.N {
		if err := jpeg.Encode(io.Discard, img, &jpeg.Options{Quality: quality}); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(1000*ours.Seconds()/float64(b.N), "cpu-ms/frame")
	b.ReportMetric(float64(ours)/float64(cpuTime(b)-began-ours), "of-image/jpeg")
	b.ReportMetric(float64(r.films[0].video.pictures.size)/1000/float64(b.N), "kB/frame")
}
