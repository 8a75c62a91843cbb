package lensfit

import (
	"errors"
	"fmt"
	"math"

	"github.com/weber/weber/calib"
)

const (
	// MinViews is the fewest that fix a pinhole lens and leave one over to test it.
	MinViews = 3
	// MinCorners is the fewest that make a view.
	MinCorners = 6
	// fisheyeGain is the share of the pinhole's error that the fisheye model must stay under to be preferred.
	fisheyeGain = 0.85
)

// Dropped is a view that the fit left out.
type Dropped struct {
	Name string `json:"name"`
	// ErrorPixels is its RMS error, or zero if the board had no pose in it.
	ErrorPixels float64 `json:"error_px"`
}

// String gives the view's name and its fault.
func (d Dropped) String() string {
	if d.ErrorPixels == 0 {
		return fmt.Sprintf("%q, whose corners give no pose", d.Name)
	}
	return fmt.Sprintf("%q, with an error of %.2f px", d.Name, d.ErrorPixels)
}

// Result is a fitted lens and its quality.
type Result struct {
	Lens    calib.Lens
	Views   int
	Dropped []Dropped
	// FitPixels is the RMS error of the fitted corners. HeldOutPixels is that of each view under a lens fitted without it.
	FitPixels, HeldOutPixels float64
	// BearingRMS and BearingWorst are the standard deviation of a bearing over the image, in radians.
	BearingRMS, BearingWorst float64
	// FocalShare is the standard deviation of the focal length, as a share of it.
	FocalShare float64
	Coverage   Coverage
	Warnings   []string
}

// Fit fits the model, or with "" the better of pinhole and fisheye. It fails where the views give no usable lens.
func Fit(views []View, width, height int, model calib.Model) (Result, error) {
	if len(views) < MinViews {
		return Result{}, fmt.Errorf("the board was seen in %d different poses, and a lens needs at least %d; "+
			"take 15 or more, tilted, and in every part of the image", len(views), MinViews)
	}
	first, rival := model, calib.Equidistant
	switch model {
	case "":
		first = calib.PlumbBob
	case calib.Equidistant:
		rival = calib.PlumbBob
	}
	chosen, other := attempt(first, views, width, height), attempt(rival, views, width, height)
	var advice []string
	if other.score() < fisheyeGain*chosen.score() || rival == calib.Equidistant && chosen.folds() && !other.folds() && other.score() < chosen.score() {
		if model == "" {
			chosen = other
		} else {
			advice = append(advice, fmt.Sprintf("the %s model suits this lens better; try --model %[1]s", rival))
		}
	}
	if chosen == nil {
		return Result{}, errors.New("no lens fits these views; check the board's size, and that it is flat, sharp and tilted a different way in each")
	}
	result := chosen.assess()
	result.Warnings = append(result.Warnings, advice...)
	return result, result.verdict(advice)
}

// candidate is one model's fit.
type candidate struct {
	*solution
	dropped []Dropped
}

// score is the error, raised for the views that the model could not explain.
func (c *candidate) score() float64 {
	if c == nil {
		return math.Inf(1)
	}
	return rms(c.allErrors()) * (1 + 2*float64(len(c.dropped))/float64(len(c.views)))
}

// folds reports whether the lens refuses a tenth of the image or more.
func (c *candidate) folds() bool {
	return c == nil || 10*len(reached(c.lens)) < 9*gridSteps*gridSteps
}

func attempt(model calib.Model, views []View, width, height int) *candidate {
	lens, ok := begin(model, views, width, height)
	if !ok {
		return nil
	}
	c := &candidate{solution: place(lens, views)}
	if c.drop(math.MaxFloat64); len(c.views) < MinViews {
		return nil
	}
	c.refine(max(1, median(c.viewErrors())))
	for range 3 {
		trimmed := c.trim()
		dropped := c.drop(max(0.3, 3*median(c.viewErrors())))
		if c.refine(0); !trimmed && !dropped {
			break
		}
	}
	if len(c.views) < MinViews || !(c.lens.Fx > 0 && c.lens.Fy > 0) {
		return nil
	}
	return c
}

// drop leaves out the views that err by more than limit, and reports whether there were any.
func (c *candidate) drop(limit float64) bool {
	each, before := c.viewErrors(), len(c.dropped)
	c.solution = c.subset(func(i int) bool {
		if each[i] <= limit {
			return true
		}
		dropped := Dropped{Name: c.views[i].Name}
		if !math.IsInf(each[i], 0) {
			dropped.ErrorPixels = each[i]
		}
		c.dropped = append(c.dropped, dropped)
		return false
	})
	return len(c.dropped) > before
}

// trim leaves out stray corners, such as one under a glint: those far worse than the rest of their view.
func (c *candidate) trim() (trimmed bool) {
	views := make([]View, len(c.views))
	for i, view := range c.views {
		each := c.errors(i)
		limit := max(1, 6*median(each))
		views[i].Name = view.Name
		for k, e := range each {
			if e <= limit {
				views[i].Board, views[i].Pixels = append(views[i].Board, view.Board[k]), append(views[i].Pixels, view.Pixels[k])
			}
		}
		if len(views[i].Board) < MinCorners {
			views[i] = view
		}
		trimmed = trimmed || len(views[i].Board) < len(view.Board)
	}
	c.views = views
	return trimmed
}
