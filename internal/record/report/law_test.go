package report

import (
	"strings"
	"testing"

	"github.com/weber/weber/recordings/folder"
)

func TestAnotherLawsGainsAreNotShownAsTheMissions(t *testing.T) {
	s := summary{header: folder.Header{Mission: folder.Mission{Law: "gradient"}}}
	s.addLaw(folder.Step{Output: folder.Output{Gains: map[string]folder.Number{"k": 1}}})
	s.addLaw(folder.Step{
		Input:  folder.Input{Commands: []folder.Command{{Kind: "law", Value: 4}}},
		Output: folder.Output{Gains: map[string]folder.Number{"beta": 2}},
	})
	const want = "gradient on the estimate, k = 1; a ground station asked for another in flight"
	if got := s.describeLaw(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTheVerdictCreditsTheMissionsLawOnlyIfNoOtherWasAskedFor(t *testing.T) {
	header := folder.Header{Mission: folder.Mission{Law: "gradient"}}
	for _, kind := range []string{"height", "law"} {
		ask := func(s *folder.Step) { s.Input.Commands = []folder.Command{{Kind: kind, Value: 4}} }
		details := script(header, during(10, 10.1, ask)).verdict(0).Details
		if named := strings.Contains(details[0], "gradient"); named == (kind == "law") {
			t.Errorf("after a change of %s, the verdict says %q", kind, details[0])
		}
	}
}
