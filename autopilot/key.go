package autopilot

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/weber/weber/internal/base/textfile"
)

const (
	keySize    = 32
	maxKeyFile = 4096
	keyForms   = "write 64 hexadecimal digits, 32 raw bytes, or a passphrase on one line"
)

// LoadKey reads a MAVLink 2 signing key. The file holds 64 hexadecimal digits, 32 raw bytes,
// or a passphrase, whose SHA-256 hash is the key, as in MAVProxy and Mission Planner.
func LoadKey(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("reading the signing key: %w", err)
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, maxKeyFile+1))
	if err != nil {
		return nil, fmt.Errorf("reading the signing key: %w", err)
	}
	key, ok := parseKey(data)
	if !ok {
		return nil, fmt.Errorf("%s holds no signing key; %s", path, keyForms)
	}
	return key, nil
}

func parseKey(data []byte) (key []byte, ok bool) {
	if len(data) > maxKeyFile {
		return nil, false
	}
	decoded, err := textfile.Decode(data)
	text := strings.TrimSpace(string(decoded))
	if err != nil || !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return data, len(data) == keySize
	}
	if key, err := hex.DecodeString(text); err == nil && len(key) == keySize {
		return key, true
	}
	sum := sha256.Sum256([]byte(text))
	return sum[:], text != ""
}
