package recorder

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"sync/atomic"

	"golang.org/x/sys/unix"
)

var errReserve = errors.New("the disk is down to its reserve; delete old flights, or lower the mission's recording reserve")

// disk is the file system, which tests make stall and fill.
type disk interface {
	create(path string) (handle, error)
	free(dir string) (int64, error)
}

type handle interface {
	io.WriterAt
	io.Closer
	Truncate(size int64) error
	Sync() error
}

type realDisk struct{}

func (realDisk) create(path string) (handle, error) {
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
}

func (realDisk) free(dir string) (int64, error) {
	var stat unix.Statfs_t
	if err := unix.Statfs(dir, &stat); err != nil {
		return 0, err
	}
	if stat.Blocks == 0 {
		return 0, errors.ErrUnsupported
	}
	return int64(stat.Bavail) * int64(stat.Bsize), nil
}

// file grows by whole records, unbuffered, so that it is valid whenever the process dies.
type file struct {
	handle
	path    string
	disk    disk
	reserve int64
	size    int64
	// unsynced is true if the file has grown since the disk was last asked to keep it.
	unsynced atomic.Bool
}

// append adds a record, unless that would eat into the reserve. A file system that cannot
// tell its free space is written to until it refuses.
func (f *file) append(record []byte) error {
	if f.reserve > 0 {
		if free, err := f.disk.free(filepath.Dir(f.path)); err == nil && free-int64(len(record)) < f.reserve {
			return errReserve
		}
	}
	return f.force(record)
}

// force adds a record whole or not at all, whatever the reserve.
func (f *file) force(record []byte) error {
	if _, err := f.WriteAt(record, f.size); err != nil {
		_ = f.Truncate(f.size) // failing that, the next record goes over the fragment
		return err
	}
	f.size += int64(len(record))
	f.unsynced.Store(true)
	return nil
}
