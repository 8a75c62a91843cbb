package main

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/record/report"
)

// errorLimit is the value of --max-error in metres, or zero where it is not given.
type errorLimit float64

func (l *errorLimit) add(cmd *cobra.Command) {
	cmd.Flags().Var(l, "max-error", "exit 1 unless guidance lasts, and ends within this many `metres` RMS of the point")
}

func (l *errorLimit) Set(text string) error {
	metres, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || !(metres > 0) || math.IsInf(metres, 0) {
		return errors.New("give metres above zero, with a decimal point, such as 0.1")
	}
	*l = errorLimit(metres)
	return nil
}

func (l *errorLimit) String() string { return strconv.FormatFloat(float64(*l), 'g', -1, 64) }
func (l *errorLimit) Type() string   { return "metres" }

// enforce fails a flight that does not meet the limit, if one was given.
func (l errorLimit) enforce(verdict *report.Verdict) error {
	if l == 0 {
		return nil
	}
	return failed(verdict.Check())
}
