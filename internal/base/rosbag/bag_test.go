package rosbag

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/foxglove/mcap/go/mcap"
	"github.com/klauspost/compress/zstd"
	"gonum.org/v1/gonum/spatial/r3"
)

const small = "testdata/small.mcap"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func pictures(t *testing.T, name string) (all [][]byte) {
	t.Helper()
	bag := must(Open(name))
	r := bag.Read(must(bag.Pictures()))
	defer func() { _ = r.Close() }()
	for {
		message, err := r.Next()
		if errors.Is(err, io.EOF) {
			return all
		}
		var grey image.Gray
		if err := errors.Join(err, message.Picture(&grey, nil)); err != nil {
			t.Fatal(err)
		}
		if message.Stamp() != 100250*time.Millisecond {
			t.Errorf("the stamp is %v", message.Stamp())
		}
		all = append(all, grey.Pix)
	}
}

func TestEveryEncodingGivesTheSameGrey(t *testing.T) {
	all := pictures(t, small)
	if len(all) != 7 {
		t.Fatalf("%d pictures", len(all))
	}
	for i, got := range all {
		if !bytes.Equal(got, []byte{0, 30, 60, 90, 120, 150, 180, 210}) {
			t.Errorf("picture %d is %v", i, got)
		}
	}
	red := pictures(t, Join(small, "depth/red"))
	if !bytes.Equal(red[0], bytes.Repeat([]byte{60}, 8)) || !bytes.Equal(red[1], bytes.Repeat([]byte{50}, 8)) {
		t.Errorf("an even red is %v", red)
	}
	bag := must(Open(Join(small, "/depth/image_rect")))
	if err := must(bag.First(must(bag.Pictures()))).Picture(new(image.Gray), nil); !errors.Is(err, ErrEncoding) {
		t.Errorf("a depth image gave %v", err)
	}
}

func TestPosesComeInNEDAndFRD(t *testing.T) {
	near := func(a, b r3.Vec) bool { return r3.Norm(r3.Sub(a, b)) < 1e-12 }
	for _, topic := range []string{"", "/mavros/local_position/pose", "/mavros/local_position/odom"} {
		bag := must(Open(Join(small, topic)))
		found := must(bag.Attitudes())
		if topic == "" && found.Name != "/mavros/imu/data" || bag.Positions(found).Type != odometryType {
			t.Errorf("chose %v and %v", found, bag.Positions(found))
		}
		pose := must(must(bag.First(found)).Pose())
		nose, right := pose.BodyToNED.Rotate(r3.Vec{X: 1}), pose.BodyToNED.Rotate(r3.Vec{Y: 1})
		if !near(nose, r3.Vec{X: 1}) || !near(right, r3.Vec{Y: math.Cos(0.2), Z: math.Sin(0.2)}) {
			t.Errorf("%s: the nose is %v, and the right side %v", found.Name, nose, right)
		}
		if pose.HasPosition != (topic != "") || pose.HasPosition && !near(pose.PositionNED, r3.Vec{X: 2, Y: 1, Z: -3}) {
			t.Errorf("%s: %+v", found.Name, pose)
		}
		if found.Type == odometryType && !near(pose.VelocityNED, r3.Vec{X: 4}) {
			t.Errorf("the velocity is %v", pose.VelocityNED)
		}
	}
}

func TestCalibrationGoesWithThePictures(t *testing.T) {
	for topic, focal := range map[string]string{"": "500", "/depth/camera_info": "400", "/depth/image_rect": "360"} {
		text := string(must(must(Open(Join(small, topic))).Calibration()))
		if !strings.Contains(text, "- "+focal+"\n") || strings.Contains(text, "-0.1") == (focal == "360") {
			t.Errorf("%q gave\n%s", topic, text)
		}
	}
}

// rewrite stores small's first picture count times on each topic, with its data passed through pack.
func rewrite(options mcap.WriterOptions, count int, pack func([]byte) []byte, topics ...string) []byte {
	bag := must(Open(small))
	data := pack(must(bag.First(must(bag.Pictures()))).data)
	var file bytes.Buffer
	w := must(mcap.NewWriter(&file, &options))
	err := errors.Join(w.WriteHeader(&mcap.Header{}), w.WriteSchema(&mcap.Schema{ID: 1, Name: "sensor_msgs/msg/Image"}))
	for i, topic := range topics {
		channel := mcap.Channel{ID: uint16(i), SchemaID: 1, Topic: topic, MessageEncoding: "cdr"}
		err = errors.Join(err, w.WriteChannel(&channel))
		for range count {
			err = errors.Join(err, w.WriteMessage(&mcap.Message{ChannelID: uint16(i), Data: data}))
		}
	}
	err = errors.Join(err, w.Close())
	return must(file.Bytes(), err)
}

func save(dir, name string, data []byte) string {
	path := filepath.Join(dir, name)
	return must(path, os.WriteFile(path, data, 0o600))
}

