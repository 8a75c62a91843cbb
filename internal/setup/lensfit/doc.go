// Package lensfit chooses views of a flat board, fits a lens to them, and says how far to trust it.
package lensfit
