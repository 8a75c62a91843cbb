package main

import (
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/rerun"
	"github.com/weber/weber/internal/ui/observe"
	"github.com/weber/weber/recordings/folder"
)

// folderReplay is the half of the replay command that takes a flight folder.
type folderReplay struct {
	verify, fromVideo bool
	mission           string
	page              pageFlags
	limit             errorLimit
}

func (r *folderReplay) addFlags(cmd *cobra.Command) {
	r.page.addPaced(cmd)
	r.limit.add(cmd)
	cmd.Flags().BoolVar(&r.verify, "verify", false, "with DIR: exit 1, showing the first difference, unless every output is the recorded one")
	cmd.Flags().BoolVar(&r.fromVideo, "from-video", false, "with DIR: detect the markers again in the recorded video")
	cmd.Flags().StringVar(&r.mission, "mission", "", "with DIR: replay under the mission in `FILE`, open loop")
}

func (r *folderReplay) run(cmd *cobra.Command, dir, law, csvPath string, asJSON bool) error {
	f, err := folder.Open(dir)
	if err != nil {
		return err
	}
	m, err := r.chooseMission(cmd, f, law)
	if err != nil {
		return err
	}
	if err := outfile.RefuseClash(m.Files(), outfile.Flag("--csv", csvPath)); err != nil {
		return err
	}
	run := observe.Replay(r.fromVideo || f.Header.DryRun || rerun.Changed(f, m))
	watchers, closePage, err := r.page.Rerun(run, m, true, printer(cmd))
	if err != nil {
		return err
	}
	defer closePage()
	request := rerun.Request{FromVideo: r.fromVideo, CSV: csvPath, Observers: watchers, MaxError: float64(r.limit)}
	result, err := request.Run(cmd.Context(), f, m)
	if err != nil {
		return err
	}
	for _, flaw := range result.Flaws {
		cmd.PrintErrln("warning:", flaw)
	}
	if asJSON {
		err = json.NewEncoder(cmd.OutOrStdout()).Encode(result)
	} else {
		err = printLines(cmd, result.Describe(f.Header, m.Law.Name, r.verify))
	}
	switch {
	case err != nil:
		return err
	case r.verify && result.First != nil:
		return failed(fmt.Errorf("%s is not reproduced: the first difference is in %s at step %d", dir, result.First.Fields[0].Key, result.First.Step))
	}
	return r.limit.enforce(result.Verdict)
}

func (r *folderReplay) chooseMission(cmd *cobra.Command, f *folder.Flight, law string) (mission.Mission, error) {
	m, warnings, err := rerun.Choose(f, r.mission)
	if err == nil && !r.fromVideo && rerun.NeedsVideo(f, m) {
		warnings = append(warnings, "this mission lists markers that the flight did not look for; add --from-video to find them")
	}
	for _, warning := range warnings {
		cmd.PrintErrln("warning:", warning)
	}
	if err != nil || law == "" {
		return m, err
	}
	name, err := pick("--law", law, guidance.Names())
	m.Law = m.Law.Replaced(name)
	return m, err
}
