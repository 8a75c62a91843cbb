package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// surface lists a command and those under it, and each flag's name, shorthand, type and default.
func surface(cmd *cobra.Command) []string {
	cmd.InitDefaultHelpFlag()
	cmd.InitDefaultVersionFlag()
	lines := []string{cmd.CommandPath()}
	add := func(f *pflag.Flag) {
		line := fmt.Sprintf("%s --%s %s %q", cmd.CommandPath(), f.Name, f.Value.Type(), f.DefValue)
		lines = append(lines, line)
		if f.Shorthand != "" {
			lines = append(lines, fmt.Sprintf("%s -%s is --%s", cmd.CommandPath(), f.Shorthand, f.Name))
		}
	}
	cmd.LocalFlags().VisitAll(add)
	cmd.InheritedFlags().VisitAll(add)
	for _, sub := range cmd.Commands() {
		lines = append(lines, surface(sub)...)
	}
	return lines
}

func TestTheFirstReleasesCommandsAndFlagsRemain(t *testing.T) {
	released, err := os.ReadFile("../../test/compat/testdata/commands.txt")
	if err != nil {
		t.Fatal(err)
	}
	present := surface(newRoot())
	for _, line := range strings.Split(strings.TrimSpace(string(released)), "\n") {
		if !slices.Contains(present, line) {
			t.Errorf("the first release has %s, which is gone or has another type or default; restore it", line)
		}
	}
}
