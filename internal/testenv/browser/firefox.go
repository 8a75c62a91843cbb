package browser

import (
	"bufio"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/go-rod/rod/lib/cdp"

	"github.com/weber/weber/internal/testenv"
)

// firefoxPreferences keep it from looking up any name, since the tests need only loopback.
const firefoxPreferences = `user_pref("network.dns.disabled", true);
user_pref("network.proxy.type", 0);
`

// firefox is driven by WebDriver BiDi, one command at a time.
type firefox struct {
	socket cdp.WebSocket
	id     int
	// faults has the errors that were logged, by tab.
	faults map[string][]string
}

// object is a command's parameters.
type object = map[string]any

// reply has the fields that are read of any command's result, or of an event.
type reply struct {
	ID      int
	Type    string
	Message string
	Result  struct {
		Context          string
		Data             []byte
		Result           struct{ Value string }
		ExceptionDetails *struct{ Text string }
	}
	Params struct {
		Level, Text string
		Source      struct{ Context string }
	}
}

// startFirefox skips the test where there is none, as not every distribution has it as an ordinary package.
func startFirefox(t *testing.T) Browser {
	testenv.Long(t)
	path, err := exec.LookPath("firefox-esr")
	if err != nil {
		if path, err = exec.LookPath("firefox"); err != nil {
			t.Skip("no Firefox is on PATH")
		}
	}
	f := &firefox{faults: map[string][]string{}}
	key := http.Header{"Sec-WebSocket-Key": {base64.StdEncoding.EncodeToString(make([]byte, 16))}}
	must(t, f.socket.Connect(t.Context(), launchFirefox(t, path)+"/session", key))
	t.Cleanup(func() { _ = f.socket.Close() })
	f.do(t, "session.new", object{"capabilities": object{}})
	f.do(t, "session.subscribe", object{"events": []string{"log.entryAdded"}})
	return f
}

// launchFirefox returns the address at which it listens.
func launchFirefox(t *testing.T, path string) string {
	profile := t.TempDir()
	must(t, os.WriteFile(filepath.Join(profile, "user.js"), []byte(firefoxPreferences), 0o600))
	process := exec.Command(path, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0")
	process.Env, process.SysProcAttr = append(os.Environ(), "HOME="+profile), &syscall.SysProcAttr{Setpgid: true}
	log, err := process.StderrPipe()
	must(t, err)
	must(t, process.Start())
	t.Cleanup(func() {
		_ = syscall.Kill(-process.Process.Pid, syscall.SIGKILL) // with its children
		_ = process.Wait()
	})
	var said []string
	for lines := bufio.NewScanner(log); lines.Scan(); said = append(said, lines.Text()) {
		if address, found := strings.CutPrefix(lines.Text(), "WebDriver BiDi listening on "); found {
			go func() { _, _ = io.Copy(io.Discard, log) }()
			return address
		}
	}
	t.Fatalf("%s ended without listening: %q", path, said)
	return ""
}

// call sends a command, and notes the events that come before its reply.
func (f *firefox) call(method string, params object) (reply, error) {
	f.id++
	command, err := json.Marshal(object{"id": f.id, "method": method, "params": params})
	if err == nil {
		err = f.socket.Send(command)
	}
	for err == nil {
		var r reply
		var message []byte
		if message, err = f.socket.Read(); err == nil {
			err = json.Unmarshal(message, &r)
		}
		switch event := r.Params; {
		case event.Level == "error":
			f.faults[event.Source.Context] = append(f.faults[event.Source.Context], event.Text)
		case r.Type == "error":
			err = errors.New(r.Message)
		case r.ID == f.id:
			return r, err
		}
	}
	return reply{}, fmt.Errorf("%s: %w", method, err)
}

func (f *firefox) do(t *testing.T, method string, params object) reply {
	t.Helper()
	r, err := f.call(method, params)
	must(t, err)
	return r
}

type firefoxTab struct {
	*firefox
	t       *testing.T
	context string
}

func (f *firefox) Open(t *testing.T) Tab {
	context := f.do(t, "browsingContext.create", object{"type": "tab"}).Result.Context
	t.Cleanup(func() { _, _ = f.call("browsingContext.close", object{"context": context}) })
	return firefoxTab{f, t, context}
}

func (f firefoxTab) Faults() []string { return f.faults[f.context] }

func (f firefoxTab) Visit(url string) {
	f.do(f.t, "browsingContext.navigate", object{"context": f.context, "url": url, "wait": "complete"})
}

func (f firefoxTab) Resize(size image.Point) {
	viewport := object{"width": size.X, "height": size.Y}
	f.do(f.t, "browsingContext.setViewport", object{"context": f.context, "viewport": viewport})
}

func (f firefoxTab) Eval(expression string) (string, error) {
	r, err := f.call("script.evaluate", object{
		"expression": "String(" + expression + ")", "target": object{"context": f.context}, "awaitPromise": false,
	})
	if thrown := r.Result.ExceptionDetails; thrown != nil {
		err = errors.New(thrown.Text)
	}
	return r.Result.Result.Value, err
}

func (f firefoxTab) Screenshot() []byte {
	return f.do(f.t, "browsingContext.captureScreenshot", object{"context": f.context}).Result.Data
}
