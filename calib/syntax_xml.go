package calib

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
)

// parseXML reads OpenCV's FileStorage XML, in which an element's text is a scalar or a list.
func parseXML(data []byte) (*node, error) {
	if bytes.Count(data, []byte("=")) > maxMarks {
		return nil, tooMany(maxMarks, "attributes")
	}
	decoder := xml.NewDecoder(bytes.NewReader(data))
	// The text is UTF-8 by now, whatever it declares.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	document := &node{}
	open := []*node{document}
	var spent budget
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			if len(document.items) == 1 {
				return &node{items: document.items[0].items}, nil
			}
			return document, nil
		} else if err != nil {
			return nil, fmt.Errorf("%w; fix the syntax there, or write the file again", err)
		}
		current := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			if err := spent.spend(len(open)); err != nil {
				return nil, err
			}
			element := &node{line: line}
			current.add(strings.Trim(token.Name.Local, "_"), element) // "_" is a list's item
			open = append(open, element)
		case xml.CharData:
			for i, row := range numbered(string(token)) {
				for word := range strings.FieldsSeq(row) {
					if err := spent.spend(0); err != nil {
						return nil, err
					}
					if current != document {
						spent.append(current, &node{text: strings.Trim(word, `"`), line: line + i - 1})
					}
				}
			}
		case xml.EndElement:
			if len(current.items) == 1 && current.items[0].key == "" && current.items[0].items == nil {
				current.text, current.items = current.items[0].text, nil
			}
			open = open[:len(open)-1]
		}
	}
}
