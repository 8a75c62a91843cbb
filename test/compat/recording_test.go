package compat

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The tests of recordings/folder open this recording. They prove something only while its bytes are the release's.
func TestVersion1RecordingIsNotRewritten(t *testing.T) {
	for _, line := range readLines(t, "testdata/version-1.sha256") {
		want, name, _ := strings.Cut(line, "  ")
		path := filepath.Join("../testdata/version-1", name)
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if fmt.Sprintf("%x", sha256.Sum256(data)) != want {
			t.Errorf("%s differs from the first release's; restore it, and make the code read it as it is", path)
		}
	}
}
