package rosbag

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode"
)

// The types of message that are read.
const (
	imageType           = "sensor_msgs/Image"
	compressedImageType = "sensor_msgs/CompressedImage"
	cameraInfoType      = "sensor_msgs/CameraInfo"
	imuType             = "sensor_msgs/Imu"
	poseType            = "geometry_msgs/PoseStamped"
	odometryType        = "nav_msgs/Odometry"
	px4AttitudeType     = "px4_msgs/VehicleAttitude"
)

// maxListed bounds the topics that a message names.
const maxListed = 12

// Topic is a named stream of messages.
type Topic struct {
	Name string
	// Type leaves out the "msg" of sensor_msgs/msg/Image.
	Type     string
	Messages int

	encoding string
}

func newTopic(name, schema, encoding string) Topic {
	plain := func(text string) string {
		return strings.Map(func(r rune) rune {
			if !unicode.IsPrint(r) {
				return unicode.ReplacementChar
			}
			return r
		}, text[:min(len(text), 256)])
	}
	return Topic{
		Name: "/" + strings.TrimPrefix(plain(name), "/"), Type: strings.Replace(plain(schema), "/msg/", "/", 1),
		encoding: plain(encoding),
	}
}

func (t Topic) same(other Topic) bool { return t.Name == other.Name && t.Type == other.Type }

func (b *Bag) listTopics() error {
	total := map[Topic]int{}
	for _, file := range b.files {
		counts, complete, err := countMessages(file, true)
		if err == nil && !complete {
			counts, _, err = countMessages(file, false)
		}
		if err != nil {
			return err
		}
		for topic, count := range counts {
			total[topic] += count
		}
	}
	var foreign string
	for _, topic := range slices.SortedFunc(maps.Keys(total), func(a, b Topic) int {
		return strings.Compare(a.Name+" "+a.Type, b.Name+" "+b.Type)
	}) {
		if topic.Messages = total[topic]; topic.encoding != "cdr" {
			foreign = topic.encoding
		} else if topic.Messages > 0 {
			b.Topics = append(b.Topics, topic)
		}
	}
	switch {
	case b.Topics != nil:
		return nil
	case foreign == "ros1":
		return fmt.Errorf(`%s holds ROS 1 messages; convert the .bag that it was made from with `+
			`"rosbags-convert --src NAME.bag --dst NAME --dst-storage mcap"`, b.Path)
	case foreign != "":
		return fmt.Errorf(`%s holds %s messages, not ROS 2's; name a bag from "ros2 bag record -s mcap"`,
			b.Path, foreign)
	}
	return fmt.Errorf("%s holds no message that can be read; it is empty or damaged, so copy it again", b.Path)
}

// countMessages reads a file's summary, or the whole file. Complete is false for a summary that does not say all.
func countMessages(path string, summary bool) (counts map[Topic]int, complete bool, err error) {
	r, err := openRecords(path, summary)
	if err != nil {
		return nil, false, err
	}
	defer r.close()
	counts = map[Topic]int{}
	message, end := r.next()
	for ; end == nil; message, end = r.next() {
		counts[r.topics[message.ChannelID]]++
	}
	if len(counts) > 0 || !summary {
		return counts, true, nil
	}
	for channel, count := range r.counts {
		if r.topics[channel].Type == "" {
			return nil, false, nil
		}
		counts[r.topics[channel]] += int(min(count, 1<<30))
	}
	return counts, len(counts) > 0 && errors.Is(end, io.EOF), nil
}

func (b *Bag) ofType(types ...string) []Topic {
	return keep(b.Topics, func(t Topic) bool { return slices.Contains(types, t.Type) })
}

func keep(topics []Topic, wanted func(Topic) bool) []Topic {
	return slices.DeleteFunc(slices.Clone(topics), func(t Topic) bool { return !wanted(t) })
}

// prefer narrows the topics to those that are wanted, unless none is.
func prefer(topics []Topic, wanted func(Topic) bool) []Topic {
	if narrowed := keep(topics, wanted); len(narrowed) > 0 {
		return narrowed
	}
	return topics
}

// choose returns the topic that was asked for among all that hold what, or else the only likely one.
func (b *Bag) choose(what string, all []Topic, likely func([]Topic) []Topic, flag string) (Topic, error) {
	if b.asked != "" && len(all) > 0 {
		if i := slices.IndexFunc(all, func(t Topic) bool { return t.Name == b.asked }); i >= 0 {
			return all[i], nil
		}
		return Topic{}, fmt.Errorf("%s has no %s on %q; choose one of %s", b.Path, what, b.asked, names(all))
	}
	switch found := likely(all); len(found) {
	case 0:
		return Topic{}, fmt.Errorf("%s holds %w %s; its topics are %s", b.Path, ErrNone, what, names(b.Topics))
	case 1:
		return found[0], nil
	default:
		return Topic{}, fmt.Errorf("%s has %s on several topics; choose with %s one of %s",
			b.Path, what, flag, names(found))
	}
}

// ErrNone is wrapped by the error for a bag that has no topic of the kind that is needed.
var ErrNone = errors.New("no")

func names(topics []Topic) string {
	var list []string
	for _, t := range topics[:min(len(topics), maxListed)] {
		list = append(list, fmt.Sprintf("%s (%s)", t.Name, t.Type))
	}
	if more := len(topics) - maxListed; more > 0 {
		list = append(list, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(list, ", ")
}
