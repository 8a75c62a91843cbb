package board

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"path/filepath"
	"slices"

	"github.com/weber/weber/internal/setup/lensfit"
	"github.com/weber/weber/vision"
)

const (
	// videoSearches is the most frames of a video that are searched, spread over its length.
	videoSearches = 300
	// A live camera has shown enough at this many poses and this coverage.
	enoughPoses    = 40
	enoughCoverage = 0.85
	// maxUnreadable images in a row end a folder.
	maxUnreadable = 100
)

// Progress is the state of a gathering after one picture.
type Progress struct {
	Frame vision.Frame
	// View is what this picture showed, and is empty without a board.
	View     lensfit.View
	Poses    int
	Coverage lensfit.Coverage
}

// Gathering is what a source showed of the board.
type Gathering struct {
	lensfit.Collector
	// Searched counts the pictures that were searched, and Found those with the board.
	Searched, Found int
	// Missed names the image files without a board.
	Missed   []string
	Warnings []string
	// Hint says what to check, when no picture showed the board.
	Hint string
}

// MissedText names the first few image files without a board, and counts the others.
func (g *Gathering) MissedText() string {
	const named = 5
	if len(g.Missed) <= named {
		return fmt.Sprintf("%q", g.Missed)
	}
	return fmt.Sprintf("%q and %d more, which --json lists", g.Missed[:named], len(g.Missed)-named)
}

// Gather searches a source until it ends or ctx is done, or a live one until it has seen enough.
func (f *Finder) Gather(ctx context.Context, source vision.Source, live bool, report func(Progress)) (*Gathering,
	error) {
	g := &Gathering{}
	// Phones store some photographs upright and some on their side, so a folder may hold several sizes.
	sizes := map[image.Point]*lensfit.Collector{}
	var sample *image.Gray
	for unreadable := 0; ; {
		frame, err := source.Next(ctx)
		g.Warnings = append(g.Warnings, vision.Warnings(source)...)
		if errors.Is(err, io.EOF) || ctx.Err() != nil {
			break
		}
		if err != nil {
			g.Warnings = append(g.Warnings, err.Error())
			if unreadable++; live || unreadable == maxUnreadable {
				break
			}
			continue
		}
		unreadable = 0
		if !live && frame.Path == "" && frame.Index%(1+frame.Total/videoSearches) != 0 {
			continue
		}
		view, err := f.Find(frame.Gray)
		if err != nil {
			return nil, err
		}
		if view.Name = fmt.Sprint("frame ", frame.Index); frame.Path != "" {
			view.Name = filepath.Base(frame.Path)
		}
		if g.Searched++; view.Pixels != nil {
			g.Found++
		} else if frame.Path != "" {
			g.Missed = append(g.Missed, view.Name)
		}
		if g.Found == 0 && g.Searched&(g.Searched-1) == 0 {
			sample = &image.Gray{Pix: slices.Clone(frame.Gray.Pix), Stride: frame.Gray.Stride, Rect: frame.Gray.Rect}
		}
		size := frame.Gray.Rect.Size()
		if sizes[size] == nil {
			sizes[size] = &lensfit.Collector{Width: size.X, Height: size.Y, Photos: frame.Path != ""}
		}
		collector := sizes[size]
		if collector.Add(view); collector.Count() > g.Count() || size == image.Pt(g.Width, g.Height) {
			g.Collector = *collector
		}
		progress := Progress{Frame: frame, View: view, Poses: collector.Count(), Coverage: collector.Coverage()}
		if report(progress); live && progress.Poses >= enoughPoses && progress.Coverage.Share() >= enoughCoverage {
			break
		}
	}
	g.Warnings = slices.Compact(g.Warnings)
	if g.Searched == 0 && g.Warnings != nil {
		return nil, errors.New(g.Warnings[0])
	}
	for size, collector := range sizes {
		if collector.Count() > 0 && size != image.Pt(g.Width, g.Height) {
			g.Warnings = append(g.Warnings, fmt.Sprintf("%d views of %dx%d are left out, since most are %dx%d; a "+
				"calibration holds for one size",
				collector.Count(), size.X, size.Y, g.Width, g.Height))
		}
	}
	if g.Found == 0 && sample != nil {
		g.Hint = f.Hint(sample)
	}
	return g, nil
}
