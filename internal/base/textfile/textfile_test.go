package textfile

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestDecode(t *testing.T) {
	for name, raw := range map[string]string{
		"clean":              "a°\nb",
		"mark and CRLF":      "\xef\xbb\xbfa°\r\nb",
		"CR":                 "a°\rb",
		"UTF-16LE":           "\xff\xfea\x00\xb0\x00\r\x00\n\x00b\x00",
		"UTF-16BE":           "\xfe\xff\x00a\x00\xb0\x00\n\x00b",
		"UTF-16 and no mark": "a\x00\xb0\x00\n\x00b\x00",
		"Windows-1252":       "a\xb0\nb",
	} {
		if got, err := Decode([]byte(raw)); err != nil || string(got) != "a°\nb" {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestReadRefuses(t *testing.T) {
	dir := t.TempDir()
	for name, content := range map[string]string{"large": strings.Repeat("x", 1025), "binary": "PK\x03\x04\x00\x00"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for name, want := range map[string]string{"large": "limit of 1 KiB", "binary": "not a text file", "absent": "check the path", ".": "is a folder"} {
		_, err := Read(filepath.Join(dir, name), 1024)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xff\xfea\x00\r\x00"))
	f.Fuzz(func(t *testing.T, raw []byte) {
		if text, err := Decode(raw); err == nil && (!utf8.Valid(text) || bytes.ContainsAny(text, "\r\x00")) {
			t.Fatalf("%q is not clean text", text)
		}
	})
}
