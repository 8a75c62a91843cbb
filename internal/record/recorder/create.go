package recorder

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/klauspost/compress/gzip"

	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/recordings/folder"
)

// videoMargin is how far above the reserve the video stops, which leaves the steps
// and the link's log room for some ten minutes more.
const videoMargin = 200 << 20

// New starts a recording in dir, which must be new or empty. The mission's lens
// must be the one that the step function has, sized for the frames.
func New(dir string, m mission.Mission, options Options) (*Recorder, error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, fmt.Errorf("cannot record: %w; name a folder that you may write to", err)
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, fmt.Errorf("cannot record: %w", err)
	}
	if len(entries) > 0 {
		return nil, fmt.Errorf("cannot record in %s: it is not empty, and a flight is never overwritten; name a new folder", dir)
	}
	r := &Recorder{dir: dir, options: options.withDefaults(), closed: make(chan struct{})}
	if err := r.start(m); err != nil {
		for _, f := range r.files {
			_ = f.Close() // the first error is the one to tell
			_ = os.Remove(f.path)
		}
		return nil, fmt.Errorf("cannot record in %s: %w; free some space, or name another folder", dir, err)
	}
	return r, nil
}

// NewIn starts a recording in a new folder under parent, such as 0007-2026-05-17-143005. The
// number is one above the highest there, so that flights sort in order whatever the clock says.
func NewIn(parent string, m mission.Mission, options Options) (*Recorder, error) {
	options = options.withDefaults()
	const fix = "set recording.folder to a folder that you may write to"
	parent = filepath.Clean(parent)
	if err := os.MkdirAll(parent, 0o755); err != nil {
		return nil, fmt.Errorf("cannot record: %w; %s", err, fix)
	}
	for number := highestNumber(parent) + 1; ; number++ {
		dir := filepath.Join(parent, fmt.Sprintf("%04d-%s", number, options.Started.Format("2006-01-02-150405")))
		err := os.Mkdir(dir, 0o755)
		if errors.Is(err, fs.ErrExist) {
			continue
		}
		if err != nil {
			return nil, fmt.Errorf("cannot record: %w; %s", err, fix)
		}
		r, err := New(dir, m, options)
		if err != nil {
			_ = os.Remove(dir) // fails, as it should, unless the folder is empty
		}
		return r, err
	}
}

func highestNumber(parent string) int {
	entries, _ := os.ReadDir(parent) // Mkdir still refuses a name that is taken
	highest := 0
	for _, entry := range entries {
		digits, stamp, _ := strings.Cut(entry.Name(), "-")
		number, err := strconv.ParseInt(digits, 10, 30)
		if err == nil && strings.Count(stamp, "-") >= 3 {
			highest = max(highest, int(number))
		}
	}
	return highest
}

func (o Options) withDefaults() Options {
	if o.Started.IsZero() {
		o.Started = time.Now()
	}
	if o.disk == nil {
		o.disk = realDisk{}
	}
	o.patience = cmp.Or(o.patience, closePatience)
	return o
}

// start writes the description, and only when every file exists starts the goroutines.
func (r *Recorder) start(m mission.Mission) error {
	header, err := newHeader(m, r.options)
	if err != nil {
		return err
	}
	line, err := encodeLine(folder.Line{Header: &header})
	if err != nil {
		return err
	}
	indented, err := json.MarshalIndent(header, "", "  ")
	if err != nil {
		return err
	}
	// create makes a file with its first bytes, unless an earlier one failed.
	create := func(name string, reserve int64, first []byte) *file {
		if err != nil {
			return nil
		}
		f := &file{path: filepath.Join(r.dir, name), disk: r.options.disk, reserve: reserve}
		if f.handle, err = f.disk.create(f.path); err == nil {
			r.files = append(r.files, f)
			err = f.force(first)
		}
		return f
	}
	reserve := m.Recording.ReserveBytes
	steps := folder.StepsFile
	r.log = new(stepLog)
	if m.Recording.Lean {
		steps += ".gz"
		r.log.zip, _ = gzip.NewWriterLevel(nil, gzip.BestSpeed) // it refuses only an unknown level
	}
	r.log.file = create(steps, reserve, r.log.packed(line))
	create(folder.HeaderFile, 0, append(indented, '\n'))
	for _, name := range slices.Sorted(maps.Keys(header.Copies)) {
		create(name, 0, []byte(header.Copies[name]))
	}
	wire := create(folder.WireFile, reserve, nil)
	var filmed []filmFiles
	for i := 0; i < len(m.Cameras()) && !r.options.NoVideo; i++ {
		files := filmFiles{
			pictures: create(folder.FileOf(i, folder.VideoFile), reserve+videoMargin, nil),
			stamps:   create(folder.FileOf(i, folder.FramesFile), 0, []byte(framesHeading)),
		}
		if m.Recording.Lean {
			files.windows = create(folder.FileOf(i, folder.WindowsFile), reserve+videoMargin, nil)
		}
		filmed = append(filmed, files)
	}
	if err != nil {
		return err
	}

	pace := pacing{block: r.options.Block}
	if m.Recording.Lean {
		pace.rest, pace.beat = leanRest, time.Now()
	}
	r.steps = newQueue(stepQueue, pace, func(s step, _ bool) { r.writeStep(s) })
	r.wire = newQueue(wireQueue, pace, (&wireLog{file: wire, lost: &r.lost}).add)
	for i, files := range filmed {
		r.films = append(r.films, newFilm(files, m.Cameras()[i].FPS, pace, &r.lost))
	}
	if !r.options.Simulated {
		go r.syncEverySecond()
	}
	return nil
}
