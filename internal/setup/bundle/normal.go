package bundle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const poseSize = 6

// normal holds the normal equations, whose poses meet only through the shared parameters.
type normal struct {
	// shared is n rows of n+1: the matrix, then the right side.
	shared [][]float64
	// poses has, for each view, 6 rows of 6+n+1: its own block, its coupling to the shared parameters, the right side.
	poses [][][]float64
}

func rows(count, width int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, count*width), width))
}

// linearise differentiates by forward differences.
func (p *Problem) linearise() normal {
	n := len(p.Shared)
	eq := normal{shared: rows(n, n+1)}
	for i, pull := range p.Pull {
		eq.shared[i][i], eq.shared[i][n] = pull*pull, -pull*pull*p.Shared[i]
	}
	for _, view := range p.Views {
		own := rows(poseSize, poseSize+n+1)
		for _, term := range view.Terms {
			columns, residuals := differentiate(term, p.Shared[term.First:term.First+term.Count], view.Pose)
			_, weight := p.loss(residuals)
			for i, column := range columns {
				var row []float64
				if i < poseSize {
					row = own[i][poseSize:]
					for j := range poseSize {
						own[i][j] += weight * floats.Dot(column, columns[j])
					}
				} else {
					row = eq.shared[term.First+i-poseSize]
				}
				for j, other := range columns[poseSize:] {
					row[term.First+j] += weight * floats.Dot(column, other)
				}
				row[n] -= weight * floats.Dot(column, residuals)
			}
		}
		eq.poses = append(eq.poses, own)
	}
	return eq
}

// differentiate returns a term's derivatives by the pose and then by its shared parameters, and its residuals.
func differentiate(term Term, shared []float64, pose Pose) (columns [][]float64, residuals []float64) {
	columns = rows(poseSize+len(shared)+1, term.Size)
	columns, residuals = columns[1:], columns[0]
	term.Residuals(shared, pose, residuals)
	for i, column := range columns {
		step, ok := 1e-7, false
		if i < poseSize {
			var move [poseSize]float64
			move[i] = step
			ok = term.Residuals(shared, pose.Moved(move[:]), column)
		} else {
			kept := shared[i-poseSize]
			step *= max(1, math.Abs(kept))
			shared[i-poseSize] += step
			ok = term.Residuals(shared, pose, column)
			shared[i-poseSize] = kept
		}
		if !ok {
			clear(column)
			continue
		}
		floats.Sub(column, residuals)
		floats.Scale(1/step, column)
	}
	return columns, residuals
}

// reduce eliminates the poses (Schur's complement). Each pose's step is then the last column
// of its solved rows, less the other columns times the shared step.
func (eq normal) reduce(damping float64) (reduced *mat.SymDense, right []float64, solved [][][]float64, ok bool) {
	n := len(eq.shared)
	system := rows(n, n+1)
	for i := range system {
		copy(system[i], eq.shared[i])
		system[i][i] += damping * (system[i][i] + 1e-9)
	}
	for _, own := range eq.poses {
		work := rows(poseSize, poseSize+n+1)
		for i := range work {
			copy(work[i], own[i])
			work[i][i] *= 1 + damping
		}
		for i := range work { // Gauss-Jordan, which needs no pivoting on a positive definite block
			if !(work[i][i] > 0) {
				return nil, nil, nil, false
			}
			floats.Scale(1/work[i][i], work[i])
			for j := range work {
				if j != i {
					floats.AddScaled(work[j], -work[j][i], work[i])
				}
			}
		}
		for k := range work {
			work[k] = work[k][poseSize:]
			for i := range system {
				floats.AddScaled(system[i], -own[k][poseSize+i], work[k])
			}
		}
		solved = append(solved, work)
	}
	if n == 0 {
		return nil, nil, solved, true
	}
	var matrix []float64
	for _, row := range system {
		matrix, right = append(matrix, row[:n]...), append(right, row[n])
	}
	return mat.NewSymDense(n, matrix), right, solved, true
}

// step returns a copy of the problem after one damped step.
func (eq normal) step(p *Problem, damping float64) (*Problem, bool) {
	reduced, right, solved, ok := eq.reduce(damping)
	if !ok {
		return nil, false
	}
	n := len(p.Shared)
	shared := make([]float64, n)
	if n > 0 {
		var factor mat.Cholesky
		if !factor.Factorize(reduced) {
			return nil, false
		}
		// The only error is a warning of poor conditioning, and the cost judges the step anyway.
		_ = factor.SolveVecTo(mat.NewVecDense(n, shared), mat.NewVecDense(n, right))
	}
	trial := *p
	trial.Shared, trial.Views = floats.AddTo(make([]float64, n), p.Shared, shared), slices.Clone(p.Views)
	for v, work := range solved {
		var move [poseSize]float64
		for i, row := range work {
			move[i] = row[n] - floats.Dot(row[:n], shared)
		}
		trial.Views[v].Pose = p.Views[v].Pose.Moved(move[:])
	}
	return &trial, true
}
