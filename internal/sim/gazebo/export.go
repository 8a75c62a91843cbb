package gazebo

import (
	"bytes"
	"cmp"
	"embed"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"text/template"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/setup/printout"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/recordings/folder"
)

// Camera is the picture that both vehicles deliver.
type Camera struct {
	Width, Height int
	FPS           float64
}

// PX4Camera is that of PX4's x500_mono_cam_down.
var PX4Camera = Camera{Width: 1280, Height: 960, FPS: 30}

// Both vehicles have the rest of that camera, so that one mission serves both.
const (
	fieldOfView = 1.74 // rad, across
	lensHeight  = 0.1  // m above the body's origin
	// streamDelay is roughly what rendering and H.264 add. Pictures from a topic carry their own time.
	streamDelay = 40 * time.Millisecond
)

// textureSide is about how many pixels a marker's texture has across.
const textureSide = 512

//go:embed *.tmpl
var templateFiles embed.FS

var templates = template.Must(template.New("").Funcs(template.FuncMap{"quote": quote}).ParseFS(templateFiles, "*.tmpl"))

// Export is a scenario as Gazebo's files.
type Export struct {
	// Files are by their paths in the folder.
	Files map[string][]byte
	// Commands start it with either autopilot.
	Commands string
	// Warnings say what differs from the scenario.
	Warnings []string
}

// world is what the templates show.
type world struct {
	Camera
	Dir string
	// Autopilot is "px4" or "ardupilot" in a world with that vehicle.
	Autopilot                        string
	Beacons                          []beacon
	Start, StartTopic                string
	Wind                             r3.Vec
	Ground, Climb                    float64
	FieldOfView, LensHeight, Seconds float64
	// OwnCamera is true where PX4's camera must be replaced.
	OwnCamera, Moves bool
}

// New makes the files that are to go in dir.
func New(s scenario.Scenario, camera Camera, dir string) (Export, error) {
	if err := s.Mission.NeedOneCamera("Gazebo's vehicle", `fly it with "weber sim"`); err != nil {
		return Export{}, err
	}
	if err := s.Mission.NeedFixedCamera("Gazebo's vehicle", `fly it with "weber sim"`); err != nil {
		return Export{}, err
	}
	e := Export{Files: map[string][]byte{}}
	start := sim.NewWorld(s, nil).StartNED()
	const undercarriage = 0.24 // m; both vehicles settle from here
	w := world{
		Camera: camera, Dir: dir, StartTopic: startTopic, Wind: s.World.WindNED, Climb: -start.Z,
		Start:       pose(r3.Vec{X: start.X, Y: start.Y, Z: -undercarriage}, math.Pi/2-s.World.Agent.Heading),
		FieldOfView: fieldOfView, LensHeight: lensHeight, OwnCamera: camera != PX4Camera, Seconds: s.World.Duration,
	}
	if err := e.addBeacons(s, &w); err != nil {
		return e, err
	}
	m, err := missionFor(s, camera)
	if err != nil {
		return e, err
	}
	if m.Law.Name == mission.Scripted {
		m.Law.Script.Path, e.Files[folder.ScriptFile] = folder.ScriptFile, []byte(m.Law.Script.Text)
	}
	e.Warnings = differences(s, m, w)
	e.Files["camera.yaml"] = m.Camera.Lens.ROS()
	e.Files["mission.yaml"], err = missionfile.Marshal(m)
	render := func(path, name, autopilot string) {
		var text bytes.Buffer
		w.Autopilot = autopilot
		err = errors.Join(err, templates.ExecuteTemplate(&text, name, w))
		e.Files[path] = text.Bytes()
	}
	render("world.sdf", "world.tmpl", "")
	render("px4.world", "world.tmpl", "px4")
	render("ardupilot.world", "world.tmpl", "ardupilot")
	render("iris.parm", "iris.parm", "")
	render("commands.txt", "commands.tmpl", "")
	if w.OwnCamera {
		render("models/mono_cam/model.sdf", "mono_cam.sdf", "px4")
		render("models/mono_cam/model.config", "mono_cam.config", "px4")
	}
	e.Commands = string(e.Files["commands.txt"])
	return e, err
}

func (e *Export) addBeacons(s scenario.Scenario, w *world) error {
	// The ground is drawn below every marker and cover, and stays solid at the take-off height.
	const clearance = 2 * coverLift
	w.Ground = -clearance
	for i, route := range routes(s) {
		id := s.Mission.Beacons[i].ID
		sheet, err := printout.Marker(s.Mission.Marker.Dictionary, detect.Style(s.Mission.Marker), id, markerSize(s, i))
		if err != nil {
			return err
		}
		if e.Files[fmt.Sprintf("markers/%d.png", id)], err = sheet.PNG(textureSide); err != nil {
			return err
		}
		b := newBeacon(id, sheet.Side(), 0.7*float64(i), route)
		w.Beacons, w.Ground = append(w.Beacons, b), min(w.Ground, -b.lowest-clearance)
		w.Moves = w.Moves || b.Joints != nil
	}
	return nil
}

func markerSize(s scenario.Scenario, i int) float64 {
	const usual = 0.4 // m, as in the built-in simulator
	return cmp.Or(s.World.Beacons[i].Size, s.Mission.MarkerSize(i), usual)
}

// missionFor gives the scenario's mission Gazebo's camera, and the link of the autopilot that the scenario names.
func missionFor(s scenario.Scenario, camera Camera) (mission.Mission, error) {
	m, width, height := s.Mission, float64(camera.Width), float64(camera.Height)
	mount, err := calib.NewMount("down", "forward")
	mount.Offset = r3.Vec{Z: -lensHeight}
	focal := width / 2 / math.Tan(fieldOfView/2)
	m.Camera = mission.Camera{
		Source: "gazebo", Calibration: "camera.yaml", Mount: mount, FPS: camera.FPS, Delay: streamDelay,
		Lens: calib.Lens{
			Width: camera.Width, Height: camera.Height, Fx: focal, Fy: focal, Cx: (width - 1) / 2, Cy: (height - 1) / 2,
			Model: calib.PlumbBob, Distortion: make([]float64, 5),
		},
	}
	m.Link, m.Recording.Folder = mission.Link{Endpoint: "udpin:127.0.0.1:14540"}, "flights"
	if s.World.Agent.Model == "ardupilot" {
		m.Camera.Source, m.Link.Endpoint = "gz", "tcp:127.0.0.1:5762"
	}
	return m, err
}

// Write puts the files in a folder that is new or empty.
func (e Export) Write(dir string) error {
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		return fmt.Errorf("%s is not empty, and nothing in it is overwritten; name a new folder", dir)
	}
	for name, content := range e.Files {
		path := filepath.Join(dir, name)
		if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, content, 0o644)); err != nil {
			return fmt.Errorf("%w; name a folder that you may write to", err)
		}
	}
	return nil
}

// quote makes text one word for a shell.
func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }
