package calib

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"regexp"
	"strings"

	"github.com/weber/weber/internal/base/textfile"
)

// parse tells a file's syntax from its content, never from its name.
func parse(data []byte) (*node, error) {
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return parseNPZ(data)
	case bytes.HasPrefix(data, []byte("\x93NUMPY")):
		return parseNPY(data)
	case len(data) > 1 && data[0] == 0x80 && data[1] <= 5:
		return nil, errors.New("this is a Python pickle, which is a program and is not read; " + saveAsNPZ)
	case bytes.HasPrefix(data, []byte("MATLAB ")) && bytes.Contains(data[:min(len(data), 32)], []byte("MAT-file")):
		return nil, errors.New("this is a MATLAB .mat file, which is not read; in MATLAB, save the text of " +
			"jsonencode(cameraParams.Intrinsics) to a file")
	}
	data, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	return parseText(data)
}

var (
	// pythonBytes matches the observations that mrcal packs into its models.
	pythonBytes = regexp.MustCompile(`:\s*[bB]'[^'\n]*'`)
	// ocamHeading matches the first line of OCamCalib's calib_results.txt.
	ocamHeading = regexp.MustCompile(`(?i)polynomial coefficients for the direct mapping`)
)

// headBytes is how far into a text its syntax must show.
const headBytes = 64 << 10

func parseText(data []byte) (*node, error) {
	if len(data) <= maxTextBytes {
		data = textfile.Unfence(data)
	}
	if bytes.Contains(data, []byte("'lensmodel'")) || bytes.Contains(data, []byte("'LENSMODEL'")) {
		data = pythonBytes.ReplaceAll(data, []byte(": ''"))
	}
	start := bytes.TrimSpace(data)
	switch head := start[:min(len(start), headBytes)]; {
	case len(start) == 0:
		return nil, errors.New("the file is empty; write it again, or run \"weber calib intrinsics\"")
	case start[0] == '{' && json.Valid(data):
		return parseJSON(data)
	case len(data) > maxTextBytes:
		return nil, fmt.Errorf("the file is larger than %d MiB; %s", maxTextBytes>>20, keepOnlyTheLens)
	case start[0] == '<':
		return parseXML(data)
	case ocamHeading.Match(head):
		return nil, unsupportedModel("Scaramuzza, from OCamCalib")
	case gazeboBlock.Match(head):
		return parseGazebo(string(data))
	case realSenseHeading.Match(head):
		return parseRealSense(string(data))
	case colmapRow.Match(head):
		return parseCOLMAP(string(data))
	}
	text := string(data)
	if sections, ok := parseINI(text); ok {
		return sections, nil
	}
	if table, ok := parseTable(text); ok {
		return table, nil
	}
	return parseYAML(data)
}

// numbered yields each line of a text after its number, which counts from 1.
func numbered(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		line := 0
		for row := range strings.SplitSeq(text, "\n") {
			if line++; !yield(line, row) {
				return
			}
		}
	}
}
