package main

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/dictionary"
	"github.com/weber/weber/internal/base/textfile"
)

// commands holds the constructor of each top-level command; each file adds its own.
var commands []func() *cobra.Command

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "weber",
		Short: "Hold a multicopter at the Fermat-Weber point of ArUco-tagged beacons",
		Example: `  weber demo                   # a simulated flight; needs no hardware
  weber init                   # write mission.yaml
  weber check mission.yaml     # the pre-flight list
  weber fly mission.yaml`,
		Version:       fullVersion(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetFlagErrorFunc(explainFlag)
	for _, newCommand := range commands {
		root.AddCommand(newCommand())
	}
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		if cmd.Name() == "completion" {
			// Left to cobra, an unknown shell gets the help on standard output, where the script should be, and success.
			cmd.RunE = func(*cobra.Command, []string) error {
				return errors.New(`name a shell, as in "weber completion bash"; there are also zsh, fish and powershell`)
			}
		}
		polish(cmd)
	}
	return root
}

// builtInExamples are for the commands that cobra adds.
var builtInExamples = map[string]string{
	"help":       "  weber help fly",
	"completion": "  source <(weber completion bash)",
	"bash":       "  source <(weber completion bash)",
	"zsh":        "  source <(weber completion zsh)",
	"fish":       "  weber completion fish | source",
	"powershell": "  weber completion powershell | Out-String | Invoke-Expression",
}

// polish gives a command, and those under it, what all of them share: completion of names, and an example with each misuse.
func polish(cmd *cobra.Command) {
	if cmd.Example == "" {
		cmd.Example = builtInExamples[cmd.Name()]
	}
	if check := cmd.Args; check != nil {
		cmd.Args = func(cmd *cobra.Command, args []string) error {
			err := check(cmd, args)
			if example, _, _ := strings.Cut(cmd.Example, "\n"); err != nil && !strings.Contains(err.Error(), example) {
				return fmt.Errorf("%w; the usage is %q, for example:\n%s", err, cmd.UseLine(), example)
			}
			return err
		}
	}
	for flag, names := range flagChoices(cmd) {
		// This fails, harmlessly, where the command has no such flag.
		_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp))
	}
	for _, sub := range cmd.Commands() {
		polish(sub)
	}
}

func flagChoices(cmd *cobra.Command) map[string][]string {
	choices := map[string][]string{"model": simModels}
	if cmd.Parent().Name() == "calib" {
		choices["model"] = []string{"plumb_bob", "rational_polynomial", "equidistant"}
	}
	for _, name := range guidance.Names() {
		choices["law"] = append(choices["law"], string(name))
	}
	for _, info := range dictionary.All() {
		choices["dictionary"] = append(choices["dictionary"], info.Name)
	}
	return choices
}

var commaInNumber = regexp.MustCompile(`ParseFloat: parsing "(-?\d+,[\d,.]+)"`)

func explainFlag(cmd *cobra.Command, err error) error {
	cause, _, _ := strings.Cut(err.Error(), ": strconv.")
	if parts := commaInNumber.FindStringSubmatch(err.Error()); parts != nil {
		return fmt.Errorf("%s: there is %s", cause, textfile.ExplainComma(parts[1]))
	}
	return fmt.Errorf("%s; see \"%s --help\"", cause, cmd.CommandPath())
}
