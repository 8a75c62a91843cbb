// Package textfile reads text as editors really save it.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Read returns the file's text as UTF-8 with LF line ends. It refuses a file of more than maxBytes.
func Read(path string, maxBytes int64) ([]byte, error) {
	raw, err := ReadRaw(path, maxBytes)
	if err != nil {
		return nil, err
	}
	text, err := Decode(raw)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// ReadRaw returns the file's bytes as they are. It refuses a file of more than maxBytes.
func ReadRaw(path string, maxBytes int64) ([]byte, error) {
	file, err := os.Open(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: %w; check the path", path, fs.ErrNotExist)
	case errors.Is(err, fs.ErrPermission):
		return nil, fmt.Errorf("%s: %w; make it readable by this user", path, fs.ErrPermission)
	case err != nil:
		return nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		return nil, fmt.Errorf("%s is a folder; name a file", path)
	}
	tooLarge := fmt.Errorf("%s is larger than the limit of %d KiB; check that it is the right file", path, maxBytes>>10)
	if info.Size() > maxBytes {
		return nil, tooLarge
	}
	// A pipe has no size, and is found too large only by reading it.
	raw := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := raw.ReadFrom(io.LimitReader(file, maxBytes+1)); err != nil {
		return nil, err
	}
	if int64(raw.Len()) > maxBytes {
		return nil, tooLarge
	}
	return raw.Bytes(), nil
}

// Decode converts UTF-8, UTF-16 or UTF-32 text to UTF-8 with LF line ends and no byte-order mark.
// Other text is read as Windows-1252: keys and numbers are ASCII, so a wrong code page can only
// garble a comment or a name. Text that needs no change is not copied.
func Decode(raw []byte) ([]byte, error) {
	text, err := raw, error(nil)
	if from := encodingOf(raw); from != encoding.Nop {
		text, err = from.NewDecoder().Bytes(raw)
	}
	if err != nil || bytes.IndexByte(text, 0) >= 0 {
		return nil, errors.New("this is not a text file; check the path, or save it as UTF-8")
	}
	text = bytes.TrimLeft(text, "\ufeff")
	for _, end := range []string{"\r\n", "\r"} {
		if bytes.Contains(text, []byte(end)) {
			text = bytes.ReplaceAll(text, []byte(end), []byte("\n"))
		}
	}
	return text, nil
}

func encodingOf(raw []byte) encoding.Encoding {
	starts := func(prefix string) bool { return bytes.HasPrefix(raw, []byte(prefix)) }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), len(raw) > 1 && raw[0] != 0 && raw[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), len(raw) > 1 && raw[0] == 0 && raw[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(raw):
		return encoding.Nop
	case starts("\xef\xbb\xbf"):
		return unicode.UTF8
	default:
		return charmap.Windows1252
	}
}
