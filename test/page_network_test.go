package test

import (
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/weber/weber/internal/testenv"
	"github.com/weber/weber/internal/testenv/livetest"
)

// inOwnNetwork reports whether the test is in a network namespace of its own, which has the address.
// If it is not, it runs the test again in one.
func inOwnNetwork(t *testing.T, address string) bool {
	const variable = "WEBER_TEST_NAMESPACE"
	if os.Getenv(variable) != "" {
		own, err := net.InterfaceAddrs()
		if err != nil || !strings.Contains(fmt.Sprint(own), address+"/32") {
			t.Fatalf("the namespace has the addresses %v: %v", own, err)
		}
		return true
	}
	if out, err := exec.Command("./loopback.sh", "true").CombinedOutput(); err != nil {
		testenv.Missing(t, "no network namespace: "+string(out))
	}
	cmd := exec.CommandContext(t.Context(), "./loopback.sh", "sh", "-c", `ip address add "$0"/32 dev lo && exec "$@"`,
		address, os.Args[0], "-test.v", "-test.run", "^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), variable+"=1", builtVariable+"="+binary)
	if out, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(out), "--- PASS") {
		t.Errorf("in its namespace: %v\n%s", err, out)
	}
	return false
}

func TestListeningBeyondLoopbackMakesUpAToken(t *testing.T) {
	if !inOwnNetwork(t, "192.0.2.7") {
		return
	}
	scenario := livetest.Scenario(t, "px4").Mission.Path
	stderr := startWeber(t, []string{"WEBER_PAGE_TOKEN="}, "sim", scenario, "--listen", "0.0.0.0")
	local := awaitPage(t, stderr)
	printed := regexp.MustCompile(`live page at (http://192\.0\.2\.7:8642/)(\?token=\w{16})\n`).FindStringSubmatch(stderr.String())
	if printed == nil {
		t.Fatalf("no address for a phone was printed:\n%s", stderr)
	}
	base, query, phone := printed[1], printed[2], &http.Client{Transport: new(http.Transport)}
	var state struct{ Activity string }
	for _, url := range []string{base, base + "state", base + "view", base + "state?token=0123456789abcdef", local + "/state"} {
		if status := ask(phone, url, &state); status != http.StatusUnauthorized || state.Activity != "" {
			t.Errorf("%s gave status %d and %+v", url, status, state)
		}
	}
	if status := ask(phone, base+"state"+query, &state); status != http.StatusOK || state.Activity != "simulation" {
		t.Errorf("the printed token gave status %d and %+v", status, state)
	}
}

func TestAnInterruptedReplaySaysSo(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "flight")
	mustRun(t, "sim", livetest.Scenario(t, "px4").Mission.Path, "--duration", "20", "--no-render", "--record", dir)
	stderr, cmd := new(transcript), exec.CommandContext(t.Context(), binary, "replay", dir, "--listen", "127.0.0.1:0")
	cmd.Stderr = stderr
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	awaitPage(t, stderr)
	_, _ = cmd.Process.Signal(os.Interrupt), cmd.Wait()
	if code := cmd.ProcessState.ExitCode(); code != 1 || !strings.HasSuffix(stderr.String(), "weber: interrupted\n") {
		t.Errorf("it exited with %d, and said:\n%s", code, stderr)
	}
}
