package mission

import "github.com/weber/weber/guidance"

// Scripted is the name of any law that a user has written.
const Scripted guidance.Name = "scripted"

// Law names a law and holds the gains that the user gave; the others are designed.
type Law struct {
	Name guidance.Name
	// Gains are one of the paper's laws' own, or whatever numbers a script is given.
	Gains   guidance.Gains
	Shaping guidance.Shaping
	// OnBearings has the law read each frame's measured bearings, and not the estimator's beacons.
	OnBearings bool
	// Script is zero unless Name is Scripted.
	Script Script
}

// Script is a user's law. The mission holds its text, so that a flight and its replay need no file.
type Script struct {
	Path, Text  string
	Accelerates bool
}

// Accelerates reports whether the law commands an acceleration rather than a velocity.
func (l Law) Accelerates() bool { return l.Script.Accelerates || l.Name.Accelerates() }

// Replaced returns one of the paper's laws, with designed gains, on the same input as l.
func (l Law) Replaced(name guidance.Name) Law { return Law{Name: name, OnBearings: l.OnBearings} }

// Input is the mission file's word for what the law reads.
func (l Law) Input() string {
	if l.OnBearings {
		return "bearings"
	}
	return "estimate"
}

// Weights lists the beacons' weights.
func (m Mission) Weights() []float64 {
	weights := make([]float64, len(m.Beacons))
	for i, b := range m.Beacons {
		weights[i] = b.Weight
	}
	return weights
}
