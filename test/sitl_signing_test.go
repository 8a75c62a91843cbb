package test

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/wire"
)

// converse runs a session until the autopilot has answered it, or for ten seconds, and closes conn.
func converse(t *testing.T, conn io.ReadWriteCloser, options autopilot.Options) (answered bool, notices string) {
	session, err := autopilot.NewSession(conn, options)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close() }()
	defer time.AfterFunc(10*time.Second, func() { _ = conn.Close() }).Stop()
	buffer := make([]byte, 4096)
	for start := time.Now(); !answered; answered = session.State().SetpointTimeout > 0 {
		n, err := conn.Read(buffer)
		if session.Receive(time.Since(start), buffer[:n]); err != nil || session.Tick(time.Since(start)) != nil {
			break
		}
		for _, notice := range session.Notices() {
			notices += notice.Text + "\n"
		}
	}
	return answered, notices
}

func TestSITLSigning(t *testing.T) {
	onEachAutopilot(t, func(t *testing.T, a realAutopilot) {
		if a.name == "PX4" {
			t.Skip("PX4 up to 1.16 cannot sign")
		}
		a.boot(t, 1, true)
		// The first port stands for USB, which takes anything. It sets the key, and the second port then demands it.
		usb, key := a.dial(t), bytes.Repeat([]byte{7}, 32)
		defer func() { _ = usb.Close() }()
		var splitter wire.Splitter
		for buffer, signed := make([]byte, 4096), false; !signed; {
			n, err := usb.Read(buffer)
			splitter.Split(buffer[:n], func(f wire.Frame) { signed = signed || f.Signed })
			setup := &common.MessageSetupSigning{TargetSystem: 1, TargetComponent: 1, SecretKey: [32]byte(key), InitialTimestamp: 1}
			_, errWrite := usb.Write((&wire.Encoder{System: 255, Component: 190}).Append(nil, setup))
			if err != nil || errWrite != nil {
				t.Fatal(err, errWrite)
			}
		}
		a.endpoint = "tcp:127.0.0.1:5762"
		for _, c := range []struct {
			options autopilot.Options
			want    string
		}{
			{autopilot.Options{}, "set link.signing_key"},
			{autopilot.Options{SigningKey: make([]byte, 32), Date: time.Now()}, "signed with another key"},
			{autopilot.Options{SigningKey: key, Date: time.Now()}, ""},
			{autopilot.Options{SigningKey: key, Date: time.Unix(0, 0)}, ""},
		} {
			answered, notices := converse(t, a.dial(t), c.options)
			if answered != (c.want == "") || !strings.Contains(notices, c.want) {
				t.Errorf("key %x in %d: answered %v, with the notices %q", c.options.SigningKey, c.options.Date.Year(), answered, notices)
			}
		}
	})
}
