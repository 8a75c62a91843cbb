package calib

import (
	"bytes"
	"encoding/json"
	"fmt"
)

func parseJSON(data []byte) (*node, error) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	return (&jsonReader{decoder: decoder, data: data, line: 1}).value(0)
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
		if opening == '{' {
			n.add(fmt.Sprint(key), item)
		} else {
			r.spent.append(n, item)
		}
	}
	_, err = r.decoder.Token()
	return n, err
}
