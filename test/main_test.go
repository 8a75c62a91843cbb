// Package test runs the weber binary as its users do.
package test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// binary is the path of the weber that TestMain builds.
var binary string

// builtVariable hands the binary to a test that runs itself again, in a network namespace.
const builtVariable = "WEBER_TEST_BINARY"

func TestMain(m *testing.M) {
	if binary = os.Getenv(builtVariable); binary != "" {
		os.Exit(m.Run())
	}
	dir, err := os.MkdirTemp("", "weber-test-")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	binary = filepath.Join(dir, "weber")
	code := 1
	if out, err := exec.Command("go", "build", "-o", binary, "../cmd/weber").CombinedOutput(); err != nil {
		fmt.Fprintf(os.Stderr, "building weber: %v\n%s", err, out)
	} else {
		code = m.Run()
	}
	_ = os.RemoveAll(dir)
	os.Exit(code)
}

// result is how a run of weber ended.
type result struct {
	stdout, stderr string
	code           int
}

// run runs weber to its end.
func run(t testing.TB, args ...string) result {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), binary, args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		t.Fatal(err)
	}
	return result{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// mustRun runs weber, and fails the test unless it exits with 0.
func mustRun(t testing.TB, args ...string) result {
	t.Helper()
	got := run(t, args...)
	if got.code != 0 {
		t.Fatalf("weber %q exited with %d:\n%s%s", args, got.code, got.stdout, got.stderr)
	}
	return got
}
