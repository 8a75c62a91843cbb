package vision_test

import (
	"os"
	"os/exec"
	"testing"

	"golang.org/x/sys/cpu"
)

// Where the other tests have run the engine's AVX2 variant, this runs some on the one that other processors get.
func TestTheEngineWithoutAVX2(t *testing.T) {
	if !cpu.X86.HasAVX2 {
		t.Skip("every test here runs without it")
	}
	child := exec.CommandContext(t.Context(), os.Args[0],
		"-test.run=PicturesFromTheField|EveryDictionary|FaceOn|FuzzTrack")
	child.Env = append(os.Environ(), "GODEBUG=cpu.avx2=off")
	if out, err := child.CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, out)
	}
}
