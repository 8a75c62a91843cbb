package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/base/source"
	"github.com/weber/weber/internal/setup/board"
	"github.com/weber/weber/internal/setup/lensfit"
	"github.com/weber/weber/vision"
)

// fittedViews is the most that go into a fit; more add time and no accuracy.
const fittedViews = 50

// boardFlags describe a calibration board.
type boardFlags struct {
	pattern, dictionary string
	square, marker      float64
}

func (f *boardFlags) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.pattern, "board", "", "the `board`: chessboard:9x6 counts inner corners, charuco:8x8 counts squares")
	cmd.Flags().Float64Var(&f.square, "square", 0, "the side of the board's squares, in `metres`")
	cmd.Flags().Float64Var(&f.marker, "marker", 0, "the side of a ChArUco board's markers, in `metres`")
	cmd.Flags().StringVar(&f.dictionary, "dictionary", "", "the markers' `dictionary`, such as 4x4_50")
}

func (f *boardFlags) parse() (board.Board, error) {
	return board.Parse(f.pattern, f.square, f.marker, f.dictionary)
}

type intrinsicsCommand struct {
	board       boardFlags
	out         lensFile
	page        pageFlags
	topic       topicFlag
	model, size string
	duration    durationFlag
	asJSON      bool
}

func newCalibIntrinsics() *cobra.Command {
	c := intrinsicsCommand{duration: durationFlag{5 * time.Minute}}
	cmd := &cobra.Command{
		Use:   "intrinsics SOURCE",
		Short: "Fit a lens to a chessboard or ChArUco board, from a folder, a video or a camera",
		Long: `Fit a lens to pictures of a flat board. Show the board tilted in different directions,
near and far, and out to the image's corners. "weber markers --board" prints one.

A live camera is watched until the board has covered the image; Ctrl-C ends that early, and fits what was seen.`,
		Example: `  weber calib intrinsics photos/ --board chessboard:9x6 --square 0.025 --out camera.yaml
  weber calib intrinsics /dev/video0 --size 1280x720 --board charuco:8x8 --square 0.022 --marker 0.016 --dictionary 4x4_50 --out camera.yaml`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0]) },
	}
	c.board.addFlags(cmd)
	c.out.addFlags(cmd)
	c.page.addLive(cmd)
	c.topic.add(cmd, "topic", "the pictures")
	cmd.Flags().StringVar(&c.model, "model", "", "the lens `model`: plumb_bob (pinhole), rational_polynomial or equidistant (fisheye); by default the better of the first and last")
	cmd.Flags().StringVar(&c.size, "size", "", "the frame size to ask of a camera, as `WxH`; use the one that you fly with")
	cmd.Flags().Var(&c.duration, "duration", "the most `seconds` that a live camera is watched")
	cmd.Flags().BoolVar(&c.asJSON, "json", false, "print JSON")
	return cmd
}

func (c *intrinsicsCommand) run(cmd *cobra.Command, name string) error {
	b, err := c.board.parse()
	if err != nil {
		return err
	}
	var model calib.Model
	if c.model != "" {
		if model, err = calib.ParseModel(c.model); err != nil {
			return fmt.Errorf("--model %q: use plumb_bob (pinhole), rational_polynomial or equidistant (fisheye)", c.model)
		}
	}
	if c.out.path == "" {
		return errors.New("name the file to write with --out, such as --out camera.yaml")
	}
	if err := c.out.check(name); err != nil {
		return err
	}
	if name, err = c.topic.in(name); err != nil {
		return err
	}
	gathered, err := c.gather(cmd, name, b)
	if err != nil {
		return err
	}
	for _, warning := range gathered.Warnings {
		cmd.PrintErrln("warning:", warning)
	}
	if gathered.Found == 0 {
		return failed(fmt.Errorf("%s: no %s was found in %d pictures; %s", source.Redact(name), b, gathered.Searched, gathered.Hint))
	}
	result, err := lensfit.Fit(gathered.Pick(fittedViews), gathered.Width, gathered.Height, model)
	if err != nil {
		return failed(fmt.Errorf("%s: %w; nothing was written", source.Redact(name), err))
	}
	if err := c.out.write(result.Lens); err != nil {
		return failed(errors.Join(err, calibResult(cmd, nil, lensText(result.Lens), c.asJSON, newLensJSON(result.Lens, nil))))
	}
	// Reading the file back gives the warnings that a mission will give.
	if _, warnings, err := calib.Load(c.out.path, calib.LoadOptions{}); err == nil {
		result.Warnings = append(result.Warnings, warnings...)
	}
	return c.print(cmd, gathered, result)
}

