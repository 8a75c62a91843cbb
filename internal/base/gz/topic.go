package gz

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"time"
)

const (
	// maxLine bounds a message: a 4096-pixel square in colour, in base 64, fits.
	maxLine = 80 << 20
	// commandLimit allows for the 2 s that discovery takes, on a busy computer.
	commandLimit = 30 * time.Second
)

func run(ctx context.Context, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, commandLimit)
	defer cancel()
	out, err := command(ctx, args...).Output()
	if errors.Is(err, exec.ErrNotFound) {
		return "", errors.New(`there is no "gz" command; put that of Gazebo Harmonic or later on the PATH`)
	} else if err != nil {
		return "", fmt.Errorf(`"gz topic %s" failed: %w`, args[0], errors.Join(err, ctx.Err()))
	}
	return string(out), nil
}

func command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, "gz", append([]string{"topic"}, args...)...)
	cmd.SysProcAttr, cmd.WaitDelay = detached(), time.Second
	return cmd
}

// Signal publishes an empty message.
func Signal(ctx context.Context, topic string) error {
	_, err := run(ctx, "-t", topic, "-m", "gz.msgs.Empty", "-p", "unused: true")
	return err
}

// echo is a subscription.
type echo struct {
	topic string
	cmd   *exec.Cmd
	lines *bufio.Scanner
}

// subscribe listens until ctx ends. The caller must then call wait.
func subscribe(ctx context.Context, topic string) (*echo, error) {
	e := &echo{topic: topic, cmd: command(ctx, "-e", "--json-output", "-t", topic)}
	out, err := e.cmd.StdoutPipe()
	if err == nil {
		err = e.cmd.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("listening to %s: %w", topic, err)
	}
	e.lines = bufio.NewScanner(out)
	e.lines.Buffer(make([]byte, 64<<10), maxLine)
	return e, nil
}

// next returns a message's JSON, which lasts until the next call. Gazebo's own remarks are passed over.
func (e *echo) next() ([]byte, error) {
	for e.lines.Scan() {
		if line := e.lines.Bytes(); len(line) > 0 && line[0] == '{' {
			return line, nil
		}
	}
	if err := e.lines.Err(); err != nil {
		return nil, fmt.Errorf("reading %s: %w", e.topic, err)
	}
	return nil, fmt.Errorf(`"gz topic" has stopped listening to %s: %w`, e.topic, io.ErrUnexpectedEOF)
}

// follow passes each message to handle until that returns an error, the command fails, or ctx ends.
func follow(ctx context.Context, topic string, handle func(line []byte) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	e, err := subscribe(ctx, topic)
	if err != nil {
		return err
	}
	for err == nil {
		var line []byte
		if line, err = e.next(); err == nil {
			err = handle(line)
		}
	}
	cancel()
	_ = e.cmd.Wait() // it was killed
	return err
}

// stamp is a gz.msgs.Time. Protobuf's JSON quotes 64-bit numbers, and leaves out zeros.
type stamp struct {
	Sec  json.Number
	Nsec int32
}

func (s stamp) duration() time.Duration {
	seconds, _ := s.Sec.Int64()
	return time.Duration(min(max(seconds, 0), 1<<32))*time.Second + time.Duration(s.Nsec)
}

// between returns what lies after the first prefix in text and before the next slash.
func between(text, prefix string) string {
	_, rest, _ := strings.Cut(text, prefix)
	name, _, _ := strings.Cut(rest, "/")
	return name
}
