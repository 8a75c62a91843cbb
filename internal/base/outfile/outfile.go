package outfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/weber/weber/recordings/folder"
)

var recorded = []string{
	folder.HeaderFile, folder.StepsFile, folder.StepsFile + ".gz", folder.VideoFile, folder.FramesFile,
	folder.WireFile, folder.MissionFile, folder.CalibrationFile, folder.ScriptFile,
}

// Write makes the file at path from what write produces. A pipe or a device is written in place.
func Write(path string, write func(io.Writer) error) error {
	return Replace(path, func(draft string) error {
		file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
		if err != nil {
			return err
		}
		buffered := bufio.NewWriterSize(file, 64<<10)
		if err = write(buffered); err == nil {
			err = buffered.Flush()
		}
		return errors.Join(err, file.Close())
	})
}

// Replace has create make a draft with the same name elsewhere, and moves that to path if it succeeds.
func Replace(path string, create func(draft string) error) error {
	if err := Check(path); err != nil {
		return err
	}
	if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || path == "/dev/stdout") {
		return create(path)
	}
	path = resolve(path)
	drafts, err := os.MkdirTemp(filepath.Dir(path), ".weber-")
	var cause *fs.PathError
	if errors.As(err, &cause) {
		err = cause.Err
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w; name a file in a folder that exists and that you may write to", path, err)
	}
	draft := filepath.Join(drafts, filepath.Base(path))
	if err = create(draft); err == nil {
		err = os.Rename(draft, path)
	}
	return errors.Join(err, os.RemoveAll(drafts))
}

// Check refuses a path that is a folder, or that belongs to a recorded flight.
func Check(path string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("%s is a folder; name a file to write", path)
	}
	target := resolve(path)
	for _, name := range recorded {
		if strings.EqualFold(name, filepath.Base(target)) && isFlight(filepath.Dir(target)) {
			return fmt.Errorf("%s is part of a recorded flight, which is never overwritten; choose another name", path)
		}
	}
	return nil
}

func isFlight(dir string) bool {
	_, err := folder.Open(dir)
	return err == nil || errors.Is(err, folder.ErrNewer)
}

func resolve(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}
