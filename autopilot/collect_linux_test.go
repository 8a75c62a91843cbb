package autopilot

import (
	"net"
	"slices"
	"testing"
	"time"
)

func TestCollectedDatagramsKeepTheirArrivalAndTheirSender(t *testing.T) {
	link := dial(t, Endpoint{kind: udpIn, address: "127.0.0.1:0"}).(*udpLink)
	peer, err := net.Dial("udp", addressOf(link).String())
	check(t, err)
	closing(t, peer)
	collect, err := link.Collector()
	check(t, err)
	collect(func(time.Time, []byte) { t.Error("an empty link gave a datagram") })

	// The kernel takes a moment to begin stamping, and until then gives the time of reading.
	for stamped, tries := false, 0; !stamped; tries++ {
		if tries == 100 {
			t.Fatal("datagrams are dated when they are read, not when they arrive")
		}
		sent := time.Now()
		send(t, peer, "first")
		send(t, peer, "second")
		time.Sleep(20 * time.Millisecond)
		var texts []string
		read := time.Now()
		collect(func(arrived time.Time, data []byte) {
			texts, stamped = append(texts, string(data)), read.Sub(arrived) > 10*time.Millisecond
			if sent.Sub(arrived) > time.Millisecond {
				t.Errorf("%s arrived %v before it was sent", data, sent.Sub(arrived))
			}
		})
		if !slices.Equal(texts, []string{"first", "second"}) {
			t.Fatalf("collected %q", texts)
		}
	}
	send(t, link, "reply")
	expect(t, peer, "reply")

	check(t, link.Close())
	again, err := net.ListenPacket("udp", peer.RemoteAddr().String())
	check(t, err)
	closing(t, again)
}
