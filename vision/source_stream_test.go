package vision

import (
	"bufio"
	"errors"
	"fmt"
	"image"
	"io"
	"net"
	"net/textproto"
	"regexp"
	"strings"
	"testing"
	"time"
)

// freeUDPPort returns a loopback port that was free a moment ago.
func freeUDPPort(t *testing.T) int {
	t.Helper()
	conn, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	if err := conn.Close(); err != nil {
		t.Fatal(err)
	}
	return conn.LocalAddr().(*net.UDPAddr).Port
}

// sendH264 streams a chessboard as PX4's Gazebo camera streams its view, until the test ends.
func sendH264(t *testing.T, port string) {
	sender := tool(t, "gst-launch-1.0", strings.Fields("-q videotestsrc is-live=true pattern=checkers-8 ! "+
		"video/x-raw,format=RGB,width=160,height=120,framerate=30/1 ! videoconvert ! x264enc tune=zerolatency key-int-max=30 ! "+
		"rtph264pay config-interval=1 mtu=1400 ! udpsink bind-address=127.0.0.1 host=127.0.0.1 sync=false port="+port)...)
	if err := sender.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = sender.Wait() }) // the test's context has killed it
}

// wantChessboard reads frames of GStreamer's checkers-8 pattern, whose squares are red and green.
func wantChessboard(t *testing.T, src Source, size image.Point) {
	t.Helper()
	src.(*liveSource).patience = time.Minute
	var last Frame
	for range 5 {
		frame := nextFrame(t, src)
		if frame.Gray.Rect.Size() != size {
			t.Fatalf("the frame is %v; want %v", frame.Gray.Rect.Size(), size)
		}
		for y := 4; y < size.Y; y += 8 {
			for x := 4; x < size.X; x += 8 {
				if level := frame.Gray.GrayAt(x, y).Y; (level > 110) != ((x/8+y/8)%2 == 1) {
					t.Fatalf("pixel %d, %d has level %d", x, y, level)
				}
			}
		}
		if frame.Captured.After(frame.Arrived) || last.Gray != nil && frame.Index <= last.Index {
			t.Fatalf("frame %d, captured at %v and ready at %v, follows frame %d", frame.Index, frame.Captured, frame.Arrived, last.Index)
		}
		last = frame
	}
}

func TestPipelineFormatsAndPaddedRows(t *testing.T) {
	for _, format := range []string{"GRAY8", "I420", "NV12", "YUY2", "BGR"} {
		src := openSource(t, "videotestsrc is-live=true pattern=checkers-8 ! video/x-raw,width=70,height=50,framerate=100/1,format="+format+" ! appsink drop=1")
		wantChessboard(t, src, image.Pt(70, 50))
		if err := src.Close(); err != nil {
			t.Fatal(err)
		}
	}
}

func TestPipelineLagIsNotInTheCaptureTime(t *testing.T) {
	src := openSource(t, "videotestsrc is-live=true num-buffers=3 ! video/x-raw,width=64,height=48,framerate=5/1 ! identity sleep-time=150000")
	frame := nextFrame(t, src)
	if lag := frame.Arrived.Sub(frame.Captured); lag < 149*time.Millisecond {
		t.Errorf("a frame held for 150 ms is stamped only %v before its arrival", lag)
	}
	var err error
	for err == nil {
		_, err = src.Next(t.Context())
	}
	if !errors.Is(err, io.EOF) {
		t.Errorf("the stream's end gave %v", err)
	}
}

func TestGazeboStream(t *testing.T) {
	port := fmt.Sprint(freeUDPPort(t))
	address := "udp://127.0.0.1:" + port
	silent := openSource(t, address)
	_, err := Open(address, SourceOptions{})
	if err == nil || !strings.Contains(err.Error(), "other program") {
		t.Errorf("a second listener gave %v", err)
	}
	// Closing a source that never delivered must free its port.
	if err := silent.Close(); err != nil {
		t.Fatal(err)
	}
	<-silent.(*liveSource).stopped
	sendH264(t, port)
	wantChessboard(t, openSource(t, address), image.Pt(160, 120))
}

// answerRTSP plays the least that a camera's RTSP server must, and reports the client's RTP port.
func answerRTSP(conn net.Conn, playing chan<- string) {
	const description = "v=0\r\no=- 0 0 IN IP4 127.0.0.1\r\ns=camera\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n" +
		"m=video 0 RTP/AVP 96\r\na=rtpmap:96 H264/90000\r\na=control:video\r\n"
	requests := textproto.NewReader(bufio.NewReader(conn))
	var port string
	for {
		line, _ := requests.ReadLine()
		header, err := requests.ReadMIMEHeader()
		if err != nil {
			return
		}
		reply := "Session: 1\r\n\r\n"
		switch method, _, _ := strings.Cut(line, " "); method {
		case "OPTIONS":
			reply = "Public: DESCRIBE, SETUP, PLAY, TEARDOWN\r\n\r\n"
		case "DESCRIBE":
			reply = fmt.Sprintf("Content-Type: application/sdp\r\nContent-Length: %d\r\n\r\n%s", len(description), description)
		case "SETUP":
			port = regexp.MustCompile(`client_port=(\d+)|$`).FindStringSubmatch(header.Get("Transport"))[1]
			reply = "Transport: " + header.Get("Transport") + "\r\n" + reply
		case "PLAY":
			playing <- port
		}
		_, err = fmt.Fprintf(conn, "RTSP/1.0 200 OK\r\nCSeq: %s\r\n%s", header.Get("CSeq"), reply)
		if err != nil {
			return
		}
	}
}

func TestRTSPStream(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	address := "rtsp://me:sesame@" + listener.Addr().String() + `/main!"1"`
	src := openSource(t, address)
	conn, err := listener.Accept()
	if err := errors.Join(err, listener.Close()); err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close() }()
	playing := make(chan string, 4)
	go answerRTSP(conn, playing)
	select {
	case port := <-playing:
		sendH264(t, port)
	case <-time.After(time.Minute):
		t.Fatal("the source never asked to play")
	}
	wantChessboard(t, src, image.Pt(160, 120))

	refused, err := Open(address, SourceOptions{})
	if err == nil {
		_, err = refused.Next(t.Context())
		err = errors.Join(err, refused.Close())
	}
	if err == nil || strings.Contains(err.Error(), "sesame") || !strings.Contains(err.Error(), "connect") {
		t.Errorf("a refused connection gave %v", err)
	}
}
