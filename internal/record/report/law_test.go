package report

import (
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
