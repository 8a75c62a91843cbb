package outfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Incomplete is the error for a file that could be created, but not filled.
type Incomplete struct{ error }

func (i Incomplete) Unwrap() error { return i.error }

// WriteNew writes a file that does not exist yet, whole or not at all.
func WriteNew(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s: %w, and is left as it is; name another file", path, fs.ErrExist)
	} else if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err = errors.Join(err, file.Close()); err != nil {
		return Incomplete{errors.Join(err, os.Remove(path))}
	}
	return nil
}

// WriteNumbered writes stem+ending or, if that exists, the first free one of stem-2+ending, stem-3+ending, …
func WriteNumbered(stem, ending string, data []byte) (path string, err error) {
	path = stem + ending
	for n := 2; ; n++ {
		if err := WriteNew(path, data); !errors.Is(err, fs.ErrExist) {
			return path, err
		}
		path = fmt.Sprintf("%s-%d%s", stem, n, ending)
	}
}

// MakeFolder makes the named folder, or else a numbered one after stem. It never reuses one that holds anything.
func MakeFolder(named, stem string) (string, error) {
	if named != "" {
		if entries, _ := os.ReadDir(named); len(entries) > 0 {
			return "", fmt.Errorf("%s is not empty; name a new folder", named)
		}
		return named, os.MkdirAll(named, 0o755)
	}
	for n, dir := 2, stem; ; n, dir = n+1, fmt.Sprintf("%s-%d", stem, n) {
		if err := os.Mkdir(dir, 0o755); err == nil {
			return dir, nil
		} else if !errors.Is(err, fs.ErrExist) {
			return "", fmt.Errorf("%w; run in a folder that you may write to, or name one with --out", err)
		}
	}
}

// WriteIfNamed is Write, but passes nil to write where there is no path.
func WriteIfNamed(path string, write func(io.Writer) error) error {
	if path == "" {
		return write(nil)
	}
	return Write(path, write)
}

// CheckWritable refuses an --out that cannot be written.
func CheckWritable(path string) error {
	if out, err := os.Stat(path); err == nil && !out.Mode().IsRegular() {
		return nil
	}
	probe, err := os.CreateTemp(filepath.Dir(path), ".weber-*")
	if err != nil {
		return fmt.Errorf("--out %s: %w; name a file in a folder that exists and that you may write to", path,
			errors.Unwrap(err))
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

// WriteBytes keeps the old file until the new one is whole.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}
