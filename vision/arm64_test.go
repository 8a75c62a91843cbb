package vision_test

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/internal/testenv"
	"github.com/weber/weber/vision"
)

// The engine is cross-compiled as cgo would compile it, and run under QEMU on the hexagon's first frame.
func TestTheEngineOnARM64(t *testing.T) {
	testenv.Long(t)
	for _, tool := range []string{"aarch64-linux-gnu-g++", "qemu-aarch64"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skip("this needs Debian's g++-aarch64-linux-gnu and qemu-user:", err)
		}
	}
	img := readPicture(t, testenv.Shared(t, "flights", "hexagon", "video.mp4"))
	driver, input := filepath.Join(t.TempDir(), "driver"), driverInput(t, img)
	sources, _ := filepath.Glob("internal/fiducial/*.cpp") // the pattern is sound
	flags := []string{"-std=c++17", "-O3", "-Wno-psabi", "-static", "-Iinternal/fiducial", "-o", driver}
	compile := exec.CommandContext(t.Context(), "aarch64-linux-gnu-g++",
		slices.Concat(flags, sources, []string{"testdata/arm64/driver.cpp"})...)
	if out, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	want := must(t)(newDetector(t, "4x4_50").Detect(img))
	var counts [5]instructions
	for stages := 1; stages <= 4; stages++ {
		var out string
		counts[stages], out = countInstructions(t, driver, input, strconv.Itoa(stages))
		lines := strings.Split(strings.TrimSpace(out), "\n")
		for _, line := range lines {
			var id int
			var corner r2.Vec
			_, err := fmt.Sscan(line, &id, &corner.X, &corner.Y)
			if err != nil || len(lines) != len(want) || !slices.ContainsFunc(want, func(m vision.Marker) bool {
				return m.ID == id && r2.Norm(r2.Sub(m.Corners[0], corner)) < 0.05
			}) {
				t.Fatalf("after %d stages, arm64 has\n%s\nand this processor %v", stages, out, want)
			}
		}
	}
	for name, c := range map[string]struct{ stage, times int }{
		"a cold search": {2, 1}, "following a marker": {4, len(want)},
	} {
		all, vector := counts[c.stage].all-counts[c.stage-1].all, counts[c.stage].vector-counts[c.stage-1].vector
		t.Logf("%s: %d instructions, %d%% on whole vectors", name, all/c.times, 100*vector/all)
		if vector < all/5 {
			t.Errorf("%s is hardly vectorised", name)
		}
	}
}

func driverInput(t *testing.T, img *image.Gray) string {
	words := []uint64{uint64(img.Rect.Dx()), uint64(img.Rect.Dy()), 4, 50}
	for id := range 50 {
		cells, err := vision.MarkerCells("4x4_50", id)
		if err != nil {
			t.Fatal(err)
		}
		var code uint64
		for bit := range 16 {
			code |= uint64(cells.GrayAt(1+bit%4, 1+bit/4).Y&1) << bit
		}
		words = append(words, code)
	}
	data, err := binary.Append(nil, binary.LittleEndian, words)
	path := filepath.Join(t.TempDir(), "frame")
	if err := errors.Join(err, os.WriteFile(path, append(data, img.Pix...), 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

type instructions struct{ all, vector int }

var wholeVector = regexp.MustCompile(`\bq\d|\.(16b|8h|4s|2d)\b`)

// countInstructions reads QEMU's log, which lists each block when it is translated, and names it whenever it runs.
func countInstructions(t *testing.T, command ...string) (total instructions, output string) {
	qemu := exec.CommandContext(t.Context(), "qemu-aarch64",
		append([]string{"-cpu", "cortex-a72", "-d", "in_asm,exec,nochain"}, command...)...)
	var out strings.Builder
	qemu.Stdout = &out
	log, err := qemu.StderrPipe()
	if err := errors.Join(err, qemu.Start()); err != nil {
		t.Fatal(err)
	}
	blocks := map[string]instructions{}
	var listed instructions
	for lines := bufio.NewScanner(log); lines.Scan(); {
		switch line := lines.Bytes(); {
		case bytes.HasPrefix(line, []byte("0x")):
			if listed.all++; wholeVector.Match(line) {
				listed.vector++
			}
		case bytes.HasPrefix(line, []byte("Trace")):
			name, _, _ := bytes.Cut(line, []byte("]"))
			if listed.all > 0 {
				blocks[string(name)], listed = listed, instructions{}
			}
			block := blocks[string(name)]
			total.all, total.vector = total.all+block.all, total.vector+block.vector
		}
	}
	if err := qemu.Wait(); err != nil {
		t.Fatal(err)
	}
	return total, out.String()
}
