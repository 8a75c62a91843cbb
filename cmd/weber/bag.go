package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/base/rosbag"
)

// topicFlag chooses a topic of a ROS 2 bag.
type topicFlag struct{ name, topic string }

func (f *topicFlag) add(cmd *cobra.Command, name, holding string) {
	f.name = name
	cmd.Flags().StringVar(&f.topic, name, "", "the ROS 2 bag's `topic` with "+holding+" (default: find it)")
}

// in names the chosen topic of the input at path.
func (f *topicFlag) in(path string) (string, error) {
	if f.topic != "" && !rosbag.Is(path) {
		return "", fmt.Errorf("--%s goes with a ROS 2 bag, which %q is not; check the name, or leave the flag out",
			f.name, path)
	}
	return rosbag.Join(path, f.topic), nil
}

// bagFlags choose the topics of a --video and a --log.
type bagFlags struct{ pictures, attitudes topicFlag }

func (f *bagFlags) add(cmd *cobra.Command) {
	f.pictures.add(cmd, "topic", "the pictures")
	f.attitudes.add(cmd, "attitude-topic", "the attitude")
}

// resolve names the topics in the video and the log. A bag is its own log, unless another is given.
func (f *bagFlags) resolve(video, log string) (_, _ string, err error) {
	if log == "" && rosbag.Is(video) {
		log = rosbag.Path(video)
	}
	if video, err = f.pictures.in(video); err != nil {
		return "", "", err
	}
	log, err = f.attitudes.in(log)
	return video, log, err
}
