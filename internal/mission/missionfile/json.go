package missionfile

import (
	"encoding/json"
	"regexp"
)

// jsonEscape matches a pair of surrogates, and the other escapes, so that an escaped backslash starts none.
var jsonEscape = regexp.MustCompile(`(?i)\\ud[89ab]..\\ud[c-f]..|\\.`)

// joinSurrogates spells out the one escape of JSON that YAML lacks: Python writes each emoji as two halves.
func joinSurrogates(text []byte) []byte {
	if !json.Valid(text) {
		return text
	}
	return jsonEscape.ReplaceAllFunc(text, func(escape []byte) []byte {
		var character string
		if len(escape) == 2 || json.Unmarshal([]byte(`"`+string(escape)+`"`), &character) != nil {
			return escape
		}
		return []byte(character)
	})
}
