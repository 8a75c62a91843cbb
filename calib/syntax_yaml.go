package calib

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"
)

// longList is the length in bytes past which a list of numbers cannot be part of a lens.
const longList = 8 << 10

// notYAML matches OpenCV's "%YAML:1.0" directive and the comments of its JSON.
var notYAML = regexp.MustCompile(`(?im)^[ \t]*(%YAML|//).*$`)

// parseYAML reads YAML, OpenCV's dialects of YAML and JSON, and mrcal's Python literals. Documents are merged.
func parseYAML(data []byte) (*node, error) {
	fix := "fix the syntax there, or write the file again"
	if at := bytes.Index(data, []byte("\n\t")); at >= 0 {
		fix = fmt.Sprintf("line %d is indented with a tab: use spaces, as many as on the lines beside it",
			bytes.Count(data[:at], []byte("\n"))+2)
	}
	// The library builds its whole tree, at some 400 bytes a value, before any can be counted.
	data = withoutLongLists(data)
	marks := 0
	for _, mark := range []string{",", ":", "[", "{", "?", "- ", "-\n", "\t"} {
		marks += bytes.Count(data, []byte(mark))
	}
	if marks > maxMarks {
		return nil, tooMany(maxMarks, "keys and values")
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

// withoutLongLists empties the corner lists and undistortion maps that are saved beside a lens. Lines keep
// their numbers.
func withoutLongLists(data []byte) []byte {
	var kept []byte
	for {
		open := bytes.IndexByte(data, '[')
		if open < 0 {
			return append(kept, data...)
		}
		kept, data = append(kept, data[:open+1]...), data[open+1:]
		length := len(data) - len(bytes.TrimLeft(data, "0123456789.,+-eE \t\nNanIf"))
		if length > longList && length < len(data) && data[length] == ']' {
			kept = append(kept, tooLong...)
			kept = append(kept, bytes.Repeat([]byte("\n "), bytes.Count(data[:length], []byte("\n")))...)
			data = data[length:]
		}
	}
}

func fromYAML(y *yaml.Node, depth int, spent *budget) (*node, error) {
	if err := spent.spend(depth); err != nil {
		return nil, err
	}
	if y.Alias != nil {
		spent.values += aliasCost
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
