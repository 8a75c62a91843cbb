package autopilot

import (
	"bytes"
	"io"
	"io/fs"
	"net"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
)

const patienceOfTests = 30 * time.Second

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func closing[C io.Closer](t *testing.T, c C) C {
	t.Cleanup(func() { _ = c.Close() })
	return c
}

func dial(t *testing.T, e Endpoint) io.ReadWriteCloser {
	t.Helper()
	link, err := Dial(t.Context(), e)
	check(t, err)
	return closing(t, link)
}

func send(t *testing.T, w io.Writer, text string) {
	t.Helper()
	_, err := io.WriteString(w, text)
	check(t, err)
}

// expect reads in small pieces, and closes r if the text does not come.
func expect(t *testing.T, r io.ReadCloser, want string) {
	t.Helper()
	defer time.AfterFunc(patienceOfTests, func() { _ = r.Close() }).Stop()
	size := 100
	if _, whole := r.(*net.UDPConn); whole {
		size = len(want)
	}
	var got []byte
	for len(got) < len(want) {
		piece := make([]byte, min(size, len(want)-len(got)))
		n, err := r.Read(piece)
		check(t, err)
		got = append(got, piece[:n]...)
	}
	if string(got) != want {
		t.Fatalf("read %.50q, want %.50q", got, want)
	}
}

func addressOf(link io.Closer) net.Addr { return link.(*udpLink).conn.(*net.UDPConn).LocalAddr() }

func TestAListeningPortReadsWholeDatagramsAndAnswersEverySender(t *testing.T) {
	link := dial(t, Endpoint{kind: udpIn, address: "127.0.0.1:0"})
	send(t, link, "to nobody yet")
	var peers []net.Conn
	for _, text := range []string{strings.Repeat("long", 350), "short"} {
		peer, err := net.Dial("udp", addressOf(link).String())
		check(t, err)
		peers = append(peers, closing(t, peer))
		send(t, peer, text)
		expect(t, link, text)
	}
	send(t, link, "reply")
	for _, peer := range peers {
		expect(t, peer, "reply")
	}
}

func TestSendingUDP(t *testing.T) {
	peer, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	check(t, err)
	link := dial(t, Endpoint{kind: udpOut, address: closing(t, peer).LocalAddr().String()})
	send(t, link, "hello")
	expect(t, peer, "hello")
	_, err = peer.WriteTo([]byte("reply"), addressOf(link))
	check(t, err)
	expect(t, link, "reply")
	check(t, link.Close())
	if _, err := link.Write([]byte("late")); err == nil {
		t.Error("a closed link took a write")
	}
}

func TestTCPReconnectsAndFlushesOnClose(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	link := dial(t, Endpoint{kind: tcpOut, address: closing(t, listener).Addr().String()})
	first, err := listener.Accept()
	check(t, err)
	check(t, first.Close())

	rest := make(chan []byte, 1)
	go func() {
		defer close(rest)
		if second, err := listener.Accept(); err == nil {
			_, _ = io.WriteString(second, "again")
			all, _ := io.ReadAll(second)
			_ = second.Close()
			rest <- all
		}
	}()
	expect(t, link, "again")
	send(t, link, "last words")
	check(t, link.Close())
	if got := <-rest; string(got) != "last words" {
		t.Errorf("the peer read %q", got)
	}
}

func TestAcceptingTCP(t *testing.T) {
	link := dial(t, Endpoint{kind: tcpIn, address: "127.0.0.1:0"})
	peer, err := net.Dial("tcp", link.(*stream).listener.(net.Listener).Addr().String())
	check(t, err)
	send(t, closing(t, peer), "hello")
	expect(t, link, "hello")
	send(t, link, "reply")
	expect(t, peer, "reply")
}

func TestASerialPortPassesEveryByteAndNeverBlocks(t *testing.T) {
	peer, device, err := pty.Open()
	check(t, err)
	closing(t, peer)
	link := dial(t, Endpoint{kind: serialPort, address: closing(t, device).Name(), baud: 921600})
	const awkward = "\xFD\r\n\x00\x11\x13\x03"
	send(t, peer, awkward)
	expect(t, link, awkward)
	send(t, link, awkward)
	expect(t, peer, awkward)

	// Nobody reads these.
	for range 2000 {
		_, err := link.Write(bytes.Repeat([]byte{1}, 250))
		check(t, err)
	}
	ended := make(chan error)
	go func() {
		_, err := link.Read(make([]byte, 1))
		ended <- err
	}()
	check(t, link.Close())
	if <-ended == nil {
		t.Error("Read outlived Close")
	}
}

func TestDialSaysAtOnceWhatIsWrong(t *testing.T) {
	taken, err := net.ListenPacket("udp", "127.0.0.1:0")
	check(t, err)
	gone, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	check(t, gone.Close())
	missing := Endpoint{kind: serialPort, address: filepath.Join(t.TempDir(), "ttyNone"), baud: 57600}
	for want, e := range map[string]Endpoint{
		"ttyNone does not exist; check the cable": missing,
		"close the other program":                 {kind: udpIn, address: closing(t, taken).LocalAddr().String()},
		"check the address":                       {kind: tcpOut, address: gone.Addr().String()},
		"no endpoint":                             {},
	} {
		if _, err := Dial(t.Context(), e); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: error %v, want %q", e, err, want)
		}
	}
	// The superuser may open anything, so this failure cannot be staged.
	if err := missing.serialError(fs.ErrPermission); !strings.Contains(err.Error(), "usermod -aG dialout") {
		t.Errorf("a forbidden port: %v", err)
	}
}
