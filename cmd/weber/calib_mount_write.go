package main

import (
	"bufio"
	"errors"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/mission/missionfile"
)

// offer writes the measured keys into the mission if --write says so, or somebody at a terminal does.
func (c *mountCommand) offer(cmd *cobra.Command, path, camera string, settings []missionfile.CameraKey) error {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	if !cmd.Flags().Changed("write") && !c.asJSON {
		if !term.IsTerminal(int(os.Stdin.Fd())) || !term.IsTerminal(int(os.Stderr.Fd())) {
			cmd.PrintErrf("With --write, weber puts them in %s itself.\n", path)
			return nil
		}
		cmd.PrintErrf("\nWrite them into %s, keeping its comments? [y/N] ", path)
		c.write = agrees(cmd)
	}
	if !c.write {
		return nil
	}
	text, err := missionfile.WithCamera(path, camera, settings...)
	if err == nil {
		// A mission may hold a camera's password, so it keeps its permissions.
		err = outfile.Replace(path, func(draft string) error {
			return errors.Join(os.WriteFile(draft, text, 0o600), os.Chmod(draft, info.Mode().Perm()))
		})
	}
	if err == nil {
		cmd.PrintErrln("wrote", path)
	}
	return failed(err)
}

// agrees reads an answer. Ctrl-C is a no.
func agrees(cmd *cobra.Command) bool {
	answer := make(chan string, 1)
	go func() {
		line, _ := bufio.NewReader(os.Stdin).ReadString('\n')
		answer <- strings.ToLower(strings.TrimSpace(line))
	}()
	select {
	case line := <-answer:
		return line == "y" || line == "yes"
	case <-cmd.Context().Done():
		return false
	}
}
