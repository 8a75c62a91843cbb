package status

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"strings"
	"time"
	"unicode"

	"github.com/coreos/go-systemd/v22/journal"
	"golang.org/x/term"
)

// Format is a way to write a flight's progress. Writes that fail are dropped: the flight goes on.
type Format interface {
	// period is the time between two showings of the figures.
	period() time.Duration
	message(m message)
	figures(s *summary, dryRun bool)
	end()
}

// ForStderr picks the format that suits standard error: a status line on a terminal,
// structured records in systemd's journal, and plain lines elsewhere.
func ForStderr() Format {
	if inJournal, _ := journal.StderrIsJournalStream(); inJournal {
		return Journal(os.Stderr)
	}
	if fd := int(os.Stderr.Fd()); term.IsTerminal(fd) && os.Getenv("TERM") != "dumb" {
		return Terminal(os.Stderr, func() int {
			width, _, _ := term.GetSize(fd)
			return width
		})
	}
	return Plain(os.Stderr)
}

// Plain writes a line for each message, and the figures every five seconds.
func Plain(w io.Writer) Format { return plain{w} }

type plain struct{ w io.Writer }

func (plain) period() time.Duration { return 5 * time.Second }

func (p plain) message(m message) { _, _ = fmt.Fprintln(p.w, m.line()) }

func (p plain) figures(s *summary, dryRun bool) {
	_, _ = fmt.Fprintf(p.w, "%7.1f %s\n", s.step.Input.Now.Seconds(), printable(s.line(dryRun)))
}

func (plain) end() {}

// stepSource marks the step function's events. Programs read it in the JSON lines, so it keeps this spelling.
const stepSource = "pilot"

func (m message) line() string {
	text := printable(m.Text)
	if m.Source != stepSource && m.Source != "weber" && !strings.HasPrefix(text, m.Source) {
		text = m.Source + ": " + text
	}
	if m.Source == stepSource && m.dryRun {
		text = "dry run: " + text
	}
	if m.Warning {
		text = "warning: " + text
	}
	return fmt.Sprintf("%7.1f %s", m.at.Seconds(), text)
}

// printable keeps others' text from moving the cursor or forging a line.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, text)
}

// Terminal rewrites one status line of at most width() columns, and lets messages scroll above it.
func Terminal(w io.Writer, width func() int) Format { return &terminal{w: w, width: width} }

type terminal struct {
	w     io.Writer
	width func() int
	line  string
}

const clearLine = "\r\x1b[K"

func (*terminal) period() time.Duration { return 200 * time.Millisecond }

func (t *terminal) message(m message) { _, _ = io.WriteString(t.w, clearLine+m.line()+"\n"+t.line) }

func (t *terminal) figures(s *summary, dryRun bool) {
	line, width := []rune(printable(s.line(dryRun))), t.width()
	if width < 2 {
		width = 80 // a serial console does not know its size
	}
	t.line = string(line[:min(len(line), width-1)])
	_, _ = io.WriteString(t.w, clearLine+t.line)
}

func (t *terminal) end() { _, _ = io.WriteString(t.w, clearLine) }

// JSON writes one object a line: each message, and the figures five times a second.
func JSON(w io.Writer) Format {
	return structured{slog.New(slog.NewJSONHandler(w, nil)), 200 * time.Millisecond}
}

// Journal writes key=value records, each led by the priority that journald reads.
func Journal(w io.Writer) Format {
	untimed := func(_ []string, a slog.Attr) slog.Attr {
		if a.Key == slog.TimeKey {
			return slog.Attr{}
		}
		return a
	}
	handler := slog.NewTextHandler(prioritised{w}, &slog.HandlerOptions{ReplaceAttr: untimed})
	return structured{slog.New(handler), 5 * time.Second}
}

// prioritised relies on slog writing each record in one call.
type prioritised struct{ w io.Writer }

func (p prioritised) Write(record []byte) (int, error) {
	priority := journal.PriInfo
	if strings.HasPrefix(string(record), "level=WARN") {
		priority = journal.PriWarning
	}
	_, err := fmt.Fprintf(p.w, "<%d>%s", priority, record)
	return len(record), err
}

type structured struct {
	log   *slog.Logger
	every time.Duration
}

func (s structured) period() time.Duration { return s.every }

func (s structured) message(m message) {
	level := slog.LevelInfo
	if m.Warning {
		level = slog.LevelWarn
	}
	attrs := []slog.Attr{number("t", m.at.Seconds()), slog.String("source", m.Source)}
	if m.dryRun {
		attrs = append(attrs, slog.Bool("dry_run", true))
	}
	s.log.LogAttrs(context.Background(), level, m.Text, attrs...)
}

func (s structured) figures(summary *summary, dryRun bool) {
	s.log.LogAttrs(context.Background(), slog.LevelInfo, "status", summary.attributes(dryRun)...)
}

func (structured) end() {}
