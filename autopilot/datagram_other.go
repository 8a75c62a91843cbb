//go:build !linux

package autopilot

import (
	"net"
	"net/netip"
	"time"
)

// writeWait bounds a write to a socket whose buffer is full, as on a failing wireless link.
const writeWait = 5 * time.Millisecond

// The zero peer is the one that the socket was dialled to.
type peer = netip.AddrPort

type datagrams struct{ conn *net.UDPConn }

func newDatagrams(conn *net.UDPConn) datagrams { return datagrams{conn} }

func (d datagrams) receive(buffer []byte) (int, peer, error) {
	return d.conn.ReadFromUDPAddrPort(buffer)
}

func (d datagrams) send(data []byte, to peer) error {
	err := d.conn.SetWriteDeadline(time.Now().Add(writeWait))
	if to.IsValid() {
		_, _ = d.conn.WriteToUDPAddrPort(data, to)
	} else {
		_, _ = d.conn.Write(data)
	}
	return err
}
