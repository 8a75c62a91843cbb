package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/base/dictionary"
	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/setup/printout"
	"github.com/weber/weber/vision"
)

func init() { commands = append(commands, newMarkers) }

type markersCommand struct {
	board      boardFlags
	ids        []int
	size       float64
	out, paper string
	asJSON     bool
}

func newMarkers() *cobra.Command {
	var c markersCommand
	cmd := &cobra.Command{
		Use:   "markers [MISSION]",
		Short: "Write a mission's markers or a calibration board at true size, as PDF, PNG or SVG",
		Long: `Write a mission's markers or a calibration board at true size, each with its white quiet zone.

A PDF adds a label and a ruler, and tiles what does not fit on one page over several.
A PNG or an SVG holds one marker; several get a file each, with the id added to its name.`,
		Example: `  weber markers mission.yaml --out markers.pdf
  weber markers mission.yaml --out marker.png
  weber markers --dictionary 4x4_50 --ids 1,2,3 --size 0.15 --paper letter --out bench.pdf
  weber markers --board charuco:8x8 --square 0.022 --marker 0.016 --dictionary 4x4_50 --out board.pdf`,
		Args: cobra.MaximumNArgs(1),
		RunE: c.run,
	}
	c.board.addFlags(cmd)
	flags := cmd.Flags()
	flags.IntSliceVar(&c.ids, "ids", nil, "the markers' `ids`, such as 1,2,3 (default: the mission's beacons)")
	flags.Float64Var(&c.size, "size", 0, "the side of a marker's black square, in `metres` (default: the mission's)")
	flags.StringVar(&c.out, "out", "markers.pdf", "the `file` to write: .pdf, .png or .svg")
	flags.StringVar(&c.paper, "paper", "a4", "the `paper`: a4, letter or a3")
	flags.BoolVar(&c.asJSON, "json", false, "print JSON")
	return cmd
}

func (c *markersCommand) run(cmd *cobra.Command, args []string) error {
	paper, err := printout.ParsePaper(c.paper)
	if err != nil {
		return err
	}
	var sheets []printout.Sheet
	warnings := []string{}
	switch given := cmd.Flags().Changed; {
	case given("board") && (len(args) > 0 || given("ids") || given("size")):
		return errors.New("--board prints a calibration board alone; leave out the mission, --ids and --size")
	case given("board"):
		sheets, err = c.boardSheet(paper, &warnings)
	case given("square") || given("marker"):
		return errors.New("--square and --marker describe a --board; a marker's side is --size")
	case given("size") && !(c.size > 0):
		return fmt.Errorf("--size is %g; give the black square's side in metres, such as 0.2", c.size)
	default:
		sheets, err = c.markerSheets(args, &warnings)
	}
	if err != nil {
		return err
	}
	if _, err := os.Lstat(c.out); err == nil && !cmd.Flags().Changed("out") {
		return fmt.Errorf("%s exists; give --out with another name, or with this one to replace it", c.out)
	}
	// A name that would cost a file is refused for that, whatever else is wrong with it.
	if err := outfile.RefuseClash(args, outfile.Flag("--out", c.out)); err != nil {
		return err
	}
	files, err := printout.Files(c.out, sheets, paper)
	if err != nil {
		return err
	}
	return c.write(cmd, args, files, warnings)
}

func (c *markersCommand) write(cmd *cobra.Command, inputs []string, files []printout.File, warnings []string) error {
	var paths []string
	for _, file := range files {
		err := cmp.Or(outfile.RefuseClash(inputs, outfile.Flag("--out", file.Path)), outfile.CheckWritable(file.Path))
		if err != nil {
			return err
		}
		paths = append(paths, file.Path)
	}
	for _, file := range files {
		if err := outfile.WriteBytes(file.Path, file.Content); err != nil {
			return failed(err)
		}
	}
	pages := files[0].Pages
	text := fmt.Sprintf("wrote %s (pages: %d); print it at 100%% on matt paper, and measure its ruler\n", c.out, pages)
	if pages == 0 {
		text = fmt.Sprintf("wrote %s; the white margin is outside the stated size\n", strings.Join(paths, ", "))
	}
	result := map[string]any{"file": paths[0], "files": paths, "pages": pages, "warnings": warnings}
	return calibResult(cmd, warnings, text, c.asJSON, result)
}

func (c *markersCommand) boardSheet(paper printout.Paper, warnings *[]string) ([]printout.Sheet, error) {
	b, err := c.board.parse()
	if err != nil {
		return nil, err
	}
	sheet, err := printout.Board(b)
	if err == nil && sheet.Pages(paper) > 1 {
		*warnings = append(*warnings, fmt.Sprintf("the board is tiled over %d pages, and a seam that is out by a millimetre spoils a calibration; "+
			"a smaller --square fits on one", sheet.Pages(paper)))
	}
	return []printout.Sheet{sheet}, err
}

func (c *markersCommand) markerSheets(args []string, warnings *[]string) (sheets []printout.Sheet, err error) {
	name, ids := c.board.dictionary, c.ids
	var usual float64
	own := map[int]float64{}
	var style vision.MarkerStyle
	if len(args) > 0 {
		m, err := missionfile.LoadWithoutCamera(args[0])
		if err != nil {
			return nil, err
		}
		name, usual = cmp.Or(name, m.Marker.Dictionary), m.Marker.Size
		style = detect.Style(m.Marker)
		for _, beacon := range m.Beacons {
			if own[beacon.ID] = beacon.MarkerSize; c.ids == nil {
				ids = append(ids, beacon.ID)
			}
		}
	}
	if name == "" || len(ids) == 0 {
		return nil, errors.New("say what to print: a mission, or --dictionary with --ids and --size, or --board")
	}
	info, err := dictionary.Parse(name)
	if err != nil {
		return nil, err
	}
	for _, id := range ids {
		size := cmp.Or(c.size, own[id], usual)
		switch {
		case size == 0:
			return nil, errors.New("the markers have no size; give --size, or marker.size in the mission, in metres")
		case size < 0.005 || size > 5:
			return nil, fmt.Errorf("a marker of %g m cannot be printed; give a size from 0.005 to 5, in metres", size)
		}
		sheet, err := printout.Marker(info.Name, style, id, size)
		if err != nil {
			return nil, err
		}
		if ghostly, _ := printout.Ghostly(info.Name, id); ghostly {
			*warnings = append(*warnings, fmt.Sprintf("id %d of %s is so plain a shape that OpenCV may see it in ordinary texture and shadows; choose another id", id, info.Name))
		}
		sheets = append(sheets, sheet)
	}
	return sheets, nil
}
