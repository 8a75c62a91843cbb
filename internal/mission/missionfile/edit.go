package missionfile

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/weber/weber/internal/base/textfile"
)

// CameraKey is a key with its value, as one line of YAML.
type CameraKey struct{ Key, Value string }

var errLayout = errors.New("its camera is written in a way that weber cannot edit safely")

// WithCamera returns the mission file at path with some of its camera's keys set. Everything else keeps its
// comments, order and spacing. The result is UTF-8, with the file's own line ends.
// The name picks one of a list of cameras, and is empty where there is no list.
func WithCamera(path, name string, settings ...CameraKey) ([]byte, error) {
	raw, err := textfile.ReadRaw(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	text, err := textfile.Decode(raw)
	for i := 0; err == nil && i < len(settings); i++ {
		text, err = setCameraKey(text, name, settings[i])
	}
	if err != nil {
		return nil, fmt.Errorf("%s is unchanged: %w; paste the lines by hand", path, err)
	}
	if bytes.Contains(bytes.ReplaceAll(raw, []byte{0}, nil), []byte("\r\n")) {
		text = bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n"))
	}
	return text, nil
}

// setCameraKey edits the text, since encoding the tree again would lose its blank lines and move its comments.
// It then proves that the text means what it did, but for that key.
func setCameraKey(text []byte, name string, s CameraKey) ([]byte, error) {
	text = []byte(typographic.Replace(string(text)))
	var root yaml.Node
	if yaml.Unmarshal(text, &root) != nil || len(root.Content) == 0 {
		return nil, errLayout
	}
	top := root.Content[0]
	camera, index := findCamera(top, name)
	if camera == nil || camera.Kind != yaml.MappingNode || len(camera.Content) == 0 {
		return nil, errLayout
	}
	s.Key = spelling(camera, s.Key)
	edited := []byte(page(text).set(camera, s))

	var want, got map[string]any
	var value any
	err := errors.Join(yaml.Unmarshal(text, &want), yaml.Unmarshal(edited, &got),
		yaml.Unmarshal([]byte(s.Value), &value))
	keys, ok := want[spelling(top, "camera")].(map[string]any)
	if list, _ := want[spelling(top, "cameras")].([]any); name != "" && index < len(list) {
		keys, ok = list[index].(map[string]any)
	}
	if err != nil || !ok {
		return nil, errLayout
	}
	if keys[s.Key] = value; !reflect.DeepEqual(want, got) {
		return nil, errLayout
	}
	return edited, nil
}

// findCamera returns nil if there is no such camera, and its index too if it is in a list.
func findCamera(top *yaml.Node, name string) (camera *yaml.Node, index int) {
	_, list := lookUp(top, "cameras")
	if name == "" || list == nil {
		_, camera = lookUp(top, "camera")
		return camera, 0
	}
	for i, item := range list.Content {
		if _, own := lookUp(item, "name"); own != nil && own.Value == name {
			return item, i
		}
	}
	return nil, 0
}

func lookUp(mapping *yaml.Node, name string) (key, value *yaml.Node) {
	for i := 0; mapping.Kind == yaml.MappingNode && i+1 < len(mapping.Content); i += 2 {
		if fold(mapping.Content[i].Value) == fold(name) {
			return mapping.Content[i], mapping.Content[i+1]
		}
	}
	return nil, nil
}

// spelling returns a key as the mapping writes it, or as given if it has none.
func spelling(mapping *yaml.Node, name string) string {
	if key, _ := lookUp(mapping, name); key != nil {
		return key.Value
	}
	return name
}

// page is a file's text, in which a node's place can be found.
type page []byte

var comment = regexp.MustCompile(`(?m)(?:^|[ \t])(#.*)$`)

func (p page) set(mapping *yaml.Node, s CameraKey) string {
	line, indent := s.Key+": "+s.Value, strings.Repeat(" ", mapping.Content[0].Column-1)
	key, value := lookUp(mapping, s.Key)
	if key != nil {
		// The comments inside a value of several lines move above its key.
		from, to, above := p.start(key), max(p.end(value), p.end(key)+1), ""
		for _, match := range comment.FindAllSubmatch(p[from:min(to, len(p))], -1) {
			above += string(match[1]) + "\n" + indent
		}
		return string(p[:from]) + above + line + string(p[min(to, len(p)):])
	}
	end := p.end(mapping.Content[len(mapping.Content)-1])
	if mapping.Style&yaml.FlowStyle != 0 {
		return string(p[:end]) + ", " + line + string(p[end:])
	}
	rest, _, _ := bytes.Cut(p[end:], []byte("\n"))
	end += len(rest)
	return string(p[:end]) + "\n" + indent + line + string(p[end:])
}

// start converts a node's line and column, which counts characters, to an offset.
func (p page) start(node *yaml.Node) int {
	offset := 0
	for range node.Line - 1 {
		offset += bytes.IndexByte(p[offset:], '\n') + 1
	}
	rest := []rune(string(p[offset:]))
	return offset + len(string(rest[:min(node.Column-1, len(rest))]))
}

// end is the offset after a node. It may be wrong for a scalar with escapes or several lines.
func (p page) end(node *yaml.Node) int {
	end := p.start(node)
	switch {
	case len(node.Content) > 0:
		end = p.end(node.Content[len(node.Content)-1])
	case node.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0:
		end += len(node.Value) + 2
	default:
		end += len(node.Value)
	}
	end = min(end, len(p))
	if node.Style&yaml.FlowStyle == 0 {
		return end
	}
	for inComment := false; end < len(p); end++ {
		inComment = p[end] == '#' || inComment && p[end] != '\n'
		if !inComment && slices.Contains([]byte("]}"), p[end]) {
			return end + 1
		}
	}
	return end
}