func (c *intrinsicsCommand) gather(cmd *cobra.Command, name string, b board.Board) (*board.Gathering, error) {
	spec, err := source.Parse(name)
	if err != nil {
		return nil, err
	}
	var options vision.SourceOptions
	if c.size != "" {
		_, err := fmt.Sscanf(strings.ToLower(c.size)+"\n", "%dx%d\n", &options.Width, &options.Height)
		if err != nil || min(options.Width, options.Height) <= 0 {
			return nil, fmt.Errorf("--size %q: write a width and a height, such as 1280x720", c.size)
		}
	}
	if c.duration.Duration <= 0 {
		return nil, fmt.Errorf("--duration %s: give a time such as 2m", c.duration)
	}
	finder, err := board.NewFinder(b)
	if err != nil {
		return nil, err
	}
	defer finder.Close()
	frames, err := vision.Open(name, options)
	if err != nil {
		return nil, err
	}
	defer func() { _ = frames.Close() }()
	ctx := cmd.Context()
	if spec.Live() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, c.duration.Duration)
		defer cancel()
		cmd.PrintErrln("Move the board slowly, tilted, until no dots are left. Ctrl-C fits what has been seen.")
	}
	display := board.Display{Out: cmd.ErrOrStderr()}
	asked := c.page.Address != "" || cmd.Flags().Changed("page")
	c.page.On = c.page.On && (spec.Live() || asked)
	show, closePage, err := c.page.Board(display.Show, printer(cmd))
	if err != nil {
		return nil, err
	}
	defer closePage()
	gathered, err := finder.Gather(ctx, frames, spec.Live(), show)
	display.Clear()
	switch {
	case err != nil && !spec.Live():
		return nil, err
	case err != nil:
		return nil, failed(err)
	case !spec.Live() && ctx.Err() != nil:
		return nil, failed(errors.New("interrupted; nothing was written"))
	case gathered.Searched == 0:
		return nil, failed(fmt.Errorf("%s delivered no picture; check it with \"weber detect\"", source.Redact(name)))
	}
	if seen := finder.Layout(); seen.Legacy {
		cmd.PrintErrln("The board has the layout from before OpenCV 4.6.")
	}
	if options.Width > 0 && gathered.Found > 0 && (options.Width != gathered.Width || options.Height != gathered.Height) {
		gathered.Warnings = append(gathered.Warnings, fmt.Sprintf("the frames are %dx%d, not the %s asked for, and the lens holds for them", gathered.Width, gathered.Height, c.size))
	}
	return gathered, nil
}

func (c *intrinsicsCommand) print(cmd *cobra.Command, gathered *board.Gathering, r lensfit.Result) error {
	const degrees = 180 / math.Pi
	text := lensText(r.Lens) + fmt.Sprintf("\nviews       %d fitted; the board was found in %d of %d pictures\n", r.Views, gathered.Found, gathered.Searched)
	if gathered.Missed != nil {
		text += "no board    " + gathered.MissedText() + "\n"
	}
	for _, dropped := range r.Dropped {
		text += fmt.Sprintf("dropped     %s\n", dropped)
	}
	text += fmt.Sprintf("error       %.3f px RMS on the fitted views, %.3f px on views held out of the fit\n", r.FitPixels, r.HeldOutPixels)
	text += fmt.Sprintf("bearings    uncertain by %.2f degrees over the image, %.2f near its border (1 sigma)\n", r.BearingRMS*degrees, r.BearingWorst*degrees)
	text += fmt.Sprintf("coverage    %.0f%% of the image; views in each part:\n%swrote %s\n", 100*r.Coverage.Share(), r.Coverage, c.out.path)
	return calibResult(cmd, r.Warnings, text, c.asJSON, struct {
		lensJSON
		Views        int               `json:"views"`
		Missed       []string          `json:"no_board"`
		Dropped      []lensfit.Dropped `json:"dropped"`
		Fit          float64           `json:"rms_px"`
		HeldOut      float64           `json:"held_out_rms_px"`
		Bearing      float64           `json:"bearing_sigma_deg"`
		BearingWorst float64           `json:"border_bearing_sigma_deg"`
		Coverage     float64           `json:"coverage"`
	}{
		newLensJSON(r.Lens, r.Warnings), r.Views, append([]string{}, gathered.Missed...), append([]lensfit.Dropped{}, r.Dropped...),
		r.FitPixels, r.HeldOutPixels, r.BearingRMS * degrees, r.BearingWorst * degrees, r.Coverage.Share(),
	})
}
