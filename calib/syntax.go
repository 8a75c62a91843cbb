package calib

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"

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
	}
	data, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	if bytes.Contains(data, []byte("```")) {
		data = fence.ReplaceAll(data, nil)
	}
	if bytes.Contains(data, []byte("'lensmodel'")) || bytes.Contains(data, []byte("'LENSMODEL'")) {
		data = pythonBytes.ReplaceAll(data, []byte(": ''"))
	}
	start := bytes.TrimSpace(data)
	switch {
	case len(start) == 0:
		return nil, errors.New("the file is empty; write it again, or run \"weber calib intrinsics\"")
	case start[0] == '{' && json.Valid(data):
		decoder := json.NewDecoder(bytes.NewReader(data))
		decoder.UseNumber()
		return (&jsonReader{decoder: decoder, data: data, line: 1}).value(0)
	case len(data) > maxTextBytes:
		return nil, fmt.Errorf("the file is larger than %d MiB; keep only the camera matrix, the distortion and the size", maxTextBytes>>20)
	case start[0] == '<':
		return parseXML(data)
	}
	if table, ok := parseTable(string(data)); ok {
		return table, nil
	}
	return parseYAML(data)
}

var (
	// notYAML matches OpenCV's "%YAML:1.0" directive and the comments of its JSON.
	notYAML = regexp.MustCompile(`(?im)^[ \t]*(%YAML|//).*$`)
	// pythonBytes matches the observations that mrcal packs into its models.
	pythonBytes = regexp.MustCompile(`:\s*[bB]'[^'\n]*'`)
	// fence matches the lines around a block that was copied from Markdown.
	fence = regexp.MustCompile("(?m)^```.*$")
)

// parseYAML reads YAML, OpenCV's dialects of YAML and JSON, and mrcal's Python literals. Documents are merged.
func parseYAML(data []byte) (*node, error) {
	fix := "fix the syntax there, or write the file again"
	if at := bytes.Index(data, []byte("\n\t")); at >= 0 {
		fix = fmt.Sprintf("line %d is indented with a tab: use spaces, as many as on the lines beside it", bytes.Count(data[:at], []byte("\n"))+2)
	}
	data = bytes.ReplaceAll(notYAML.ReplaceAll(data, nil), []byte("\t"), []byte("    "))
	data = bytes.ReplaceAll(data, []byte("\u00a0"), []byte(" "))
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	root := &node{}
	var spent budget
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return root, nil
		} else if err != nil {
			return nil, fmt.Errorf("%s; %s", strings.TrimPrefix(err.Error(), "yaml: "), fix)
		}
		for _, content := range document.Content {
			converted, err := fromYAML(content, 0, &spent)
			if err != nil {
				return nil, err
			}
			root.items = append(root.items, converted.items...)
		}
	}
}

func fromYAML(y *yaml.Node, depth int, spent *budget) (*node, error) {
	if err := spent.spend(depth); err != nil {
		return nil, err
	}
	if y.Alias != nil {
		*spent += aliasCost
		return fromYAML(y.Alias, depth+1, spent)
	}
	if strings.Contains(y.Tag, "numpy") {
		return &node{line: y.Line, text: "a pickled NumPy array (write array.tolist() instead)"}, nil
	}
	n := &node{line: y.Line}
	if y.Kind == yaml.ScalarNode && y.Tag != "!!null" {
		n.text = y.Value
	}
	groups := map[string]*node{}
	for i := 0; i < len(y.Content); i++ {
		key, line := "", y.Content[i].Line
		if y.Kind == yaml.MappingNode {
			key = y.Content[i].Value
			i++
		}
		item, err := fromYAML(y.Content[i], depth+1, spent)
		if err != nil {
			return nil, err
		}
		item.line = line
		group, rest, dotted := strings.Cut(key, ".")
		switch {
		case key == "<<":
			n.items = append(n.items, item.items...)
		case len(n.items) > 0 && item.text == "" && item.items == nil && fractionPart.MatchString(key):
			n.items[len(n.items)-1].text += "," + key // {fx: 702,5} reads as fx: 702 and a key 5
		case dotted && group != "": // Camera.fx, as ORB-SLAM writes
			if groups[group] == nil {
				groups[group] = &node{line: line}
				n.add(group, groups[group])
			}
			groups[group].add(rest, item)
		default:
			n.add(key, item)
		}
	}
	return n, nil
}

// jsonReader reads valid JSON, keeping the order of keys and their lines.
type jsonReader struct {
	decoder *json.Decoder
	data    []byte
	spent   budget
	offset  int64
	line    int
}

func (r *jsonReader) value(depth int) (*node, error) {
	if err := r.spent.spend(depth); err != nil {
		return nil, err
	}
	token, err := r.decoder.Token()
	if err != nil {
		return nil, err
	}
	r.line += bytes.Count(r.data[r.offset:r.decoder.InputOffset()], []byte("\n"))
	r.offset = r.decoder.InputOffset()
	n := &node{line: r.line}
	opening, nested := token.(json.Delim)
	if !nested {
		if token != nil {
			n.text = fmt.Sprint(token)
		}
		return n, nil
	}
	for r.decoder.More() {
		var key json.Token = ""
		if opening == '{' {
			if key, err = r.decoder.Token(); err != nil {
				return nil, err
			}
		}
		item, err := r.value(depth + 1)
		if err != nil {
			return nil, err
		}
		n.add(fmt.Sprint(key), item)
	}
	_, err = r.decoder.Token()
	return n, err
}
