package folder

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/weber/weber/internal/base/textfile"
)

// maxRecord bounds the header, and each line of the steps.
const maxRecord = 1 << 20

// ErrNewer is wrapped by the error for a folder whose version is above Version.
var ErrNewer = errors.New("recorded by a newer weber")

// Flight is a flight folder. It holds no file open.
type Flight struct {
	Dir    string
	Header Header
}

// Open reads a flight folder's header, from whichever of its two copies is whole.
func Open(dir string) (*Flight, error) {
	info, err := os.Stat(dir)
	if err != nil {
		return nil, fmt.Errorf("%w; name a folder that weber fly or weber sim --record wrote", err)
	}
	if !info.IsDir() {
		return nil, fmt.Errorf("%s is a file; name the flight folder that holds %s", dir, HeaderFile)
	}
	first, firstErr := headerFile(dir)
	second, secondErr := headerLine(dir)
	switch {
	case errors.Is(firstErr, ErrNewer):
		return nil, fmt.Errorf("%s: %w", dir, firstErr)
	case errors.Is(secondErr, ErrNewer):
		return nil, fmt.Errorf("%s: %w", dir, secondErr)
	case secondErr == nil:
		return &Flight{Dir: dir, Header: second}, nil
	case firstErr == nil:
		return &Flight{Dir: dir, Header: first}, nil
	case errors.Is(firstErr, fs.ErrNotExist) && errors.Is(secondErr, fs.ErrNotExist):
		return nil, fmt.Errorf("%s is not a flight folder: it has no %s; %s", dir, HeaderFile, suggestFolder(dir))
	}
	return nil, fmt.Errorf("%s has no readable header (%s: %w; %s: %w); restore either file from a copy",
		dir, HeaderFile, firstErr, StepsFile, secondErr)
}

// suggestFolder helps a user who named the folder above the flights.
func suggestFolder(dir string) string {
	entries, _ := os.ReadDir(dir) // an unreadable folder only loses the hint
	for i := len(entries) - 1; i >= 0; i-- {
		inside := filepath.Join(dir, entries[i].Name())
		if _, err := os.Stat(filepath.Join(inside, HeaderFile)); err == nil {
			return "name one of the flights inside it, such as " + inside
		}
	}
	return "name a folder that weber fly or weber sim --record wrote"
}

func headerFile(dir string) (Header, error) {
	file, err := openRegular(filepath.Join(dir, HeaderFile))
	if err != nil {
		return Header{}, err
	}
	data, err := io.ReadAll(io.LimitReader(file, maxRecord+1))
	if err = errors.Join(err, file.Close()); err != nil {
		return Header{}, err
	}
	if len(data) > maxRecord {
		return Header{}, errTooLong
	}
	if data, err = textfile.Decode(data); err != nil {
		return Header{}, err
	}
	return parseHeader(data)
}

func headerLine(dir string) (Header, error) {
	lines, err := openLines(dir)
	if err != nil {
		return Header{}, err
	}
	defer func() { _ = lines.file.Close() }()
	data, err := lines.next()
	if err != nil {
		return Header{}, err
	}
	var line struct {
		Header json.RawMessage `json:"header"`
	}
	if err := json.Unmarshal(data, &line); err != nil {
		return Header{}, err
	}
	return parseHeader(line.Header)
}

// parseHeader looks at the version first, since a newer header may not fit today's type.
func parseHeader(data []byte) (Header, error) {
	var label struct {
		Format  string `json:"format"`
		Version int    `json:"version"`
	}
	if err := json.Unmarshal(data, &label); err != nil {
		return Header{}, err
	}
	if label.Format != Format || label.Version < 1 {
		return Header{}, fmt.Errorf("not the header of a %s folder", Format)
	}
	if label.Version > Version {
		return Header{}, fmt.Errorf("%w: the folder has format version %d, and this release reads up to %d; upgrade weber to open it",
			ErrNewer, label.Version, Version)
	}
	var header Header
	err := json.Unmarshal(data, &header)
	return header, err
}

// openRegular refuses pipes and devices, which could be read for ever.
func openRegular(path string) (*os.File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not an ordinary file", path)
	}
	return os.Open(path)
}
