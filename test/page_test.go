package test

import (
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/weber/weber/internal/testenv"
	"github.com/weber/weber/internal/testenv/livetest"
)

var pageAddress = regexp.MustCompile(`live page at (http://127\.0\.0\.1:\d+)/`)

// awaitPage returns the address that weber announces.
func awaitPage(t testing.TB, stderr *transcript) string {
	t.Helper()
	for start := time.Now(); time.Since(start) < 3*time.Minute; time.Sleep(20 * time.Millisecond) {
		if match := pageAddress.FindStringSubmatch(stderr.String()); match != nil {
			return match[1]
		}
	}
	t.Fatalf("no page was announced:\n%s", stderr)
	return ""
}

// ask returns the status of a GET, or zero, and decodes its answer.
func ask(client *http.Client, url string, answer any) int {
	response, err := client.Get(url)
	if err != nil {
		return 0
	}
	defer func() { _ = response.Body.Close() }()
	body, _ := io.ReadAll(response.Body)
	_ = json.Unmarshal(body, answer) // an empty answer leaves it as it was
	return response.StatusCode
}

// wantLivePage waits until the page has shown a pre-flight list, and a picture with beacons and the point in it.
func wantLivePage(t *testing.T, stderr *transcript, activity, query string) {
	t.Helper()
	base := awaitPage(t, stderr)
	var state struct {
		Activity string
		Checks   []struct{ Name string }
	}
	var view struct{ Marks []struct{ Kind string } }
	kinds := map[string]bool{}
	for start := time.Now(); !kinds["visible"] || !kinds["point"] || state.Checks == nil || state.Activity != activity; time.Sleep(50 * time.Millisecond) {
		if ask(http.DefaultClient, base+"/state"+query, &state) != http.StatusOK || time.Since(start) > 3*time.Minute {
			t.Fatalf("the page showed no more than %+v and %v:\n%s", state, kinds, stderr)
		}
		ask(http.DefaultClient, base+"/view"+query, &view)
		for _, mark := range view.Marks {
			kinds[mark.Kind] = true
		}
	}
}

// startWeber runs weber until the test ends, and returns its standard error.
func startWeber(t *testing.T, env []string, args ...string) *transcript {
	stderr, cmd := new(transcript), exec.CommandContext(t.Context(), binary, args...)
	cmd.Stderr, cmd.Env = stderr, append(os.Environ(), env...)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() })
	return stderr
}

func TestFlyServesThePageByDefault(t *testing.T) {
	a := startAirfield(t, "px4", udpCable(t), "fly", "--dry-run", "--no-record")
	wantLivePage(t, &a.stderr, "dry run", "")
}

func TestSimServesThePageBehindAToken(t *testing.T) {
	const token = "kept-out-of-the-logs"
	stderr := startWeber(t, []string{"WEBER_PAGE_TOKEN=" + token}, "sim", livetest.Scenario(t, "px4").Mission.Path, "--listen", "127.0.0.1:0")
	wantLivePage(t, stderr, "simulation", "?token="+token)
	status := ask(http.DefaultClient, awaitPage(t, stderr)+"/state", new(any))
	if status != http.StatusUnauthorized || strings.Contains(stderr.String(), token) {
		t.Errorf("without the token, the status is %d; weber said:\n%s", status, stderr)
	}
}

func TestReplayOfAFolderServesThePage(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "flight")
	mustRun(t, "sim", livetest.Scenario(t, "px4").Mission.Path, "--duration", "20", "--record", dir)
	wantLivePage(t, startWeber(t, nil, "replay", dir, "--page"), "replay", "")
}

func TestReplayOfALogServesThePage(t *testing.T) {
	dir := testenv.Shared(t, "flights", "hexagon")
	videos, _ := filepath.Glob(filepath.Join(dir, "*.mp4"))
	logs, _ := filepath.Glob(filepath.Join(dir, "*.tlog"))
	if len(videos) != 1 || len(logs) != 1 {
		t.Fatalf("%s has videos %q and logs %q", dir, videos, logs)
	}
	stderr := startWeber(t, nil, "replay", filepath.Join(dir, "mission.yaml"), "--video", videos[0], "--log", logs[0], "--video-start", "28.4", "--page")
	wantLivePage(t, stderr, "replay", "")
}
