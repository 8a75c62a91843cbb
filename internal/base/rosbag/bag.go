package rosbag

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/foxglove/mcap/go/mcap"

	"github.com/weber/weber/internal/base/source"
)

// storage is a way of keeping a bag.
type storage int

const (
	notABag storage = iota
	plainMCAP
	zstdMCAP
	sqlite
	ros1
)

const metadataFile = "metadata.yaml"

var zstdMagic = []byte{0x28, 0xb5, 0x2f, 0xfd}

// Bag is a bag whose topics have been listed. It holds no file open.
type Bag struct {
	// Path leaves out the topic.
	Path string
	// Topics are those with messages, in order of name.
	Topics []Topic

	files []string
	// asked is the topic in the bag's name, or empty.
	asked string
}

// Join names a topic in the bag at path. With no topic it returns the path.
func Join(path, topic string) string {
	if topic == "" {
		return path
	}
	return Path(path) + "#/" + strings.TrimPrefix(topic, "/")
}

// Path takes the topic off a bag's name.
func Path(name string) string {
	path, _ := split(name)
	return path
}

func split(name string) (path, topic string) {
	i := strings.LastIndex(name, "#/")
	if _, err := os.Stat(name); err == nil || i < 0 {
		return name, ""
	}
	return name[:i], name[i+1:]
}

// Is reports whether name is a bag of any kind, those that Open refuses included.
func Is(name string) bool {
	_, kind := members(Path(name))
	return kind != notABag
}

// Open lists a bag's topics. For a bag that is not MCAP, the error gives the command that converts it.
func Open(name string) (*Bag, error) {
	path, topic := split(name)
	files, kind := members(path)
	switch kind {
	case notABag:
		return nil, fmt.Errorf("%s is not a ROS 2 bag; name an .mcap file or its folder", path)
	case sqlite:
		return nil, fmt.Errorf("%w\nor, where ROS is installed, with \"ros2 bag convert\" and storage_id: mcap",
			mustConvert(path, "a ROS 2 bag in SQLite (.db3)"))
	case ros1:
		return nil, mustConvert(files[0], "a ROS 1 bag")
	}
	b := &Bag{Path: path, files: files, asked: topic}
	return b, b.listTopics()
}

func mustConvert(path, what string) error {
	path = filepath.Clean(path)
	if filepath.Base(path) == metadataFile {
		path = filepath.Dir(path)
	}
	quote := func(s string) string { return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'" }
	return fmt.Errorf("%s is %s, and only MCAP is read; convert it (pip install rosbags) with:\n"+
		"  rosbags-convert --src %s --dst %s --dst-storage mcap",
		path, what, quote(path), quote(strings.TrimSuffix(path, filepath.Ext(path))+"_mcap"))
}

// members returns a bag's files in the order of their recording. A folder that holds images is a source in its
// own right, and so a bag only if it has a bag's metadata.
func members(path string) (files []string, kind storage) {
	if filepath.Base(path) == metadataFile {
		path = filepath.Dir(path)
	}
	if kind = sniff(path); kind != notABag {
		return []string{path}, kind
	}
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return nil, notABag
	}
	entries, _ := os.ReadDir(path) // a folder that cannot be listed is not known to be a bag
	described := slices.ContainsFunc(entries, func(e os.DirEntry) bool { return e.Name() == metadataFile })
	if !described && slices.ContainsFunc(entries, source.IsFrame) {
		return nil, notABag
	}
	found := map[storage][]string{}
	for _, entry := range entries {
		ending := filepath.Ext(strings.TrimSuffix(strings.ToLower(entry.Name()), ".zstd"))
		if slices.Contains([]string{".mcap", ".db3", ".bag"}, ending) && !strings.HasPrefix(entry.Name(), ".") {
			file := filepath.Join(path, entry.Name())
			kind := sniff(file)
			found[kind] = append(found[kind], file)
		}
	}
	for _, kind := range []storage{plainMCAP, zstdMCAP, sqlite, ros1} {
		if files = found[kind]; files != nil {
			// The parts differ only in their number, so NAME_9 is shorter than NAME_10.
			slices.SortFunc(files, func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) })
			return files, kind
		}
	}
	return nil, notABag
}

func sniff(path string) storage {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return notABag
	}
	file, err := os.Open(path)
	if err != nil {
		return notABag
	}
	defer func() { _ = file.Close() }()
	head, _ := io.ReadAll(io.LimitReader(file, 16)) // a short head matches nothing
	switch name := strings.ToLower(path); {
	case bytes.HasPrefix(head, mcap.Magic):
		return plainMCAP
	case bytes.HasPrefix(head, []byte("#ROSBAG V")):
		return ros1
	case bytes.HasPrefix(head, []byte("SQLite format 3")), strings.HasSuffix(name, ".db3.zstd"):
		return sqlite
	case bytes.HasPrefix(head, zstdMagic) && strings.HasSuffix(name, ".mcap.zstd"):
		return zstdMCAP
	}
	return notABag
}
