package outfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/weber/weber/recordings/folder"
)

// The files of a flight's folder, and those that each of its cameras has.
var (
	flightFiles = []string{
		folder.HeaderFile, folder.StepsFile, folder.StepsFile + ".gz", folder.WireFile, folder.MissionFile,
		folder.ScriptFile,
	}
	cameraFiles = []string{folder.VideoFile, folder.WindowsFile, folder.FramesFile, folder.CalibrationFile}
)

// Write makes the file at path from what write produces. A pipe or a device is written in place.
func Write(path string, write func(io.Writer) error) error {
	file, err := Create(path)
	if err != nil {
		return err
	}
	return file.Finish(write(file))
}

// File is an output that takes the place of the old one only when it is whole.
type File struct {
	*bufio.Writer
	file  *os.File
	draft draft
}

// Create is Write for an output that is produced bit by bit. It must be finished.
func Create(path string) (*File, error) {
	d, err := newDraft(path)
	if err != nil {
		return nil, err
	}
	file, err := os.OpenFile(d.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, d.finish(err)
	}
	return &File{bufio.NewWriterSize(file, 64<<10), file, d}, nil
}

// Finish puts the file in its place, unless writing it failed or err is not nil.
func (f *File) Finish(err error) error {
	if err == nil {
		err = f.Flush()
	}
	return f.draft.finish(errors.Join(err, f.file.Close()))
}

// Replace has create make a draft with the same name elsewhere, and moves that to path if it succeeds.
func Replace(path string, create func(draft string) error) error {
	d, err := newDraft(path)
	if err != nil {
		return err
	}
	return d.finish(create(d.path))
}

// draft is a file in a folder of its own beside its target. A pipe or a device is its own draft.
type draft struct{ path, target string }

func newDraft(path string) (draft, error) {
	if err := Check(path); err != nil {
		return draft{}, err
	}
	if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || path == "/dev/stdout") {
		return draft{path, path}, nil
	}
	path = resolve(path)
	drafts, err := os.MkdirTemp(filepath.Dir(path), ".weber-")
	var cause *fs.PathError
	if errors.As(err, &cause) {
		err = cause.Err
	}
	if errors.Is(err, syscall.ENOSPC) {
		return draft{}, Incomplete{fmt.Errorf("cannot write %s: %w; %s", path, err, makeRoom)}
	} else if err != nil {
		const fix = "name a file in a folder that exists and that you may write to"
		return draft{}, fmt.Errorf("cannot write %s: %w; %s", path, err, fix)
	}
	return draft{filepath.Join(drafts, filepath.Base(path)), path}, nil
}

const makeRoom = "make room on its disk, or name a file on another"

// finish moves the draft to its target if err is nil, and otherwise drops it.
func (d draft) finish(err error) error {
	var cause *fs.PathError
	if errors.As(err, &cause) && cause.Path == d.path && cause.Op == "write" {
		err = Incomplete{fmt.Errorf("cannot write %s: %w; %s", d.target, cause.Err, makeRoom)}
	}
	if d.path == d.target {
		return err
	}
	if err == nil {
		err = os.Rename(d.path, d.target)
	}
	return errors.Join(err, os.RemoveAll(filepath.Dir(d.path)))
}

// Check refuses a path that is a folder, or that belongs to a recorded flight.
func Check(path string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("%s is a folder; name a file to write", path)
	}
	target := resolve(path)
	for _, name := range recordedIn(filepath.Dir(target)) {
		if strings.EqualFold(name, filepath.Base(target)) {
			return fmt.Errorf("%s is part of a recorded flight, which is never overwritten; choose another name", path)
		}
	}
	return nil
}

// recordedIn names the files of the flight in dir, or none if it holds no flight.
func recordedIn(dir string) []string {
	cameras := 1
	if f, err := folder.Open(dir); err == nil {
		cameras = len(f.Header.Mission.AllCameras())
	} else if !errors.Is(err, folder.ErrNewer) {
		return nil
	}
	names := slices.Clone(flightFiles)
	for camera := range cameras {
		for _, name := range cameraFiles {
			names = append(names, folder.FileOf(camera, name))
		}
	}
	return names
}

func resolve(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}
