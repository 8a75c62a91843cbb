package main

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/setup/bundle"
	"github.com/weber/weber/internal/setup/mountfit"
)

// mountJSON is a measured mount as programs read it.
type mountJSON struct {
	Facing string  `json:"facing"`
	Top    string  `json:"top"`
	Roll   float64 `json:"roll_deg"`
	Pitch  float64 `json:"pitch_deg"`
	Yaw    float64 `json:"yaw_deg"`
	// Quaternion is the same rotation, camera to body, as w, x, y, z.
	Quaternion [4]float64 `json:"quaternion"`
	Sigma      [3]float64 `json:"sigma_deg"`
	Change     float64    `json:"change_deg"`
	// Delay is absent for a video without --video-start, and VideoStart for anything but a video.
	Delay      *float64 `json:"delay_s,omitempty"`
	VideoStart *float64 `json:"video_start_s,omitempty"`
	DelaySigma float64  `json:"delay_sigma_s"`
	Frames     int      `json:"frames"`
	Markers    int      `json:"markers"`
	Lines      string   `json:"mission"`
	Warnings   []string `json:"warnings"`
}

// print shows the result, and offers to write it into the mission at path.
func (c *mountCommand) print(cmd *cobra.Command, path string, m mission.Mission, r mountfit.Result) error {
	const degrees = 180 / math.Pi
	mount, q := m.Camera.Mount, r.CameraToBody
	mount.CameraToBody = q
	facing, top, roll, pitch, yaw := mount.Nearest()
	out := mountJSON{
		Facing: facing, Top: top, Roll: roll * degrees, Pitch: pitch * degrees, Yaw: yaw * degrees,
		Quaternion: [4]float64{q.Real, q.Imag, q.Jmag, q.Kmag},
		Sigma:      [3]float64{r.AngleSigma.X * degrees, r.AngleSigma.Y * degrees, r.AngleSigma.Z * degrees},
		Change:     r3.Norm(bundle.Log(geom.Compose(q, geom.Inverse(m.Camera.Mount.CameraToBody)))) * degrees,
		DelaySigma: r.LagSigma.Seconds(), Frames: r.Frames, Markers: r.Markers, Warnings: append([]string{}, r.Warnings...),
	}
	offset := ""
	if o := mount.Offset; o != (r3.Vec{}) {
		offset = fmt.Sprintf(", offset: [%g, %g, %g]", o.X, o.Y, o.Z)
	}
	turned := fmt.Sprintf("{facing: %s, top: %s, roll: %.2f deg, pitch: %.2f deg, yaw: %.2f deg%s}",
		facing, top, hundredths(out.Roll), hundredths(out.Pitch), hundredths(out.Yaw), offset)
	settings := []missionfile.CameraKey{{Key: "mount", Value: turned}}
	heading, indent := "camera:\n", "  "
	if name := m.Camera.Name; name != "" {
		heading, indent = "cameras:\n  - name: "+name+"\n", "    "
	}
	out.Lines = heading + indent + "mount: " + turned + "\n"

	lag, sigmaMS := r.Lag.Seconds(), 1000*out.DelaySigma
	timing := fmt.Sprintf("delay        %.1f ms +- %.1f ms; the mission has %.1f ms\n", 1000*lag, sigmaMS, 1000*m.Camera.Delay.Seconds())
	if c.video != "" {
		out.VideoStart = new(c.videoStart - lag)
		timing = fmt.Sprintf("video start  %.4f s +- %.1f ms, the autopilot's clock at frame 0's exposure\n", *out.VideoStart, sigmaMS)
	}
	switch {
	case m.Camera.Gimbal.Present && lag < 0:
		// Only the delay less the gimbal's latency shows, and this much of it can only be the latency.
		gimbal := m.Camera.Gimbal
		latency := min((gimbal.Latency + m.Camera.Delay - r.Lag).Seconds(), missionfile.MostLatency)
		settings = append(settings, missionfile.CameraKey{
			Key: "gimbal", Value: fmt.Sprintf("{point: %v, latency: %.4f}", gimbal.Point, latency),
		})
		timing = fmt.Sprintf("latency      %.1f ms +- %.1f ms, the gimbal's, if camera.delay is right\n",
			1000*latency, sigmaMS)
		out.Lines += indent + "gimbal: " + settings[1].Value + "\n"
	case c.video == "":
		out.Delay = &lag
		if lag < missionfile.LeastDelay {
			out.Warnings = append(out.Warnings, "no camera stamps its frames this long before their exposure, "+
				"so the delay is left out; measure again over a wired link")
			break
		}
		settings = append(settings, missionfile.CameraKey{Key: "delay", Value: fmt.Sprintf("%.4f", lag)})
		out.Lines += indent + "delay: " + settings[1].Value + "\n"
	case cmd.Flags().Changed("video-start"):
		out.Delay = &lag
		timing += fmt.Sprintf("delay        %.1f ms +- %.1f ms, from that exposure to the --video-start given\n", 1000*lag, sigmaMS)
		if lag > 0 {
			out.Lines += indent +
				fmt.Sprintf("# delay: %.4f  # only if --video-start was the time at which frame 0 arrived\n", lag)
		}
	}
	text := fmt.Sprintf("mount        %s\n", mount) +
		fmt.Sprintf("             +- %.2f, %.2f and %.2f degrees about forward, right and down (1 sigma)\n", out.Sigma[0], out.Sigma[1], out.Sigma[2]) +
		fmt.Sprintf("             %.2f degrees from the mission's mount\n", out.Change) + timing +
		fmt.Sprintf("motion       %.1f and %.1f degrees about two axes, on which camera and autopilot agree to %.2f; %d markers in %d frames\n",
			r.Motion[0]*degrees, r.Motion[1]*degrees, r.Miss*degrees, r.Markers, r.Frames) +
		"\nPut these keys in the mission:\n\n" + out.Lines
	if err := calibResult(cmd, out.Warnings, text, c.asJSON, out); err != nil {
		return err
	}
	return c.offer(cmd, path, m.Camera.Name, settings)
}

// hundredths rounds so that nothing prints as -0.00.
func hundredths(x float64) float64 { return float64(int(math.Round(100*x))) / 100 }
