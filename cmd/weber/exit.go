package main

import (
	"errors"

	"github.com/weber/weber/internal/base/outfile"
)

// failure marks a run or a check that was carried out and failed, as opposed to bad usage or input.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// failed makes a non-nil err exit with status 1.
func failed(err error) error {
	if err == nil {
		return nil
	}
	return failure{err}
}

// exitCode is 0 for success, 1 for a failed run or check, and 2 for bad usage or input.
func exitCode(err error) int {
	switch {
	case err == nil:
		return 0
	case errors.As(err, new(failure)), errors.As(err, new(outfile.Incomplete)):
		return 1
	default:
		return 2
	}
}
