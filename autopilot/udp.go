package autopilot

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"sync"
	"sync/atomic"
)

const (
	maxDatagram = 1 << 16
	maxPeers    = 8
)

// udpLink is a UDP socket. If it listens, it answers all who have lately sent to it,
// since the first or the last of them need not be the autopilot.
type udpLink struct {
	conn    io.Closer
	closed  atomic.Bool
	socket  datagrams
	listens bool
	// unread is the part of the last datagram, in buffer, that did not fit the caller's.
	buffer, unread []byte

	mu sync.Mutex
	// peers has the most recently heard last.
	peers []peer
}

func dialUDP(ctx context.Context, e Endpoint) (io.ReadWriteCloser, error) {
	l := &udpLink{listens: e.kind == udpIn, buffer: make([]byte, maxDatagram)}
	if l.listens {
		conn, err := new(net.ListenConfig).ListenPacket(ctx, "udp", e.address)
		if err != nil {
			return nil, e.listenError(err)
		}
		l.use(conn.(*net.UDPConn))
		return l, nil
	}
	conn, err := (&net.Dialer{Timeout: dialTimeout}).DialContext(ctx, "udp", e.address)
	if err != nil {
		return nil, fmt.Errorf("cannot send to %v: %w; check the address and the network", e, err)
	}
	l.use(conn.(*net.UDPConn))
	return l, nil
}

func (l *udpLink) use(conn *net.UDPConn) { l.conn, l.socket = conn, newDatagrams(conn) }

func (l *udpLink) Read(p []byte) (int, error) {
	for len(l.unread) == 0 {
		n, from, err := l.socket.receive(l.buffer)
		if errors.Is(err, net.ErrClosed) {
			return 0, err
		}
		// Any other error reports that an earlier datagram found nobody listening.
		if err == nil {
			l.unread = l.buffer[:n]
			l.remember(from)
		}
	}
	n := copy(p, l.unread)
	l.unread = l.unread[n:]
	return n, nil
}

func (l *udpLink) remember(from peer) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if i := slices.Index(l.peers, from); i >= 0 {
		l.peers = slices.Delete(l.peers, i, i+1)
	} else if len(l.peers) == maxPeers {
		l.peers = slices.Delete(l.peers, 0, 1)
	}
	l.peers = append(l.peers, from)
}

// Write fails only after Close: a datagram that cannot leave is one more lost datagram.
func (l *udpLink) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed.Load() {
		return 0, net.ErrClosed
	}
	peers := l.peers
	if !l.listens {
		peers = []peer{{}}
	}
	for _, to := range slices.Backward(peers) {
		if err := l.socket.send(p, to); err != nil {
			return 0, err
		}
	}
	return len(p), nil
}

func (l *udpLink) Close() error {
	l.closed.Store(true)
	return l.conn.Close()
}
