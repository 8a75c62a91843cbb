package gz

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

// World is a running world, as its topics show it.
type World struct {
	Name   string
	Topics []string
}

// Find looks for a running world. Among several it takes the one that the topic names.
func Find(ctx context.Context, topic string) (World, error) {
	listing, err := run(ctx, "-l")
	if err != nil {
		return World{}, err
	}
	w := World{Topics: strings.Fields(listing)}
	var names []string
	for _, t := range w.Topics {
		if name := between(t, "/world/"); t == "/world/"+name+"/clock" {
			names = append(names, name)
		}
	}
	switch named := between(topic, "/world/"); {
	case slices.Contains(names, named):
		w.Name = named
	case len(names) == 1:
		w.Name = names[0]
	case len(names) == 0:
		return w, errors.New(`"gz topic -l" finds no running world; start one, with the same GZ_IP and GZ_PARTITION`)
	default:
		return w, fmt.Errorf("the worlds %s are all running; stop the others, or give each its own GZ_PARTITION", names)
	}
	return w, nil
}

// Camera returns the topic if it exists, or with none named, that of the only camera.
func (w World) Camera(topic string) (string, error) {
	if slices.Contains(w.Topics, topic) {
		return topic, nil
	}
	var cameras []string
	for _, t := range w.Topics {
		if path.Base(t) == "image" && slices.Contains(w.Topics, path.Dir(t)+"/camera_info") {
			cameras = append(cameras, t)
		}
	}
	switch {
	case len(cameras) == 1 && topic == "":
		return cameras[0], nil
	case len(cameras) == 0:
		return "", fmt.Errorf(`no camera is found in the world %s; write gz:TOPIC, with one from "gz topic -l"`, w.Name)
	}
	return "", fmt.Errorf("choose a camera of the world %s: gz:%s", w.Name, strings.Join(cameras, " or gz:"))
}

// ModelOf names the model that a sensor's default topic belongs to, or nothing for another topic.
func ModelOf(topic string) string { return between(topic, "/model/") }

// FollowPlaces keeps passing on the places of the world's models and links by name, in east, north and up.
// The map is changed by the next call. It returns why it stopped.
func (w World) FollowPlaces(ctx context.Context, each func(placesENU map[string]r3.Vec) error) error {
	places := map[string]r3.Vec{}
	read := func(line []byte) error {
		var message struct {
			Pose []struct {
				Name     string
				Position r3.Vec
			}
		}
		err := json.Unmarshal(line, &message)
		// A model comes before any link or visual of the same name.
		for _, pose := range slices.Backward(message.Pose) {
			places[pose.Name] = pose.Position
		}
		return err
	}
	// Static models are only on the larger topic, which is read once.
	err := follow(ctx, "/world/"+w.Name+"/pose/info", func(line []byte) error { return cmp.Or(read(line), io.EOF) })
	if !errors.Is(err, io.EOF) {
		return err
	}
	return follow(ctx, "/world/"+w.Name+"/dynamic_pose/info", func(line []byte) error {
		if err := read(line); err != nil {
			return err
		}
		return each(places)
	})
}
