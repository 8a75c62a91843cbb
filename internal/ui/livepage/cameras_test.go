package livepage

import (
	"image"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/testenv/browser"
)

func TestCamerasInBrowser(t *testing.T) { browser.Each(t, testCameras) }

func testCameras(t *testing.T, b browser.Browser) {
	m := threeBeacons.WithCameras([]mission.Camera{{Name: "belly"}, {Name: "head"}, {Name: "tail"}}...)
	p, err := Listen(Options{Address: "127.0.0.1:0", Mission: m, Live: true})
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	// The second camera's picture is square, and the third sends none.
	pictures := []*image.Gray{halves(), image.NewGray(image.Rect(0, 0, 400, 400))}
	aim := autopilot.GimbalAim{Pitch: -1, Yaw: 0.5}
	every(t, func(now time.Duration) {
		for camera, picture := range pictures {
			step := guiding(now)
			step.Input.Frame.Camera, step.Input.Gimbal = camera, &autopilot.Gimbal{Control: autopilot.GimbalOurs}
			step.Output.Gimbal = &control.Gimbal{Aim: &aim, Head: aim, CameraToBody: r3.Rotation{Real: 1}}
			p.Image(picture, *step.Input.Frame)
			p.Step(step)
		}
	})
	page := openTab(t, b, p.URLs()[0])
	const shape = `$("#picture").naturalWidth / $("#picture").naturalHeight`
	page.await(`$("#cameras").textContent === "bellyheadtail: no frames" && ` + shape + ` > 1.7`)
	page.await(`$("#gimbal").textContent === "weber's gimbal: 57° down, 29° right"`)
	page.run(`document.querySelector("#cameras").children[1].click()`)
	page.await(`$("#cameras [aria-pressed=true]").textContent === "head" && ` + shape + ` === 1 && !$("#camera.stale")`)
	page.run(`document.querySelector("#cameras").children[2].click()`)
	page.await(`$("#camera.stale")`)
	page.finish("cameras")
}
