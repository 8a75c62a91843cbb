package gz

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"
)

const camera = "/world/w/model/iris/link/l/sensor/imager/image"

// The lines have the form that Gazebo Harmonic prints.
const (
	greyLine = `{"header":{"stamp":{"sec":"5","nsec":444000000},"data":[{"key":"seq","value":["0"]}]},` +
		`"width":2,"height":2,"step":3,"data":"AQIAAwQA","pixelFormatType":"L_INT8"}`
	colourLine = `{"header":{"stamp":{"nsec":4}},"width":2,"height":1,"step":6,` +
		`"data":"yAAAZGRk","pixelFormatType":"RGB_INT8"}`
)

// fakeGz puts a "gz" on the PATH that runs a shell's case arms on its arguments.
func fakeGz(t *testing.T, arms string) {
	dir := t.TempDir()
	script := "#!/bin/sh\ncase \"$*\" in\n" + arms + "\nesac\n"
	if err := os.WriteFile(filepath.Join(dir, "gz"), []byte(script), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
}

func TestAWorldAndItsCameraAreFound(t *testing.T) {
	fakeGz(t, "*-l) echo /clock /world/w/clock "+camera+" "+filepath.Dir(camera)+"/camera_info;;")
	w, err := Find(t.Context(), "")
	topic, cameraErr := w.Camera("")
	if err != nil || cameraErr != nil || w.Name != "w" || topic != camera || ModelOf(topic) != "iris" {
		t.Errorf("found %+v and %q: %v, %v", w, topic, err, cameraErr)
	}
	if _, err := w.Camera("/typo"); err == nil || !strings.Contains(err.Error(), "gz:"+camera) {
		t.Errorf("an unknown topic gave %v", err)
	}
	for arms, want := range map[string]string{
		"*) ;;": "no running world", "*) echo /world/a/clock /world/b/clock;;": "[a b]", "*) exit 3;;": "exit status 3",
	} {
		fakeGz(t, arms)
		if _, err := Find(t.Context(), ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v", arms, err)
		}
	}
}

func TestTheClockFollowsTheWorldUntilItIsReset(t *testing.T) {
	fakeGz(t, `*clock) for sim in '' '"sec":"1"' '"sec":"1"' '"sec":"2","nsec":5' '"sec":"1"'; do
		echo "[Wrn] a remark"; echo "{\"sim\":{$sim}}"; sleep 0.05; done; exec sleep 60;;`)
	began := time.Now()
	clock, err := World{Name: "w"}.FollowClock(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer clock.Close()
	for ticks := clock.Ticks(t.Context(), time.Second); clock.Err() == nil; {
		<-ticks
	}
	if clock.Now() != TimeOf(2*time.Second+5) || clock.At(began) != TimeOf(0) ||
		!strings.Contains(clock.Err().Error(), "reset") {
		t.Errorf("it reads %v, read %v, and ended with %v", clock.Now(), clock.At(began), clock.Err())
	}
}

func TestStaticModelsKeepTheirPlaces(t *testing.T) {
	fakeGz(t, `*dynamic_pose/info) echo '{"pose":[{"name":"iris","position":{"z":7}},{"name":"iris","position":{}}]}';;
*pose/info) echo '{"pose":[{"name":"beacon_1","position":{"x":1,"y":2}},{"name":"iris"}]}';;`)
	enough := errors.New("enough")
	err := World{Name: "w"}.FollowPlaces(t.Context(), func(places map[string]r3.Vec) error {
		if places["iris"] != (r3.Vec{Z: 7}) || places["beacon_1"] != (r3.Vec{X: 1, Y: 2}) {
			t.Errorf("the places are %v", places)
		}
		return enough
	})
	if !errors.Is(err, enough) {
		t.Error(err)
	}
}

func TestPicturesComeInGreyWithTheirStamps(t *testing.T) {
	for line, want := range map[string]struct {
		grey  []byte
		stamp time.Duration
	}{greyLine: {[]byte{1, 2, 3, 4}, 5444 * time.Millisecond}, colourLine: {[]byte{60, 100}, 4}} {
		fakeGz(t, "*) echo '"+line+"'; exec sleep 60;;")
		c := OpenCamera(camera)
		got, err := c.Next(t.Context())
		if c.Close(); err != nil || !bytes.Equal(got.Gray.Pix, want.grey) || got.Stamp != want.stamp {
			t.Errorf("got %+v, %v", got, err)
		}
	}
}

func FuzzPicture(f *testing.F) {
	f.Add([]byte(greyLine))
	f.Add([]byte(colourLine))
	f.Fuzz(func(t *testing.T, line []byte) {
		if p, err := decodePicture(line); err == nil && len(p.Gray.Pix) != p.Gray.Rect.Dx()*p.Gray.Rect.Dy() {
			t.Errorf("%v has %d pixels", p.Gray.Rect, len(p.Gray.Pix))
		}
	})
}
