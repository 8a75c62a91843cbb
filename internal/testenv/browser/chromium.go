package browser

import (
	"image"
	"os"
	"slices"
	"sync"
	"testing"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/launcher"
	"github.com/go-rod/rod/lib/proto"

	"github.com/weber/weber/internal/testenv"
)

// widestPhone is the width up to which a screen is a phone's, and so lays out a page by its viewport tag.
const widestPhone = 1000

type chromium struct{ *rod.Browser }

// startChromium takes the one that WEBER_BROWSER names, or else the one on PATH.
func startChromium(t *testing.T) Browser {
	path := os.Getenv("WEBER_BROWSER")
	if path == "" {
		var found bool
		if path, found = launcher.LookPath(); !found {
			testenv.Missing(t, "no Chromium is on PATH; install it, or set WEBER_BROWSER")
		}
	}
	process := launcher.New().Bin(path).Leakless(false).NoSandbox(os.Geteuid() == 0).
		Set("disable-gpu").Set("disable-quic").Set("disable-component-update")
	address, err := process.Launch()
	if err != nil {
		t.Fatalf("starting %s: %v", path, err)
	}
	t.Cleanup(func() {
		process.Kill()
		process.Cleanup()
	})
	browser := rod.New().ControlURL(address)
	must(t, browser.Connect())
	return chromium{browser}
}

type chromiumTab struct {
	page *rod.Page
	t    *testing.T

	mu     sync.Mutex
	faults []string
}

func (c chromium) Open(t *testing.T) Tab {
	page, err := c.Page(proto.TargetCreateTarget{})
	must(t, err)
	t.Cleanup(func() { _ = page.Close() })
	tab := &chromiumTab{page: page, t: t}
	go page.Context(t.Context()).EachEvent(
		func(e *proto.RuntimeExceptionThrown) { tab.fault(e.ExceptionDetails.Exception.Description) },
		func(e *proto.LogEntryAdded) { tab.fault(e.Entry.Text) },
	)()
	return tab
}

func (c *chromiumTab) fault(text string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.faults = append(c.faults, text)
}

func (c *chromiumTab) Faults() []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clone(c.faults)
}

func (c *chromiumTab) Visit(url string) {
	must(c.t, c.page.Navigate(url))
	must(c.t, c.page.WaitLoad())
}

func (c *chromiumTab) Resize(size image.Point) {
	must(c.t, c.page.SetViewport(&proto.EmulationSetDeviceMetricsOverride{
		Width: size.X, Height: size.Y, DeviceScaleFactor: 1, Mobile: size.X < widestPhone,
	}))
}

func (c *chromiumTab) Eval(expression string) (string, error) {
	answer, err := c.page.Eval(`() => String(` + expression + `)`)
	if err != nil {
		return "", err
	}
	return answer.Value.Str(), nil
}

func (c *chromiumTab) Screenshot() []byte {
	picture, err := c.page.Screenshot(false, nil)
	must(c.t, err)
	return picture
}
