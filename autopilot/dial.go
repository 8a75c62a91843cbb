package autopilot

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"go.bug.st/serial"
)

const dialTimeout = 5 * time.Second

// Dial opens a link, or says at once why it cannot; ctx bounds only that.
//
// From then on the link outlives its faults: a broken TCP connection or an unplugged serial port is opened
// again, and what is written meanwhile is lost, as it would be on a radio. Write never waits, and drops the
// oldest frames if the link cannot keep up. A serial port is given bytes no faster than it sends them, since
// nothing can be taken back from the kernel's buffer. Close sends what is left, and ends a waiting Read.
func Dial(ctx context.Context, e Endpoint) (io.ReadWriteCloser, error) {
	switch e.kind {
	case udpIn, udpOut:
		return dialUDP(ctx, e)
	case tcpOut:
		return openStream(ctx, e.connect, 0)
	case serialPort:
		return openStream(ctx, e.openSerial, e.capacity())
	case tcpIn:
		listener, err := new(net.ListenConfig).Listen(ctx, "tcp", e.address)
		if err != nil {
			return nil, e.listenError(err)
		}
		s := newStream(nil, func(context.Context) (io.ReadWriteCloser, error) {
			conn, err := listener.Accept()
			if err == nil {
				dropStale(conn)
			}
			return conn, err
		}, 0)
		s.listener = listener
		return s, nil
	default:
		return nil, errors.New("no endpoint is given; name one such as udpin:0.0.0.0:14540 or /dev/ttyAMA0,921600")
	}
}

func (e Endpoint) connect(ctx context.Context) (io.ReadWriteCloser, error) {
	dialer := net.Dialer{
		Timeout:         dialTimeout,
		KeepAliveConfig: net.KeepAliveConfig{Enable: true, Idle: 2 * time.Second, Interval: time.Second, Count: 3},
	}
	conn, err := dialer.DialContext(ctx, "tcp", e.address)
	if err != nil {
		return nil, fmt.Errorf("cannot connect to %v: %w; check the address, and that the autopilot or its router is running", e, err)
	}
	dropStale(conn)
	return conn, nil
}

func (e Endpoint) listenError(err error) error {
	fix := "give an address of this computer, or 0.0.0.0 for all of them"
	if errors.Is(err, syscall.EADDRINUSE) {
		fix = "close the other program that listens there (a ground station, MAVROS or another weber), or use another port"
	}
	return fmt.Errorf("cannot listen on %v: %w; %s", e, err, fix)
}

func (e Endpoint) openSerial(context.Context) (io.ReadWriteCloser, error) {
	port, err := serial.Open(e.address, &serial.Mode{BaudRate: e.baud})
	if err != nil {
		return nil, e.serialError(err)
	}
	return port, nil
}

func (e Endpoint) serialError(err error) error {
	var portErr *serial.PortError
	is := func(code serial.PortErrorCode) bool { return errors.As(err, &portErr) && portErr.Code() == code }
	switch {
	case errors.Is(err, fs.ErrNotExist) || is(serial.PortNotFound):
		return fmt.Errorf("the serial port %s does not exist; %s", e.address, otherPorts())
	case errors.Is(err, fs.ErrPermission) || is(serial.PermissionDenied):
		return fmt.Errorf("no permission to open the serial port %s; run \"sudo usermod -aG dialout $USER\" and log in again", e.address)
	case is(serial.PortBusy):
		return fmt.Errorf("the serial port %s is in use; close the program that holds it, or share it through mavlink-router", e.address)
	default:
		return fmt.Errorf("cannot open %s as a serial port at %d baud: %w; check the device's name and the baud rate", e.address, e.baud, err)
	}
}

func otherPorts() string {
	var ports []string
	for _, pattern := range []string{"/dev/serial[0-9]", "/dev/ttyAMA*", "/dev/ttyTHS*", "/dev/ttyACM*", "/dev/ttyUSB*"} {
		found, _ := filepath.Glob(pattern)
		ports = append(ports, found...)
	}
	if len(ports) == 0 {
		return "check the cable, or enable the UART (on a Raspberry Pi, with raspi-config)"
	}
	return "check the cable, or use one of " + strings.Join(ports, ", ")
}
