// Package browser drives the machine's own Chromium and Firefox for tests of pages.
package browser

import (
	"image"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Screens are a phone, the same on its side, and a laptop.
var Screens = []image.Point{{360, 740}, {740, 360}, {1440, 900}}

// Browser is a headless one that ends with the test that started it.
type Browser interface {
	// Open returns a blank tab that closes with the test, and whose errors fail it.
	Open(t *testing.T) Tab
}

// Tab is one of a Browser's.
type Tab interface {
	// Visit returns once the page has loaded.
	Visit(url string)
	Resize(size image.Point)
	// Eval returns the value of a JavaScript expression, as text.
	Eval(expression string) (string, error)
	// Screenshot returns a PNG of what is in view.
	Screenshot() []byte
	// Faults returns the errors that its pages have logged.
	Faults() []string
}

// Each runs a test in Chromium, and then in Firefox.
func Each(t *testing.T, test func(*testing.T, Browser)) {
	t.Run("chromium", func(t *testing.T) { test(t, startChromium(t)) })
	t.Run("firefox", func(t *testing.T) { test(t, startFirefox(t)) })
}

// screenshotsVariable names a folder in which to keep screenshots, for a person to look at.
const screenshotsVariable = "WEBER_SCREENSHOTS"

// Keeping reports whether screenshots are wanted.
func Keeping() bool { return os.Getenv(screenshotsVariable) != "" }

// Keep saves a screenshot, if they are wanted, under the test's name and its own.
func Keep(t *testing.T, tab Tab, name string) {
	t.Helper()
	if Keeping() {
		name = strings.ReplaceAll(t.Name(), "/", "-") + "-" + name + ".png"
		must(t, os.WriteFile(filepath.Join(os.Getenv(screenshotsVariable), name), tab.Screenshot(), 0o600))
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