func TestEveryWayOfStoringIsRead(t *testing.T) {
	zip := func(data []byte) []byte { return must(zstd.NewWriter(nil)).EncodeAll(data, nil) }
	chunked := mcap.WriterOptions{Chunked: true, ChunkSize: 1, Compression: mcap.CompressionLZ4, IncludeCRC: true}
	plain := rewrite(mcap.WriterOptions{}, 5, slices.Clone, "/a")
	for name, data := range map[string][]byte{
		"plain.mcap": plain, "whole.mcap.zstd": zip(plain), "lz4.mcap": rewrite(chunked, 5, slices.Clone, "/a"),
		"messages.mcap":   rewrite(chunked, 5, zip, "/a"),
		"nosummary.mcap":  rewrite(mcap.WriterOptions{SkipStatistics: true}, 5, slices.Clone, "/a"),
		"unfinished.mcap": plain[:len(plain)-60],
	} {
		dir := t.TempDir()
		path := save(dir, name, data)
		if got := len(pictures(t, dir)); got != 5 || must(Open(path)).Topics[0].Messages != 5 {
			t.Errorf("%s has %d pictures", name, got)
		}
	}
}

func TestPartsAreReadInOrder(t *testing.T) {
	dir := t.TempDir()
	for n := range 12 {
		mark := func(data []byte) []byte { return bytes.Replace(data, []byte{30, 60}, []byte{byte(n), 60}, 1) }
		save(dir, fmt.Sprintf("flight_%d.mcap", n), rewrite(mcap.WriterOptions{}, 1, mark, "/a"))
	}
	var order []byte
	for _, picture := range pictures(t, save(dir, "metadata.yaml", nil)) {
		order = append(order, picture[1])
	}
	if len(order) != 12 || !slices.IsSorted(order) {
		t.Errorf("read %v", order)
	}
}

func TestAFolderOfImagesIsABagOnlyByItsMetadata(t *testing.T) {
	dir := t.TempDir()
	file := save(dir, "flight.mcap", rewrite(mcap.WriterOptions{}, 1, slices.Clone, "/a"))
	if save(dir, ".thumbnail.png", nil); !Is(dir) {
		t.Error("a hidden image hides the bag")
	}
	if save(dir, "0001.PNG", nil); Is(dir) || !Is(file) {
		t.Errorf("beside an image, the folder is a bag: %v; the file is: %v", Is(dir), Is(file))
	}
	if save(dir, "metadata.yaml", nil); !Is(dir) {
		t.Error("a screenshot hides a bag that has its metadata")
	}
}

func TestRefusalsSayWhatToDo(t *testing.T) {
	dir := t.TempDir()
	two := save(t.TempDir(), "two.mcap", rewrite(mcap.WriterOptions{}, 1, slices.Clone, "/a", "/b"))
	save(dir, "old_0.db3", []byte("SQLite format 3\x00"))
	for name, want := range map[string]string{
		dir: "SQLite (.db3), and only MCAP is read; convert it (pip install rosbags) with:\n  rosbags-convert --src",
		save(t.TempDir(), "it's.bag", []byte("#ROSBAG V2.0\n")): `it'\''s_mcap' --dst-storage mcap`,
		save(t.TempDir(), "cut.mcap", mcap.Magic):               "empty or damaged",
		two:            "choose with --topic one of /a (sensor_msgs/Image), /b",
		Join(two, "c"): `no pictures on "/c"; choose one of /a`,
	} {
		bag, err := Open(name)
		if err == nil {
			_, err = bag.Pictures()
		}
		if !Is(name) || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v", name, err)
		}
	}
}

func FuzzOpen(f *testing.F) {
	f.Add(must(os.ReadFile(small)))
	f.Add(rewrite(mcap.WriterOptions{Chunked: true}, 2, slices.Clone, "/a"))
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, data []byte) {
		bag, err := Open(save(dir, "fuzz.mcap", data))
		if err != nil {
			return
		}
		r := bag.Read(bag.Topics...)
		defer func() { _ = r.Close() }()
		for message, err := r.Next(); err == nil; message, err = r.Next() {
			if !slices.Contains(bag.Topics, message.Topic) {
				t.Fatalf("%v was not listed", message.Topic)
			}
		}
		_, _ = bag.Calibration()
	})
}

func FuzzMessage(f *testing.F) {
	bag := must(Open(small))
	for _, topic := range bag.Topics {
		f.Add(topic.Type, must(bag.First(topic)).data)
	}
	f.Fuzz(func(t *testing.T, kind string, data []byte) {
		message, grey := Message{Topic: Topic{Type: kind}, data: data}, new(image.Gray)
		_, _ = message.Pose()
		err := message.Picture(grey, func(*image.Gray, []byte) error { return nil })
		if err == nil && len(grey.Pix) > len(data) {
			t.Errorf("%d bytes gave %d pixels", len(data), len(grey.Pix))
		}
	})
}
