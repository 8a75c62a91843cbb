package textfile

import (
	"bytes"
	"regexp"
)

var fence = regexp.MustCompile("(?m)^```.*$")

// Unfence empties the lines around a block that was copied from Markdown.
func Unfence(text []byte) []byte {
	if !bytes.Contains(text, []byte("```")) {
		return text
	}
	return fence.ReplaceAll(text, nil)
}
