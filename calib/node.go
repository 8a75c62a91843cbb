package calib

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// node is a value in a calibration file of any syntax: a scalar, a list, or a mapping, whose items have keys.
type node struct {
	key, plainKey string
	text          string
	items         []*node
	line          int
}

// lineError is a fault at a known line.
type lineError struct {
	line int
	error
}

func (n *node) errorf(format string, args ...any) error {
	if n == nil {
		return fmt.Errorf(format, args...)
	}
	if n.key != "" {
		format, args = "%s: "+format, append([]any{clip(n.key)}, args...)
	}
	return lineError{n.line, fmt.Errorf(format, args...)}
}

// locate puts the file, and the line where it is known, before an error.
func locate(path string, err error) error {
	var at lineError
	if errors.As(err, &at) && at.line > 0 {
		return fmt.Errorf("%s:%d: %w", path, at.line, err)
	}
	return fmt.Errorf("%s: %w", path, err)
}

// clip makes a file's text fit for a message.
func clip(text string) string {
	text = strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return '?'
	}, text)
	if runes := []rune(text); len(runes) > 80 {
		return string(runes[:80]) + "…"
	}
	return text
}

// plain drops case and punctuation, so that Camera_Matrix, cameraMatrix and "camera matrix" are one name.
func plain(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// add appends an item under a key, which is empty in a list.
func (n *node) add(key string, item *node) {
	item.key, item.plainKey = key, plain(key)
	n.items = append(n.items, item)
}

// get returns the item under the first of the plain names that is present, or nil.
func (n *node) get(names ...string) *node {
	if n == nil {
		return nil
	}
	var best *node
	for _, item := range n.items {
		if item.key == "" {
			continue
		}
		for i, name := range names {
			if name == item.plainKey {
				best, names = item, names[:i]
				break
			}
		}
	}
	return best
}

// all gathers the items under a key that may be repeated. Its leaves are theirs, in order.
func (n *node) all(name string) *node {
	gathered := &node{}
	if first := n.get(name); first != nil {
		gathered.key, gathered.line = first.key, first.line
		for _, item := range n.items {
			if item.plainKey == name {
				gathered.items = append(gathered.items, item)
			}
		}
	}
	return gathered
}

// word returns a scalar's text. It is empty for any other value, and for none.
func (n *node) word() string {
	if n == nil {
		return ""
	}
	return n.text
}

// list returns a list's items. It is nil for any other value, and for none.
func (n *node) list() []*node {
	if n == nil || len(n.items) == 0 || n.items[0].key != "" {
		return nil
	}
	return n.items
}

// leaves returns the scalars of a list, of nested lists, or of a matrix's data, in order.
func (n *node) leaves() []*node {
	if n == nil {
		return nil
	}
	if data := n.get("data"); data != nil {
		return data.leaves()
	}
	if n.items == nil && n.text != "" {
		return []*node{n}
	}
	var all []*node
	for _, item := range n.items {
		if item.key == "" && item.items == nil { // a null keeps its place, or the numbers after it would shift
			all = append(all, item)
		} else {
			all = append(all, item.leaves()...)
		}
	}
	return all
}
