package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/flight/detect/external"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/vision"
)

func init() { commands = append(commands, newDetect) }

func newDetect() *cobra.Command {
	var marker markerFlags
	var asJSON bool
	var topic topicFlag
	cmd := &cobra.Command{
		Use:   "detect FILE --dictionary NAME",
		Short: "List the markers in an image, a video or a folder of images",
		Long: `List the markers in an image, a video, a folder of images, a ROS 2 bag or a camera's frames, a line a frame.

Corners are in pixels, clockwise from the marker's own top left, with the centre of the top-left
pixel at (0, 0), as in OpenCV. Images are read as stored: rotation tags are ignored.
If nothing is found, it tries the other dictionaries and styles, and says which would find some.`,
		Example: `  weber detect photo.jpg --dictionary 4x4_50
  weber detect flight.mp4 --dictionary DICT_APRILTAG_36h11 --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := marker.check(); err != nil {
				return err
			}
			detector, err := detect.NewForAnyID(marker.Marker)
			if err != nil {
				return err
			}
			defer detector.Close()
			name, err := topic.in(args[0])
			if err != nil {
				return err
			}
			source, err := vision.Open(name, vision.SourceOptions{})
			if err != nil {
				return err
			}
			write := writeMarkersText
			if asJSON {
				write = writeMarkersJSON
			}
			return errors.Join(detectAll(cmd, source, detector, marker.Marker, write), source.Close())
		},
	}
	marker.add(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a line of JSON for each frame")
	topic.add(cmd, "topic", "the pictures")
	return cmd
}

type markersWriter func(io.Writer, vision.Frame, []bearings.Sighting) error

// detectAll goes on past a folder's unreadable images, and reports them at the end.
func detectAll(cmd *cobra.Command, source vision.Source, detector detect.Detector, marker mission.Marker,
	write markersWriter,
) error {
	var samples detect.Samples
	var frames, sightings, unreadable int
	for {
		frame, err := source.Next(cmd.Context())
		for _, warning := range vision.Warnings(source) {
			cmd.PrintErrln("warning:", warning)
		}
		switch {
		case cmd.Context().Err() != nil:
			return nil
		case errors.Is(err, io.EOF) && unreadable > 0:
			return fmt.Errorf("%d of %d images could not be read; fix or remove them", unreadable, unreadable+frames)
		case errors.Is(err, io.EOF):
			if sightings == 0 {
				cmd.PrintErrln("No marker was found.", flagAdvice(samples.Suggest(marker)))
			}
			return nil
		case err != nil && frame.Path != "" && frame.Total > 1:
			cmd.PrintErrln("warning:", err)
			unreadable++
			continue
		case err != nil:
			return err
		}
		markers, err := detector.Detect(frame.Gray, nil)
		if err != nil {
			return fmt.Errorf("frame %d: %w", frame.Index, err)
		}
		if err := write(cmd.OutOrStdout(), frame, markers); err != nil {
			return failed(err)
		}
		frames++
		if sightings += len(markers); sightings == 0 {
			samples.Add(frame.Gray)
		}
	}
}

func writeMarkersText(w io.Writer, frame vision.Frame, markers []bearings.Sighting) error {
	name := fmt.Sprint("frame ", frame.Index)
	if frame.Path != "" && frame.Total > 1 {
		name += fmt.Sprintf(" %q", frame.Path)
	}
	var parts []string
	for _, m := range markers {
		c := m.Corners
		parts = append(parts, fmt.Sprintf("id %d at (%.1f, %.1f)", m.ID, (c[0].X+c[1].X+c[2].X+c[3].X)/4, (c[0].Y+c[1].Y+c[2].Y+c[3].Y)/4))
	}
	if len(parts) == 0 {
		parts = []string{"no markers"}
	}
	_, err := fmt.Fprintf(w, "%s: %s\n", name, strings.Join(parts, ", "))
	return err
}

func writeMarkersJSON(w io.Writer, frame vision.Frame, markers []bearings.Sighting) error {
	type marker struct {
		ID      int           `json:"id"`
		Corners [4][2]float64 `json:"corners"`
	}
	line := struct {
		Frame   int      `json:"frame"`
		T       *float64 `json:"t,omitempty"`
		File    string   `json:"file,omitempty"`
		Markers []marker `json:"markers"`
	}{Frame: frame.Index, Markers: make([]marker, len(markers))}
	if frame.Total > 1 {
		line.File = frame.Path
	}
	// The line is valid for --detections. An image has no time.
	if !frame.Captured.IsZero() {
		line.T = new(external.Monotonic(frame.Captured))
	} else if frame.Path == "" {
		line.T = new(frame.Time.Seconds())
	}
	for i, m := range markers {
		line.Markers[i].ID = m.ID
		for k, c := range m.Corners {
			line.Markers[i].Corners[k] = [2]float64{math.Round(c.X*1000) / 1000, math.Round(c.Y*1000) / 1000}
		}
	}
	return json.NewEncoder(w).Encode(line)
}
