package source

import (
	"fmt"
	"net/netip"
	"net/url"
	"regexp"
	"strings"
)

// delimiters end a URL's user and password, unless they are escaped.
var delimiters = strings.NewReplacer("@", "%40", "/", "%2F", "?", "%3F", "#", "%23")

func parseURL(scheme, rest string) (Spec, error) {
	var kind Kind
	switch scheme {
	case "rtsp", "rtsps", "rtspt":
		kind = RTSP
	case "http", "https":
		kind = HTTP
	default:
		return Spec{}, fmt.Errorf("%s:// is not a kind of camera source; name one of %s", scheme, Spellings)
	}
	at, sure := endOfPassword(rest)
	if !sure {
		return Spec{}, fmt.Errorf("the camera's URL does not show where its password ends; in a password write "+
			"%%40 for @, %%2F for /, %%3F for ? and %%23 for #, and after %s://USER:PASSWORD@HOST write %%40 for @",
			scheme)
	}
	if at >= 0 {
		rest = delimiters.Replace(rest[:at]) + rest[at:]
	}
	text := scheme + "://" + rest
	if u, err := url.Parse(text); err != nil || u.Hostname() == "" {
		return Spec{}, fmt.Errorf("the camera's URL cannot be read; write %s://USER:PASSWORD@HOST:PORT/PATH, "+
			"with %%-escapes for special characters in the password", scheme)
	}
	return Spec{kind, text}, nil
}

// endOfPassword returns the place of the @ before the host, or -1. An @ after the first / may be the path's or may
// end a password that has a /. A wrong guess would send the password to a stranger, so it is sure only if just one
// reading gives a host that is plainly an address.
func endOfPassword(rest string) (at int, sure bool) {
	authority := hostOf(rest)
	at = strings.LastIndex(authority, "@")
	if !strings.Contains(rest[len(authority):], "@") || !strings.Contains(authority, ":") {
		return at, true
	}
	var plain []int
	// With no @ before it, admin:1234 is as likely a user and the start of a password as a host and a port.
	name, _, _ := strings.Cut(authority, ":")
	if isAddress(authority[at+1:]) && (at >= 0 || strings.ContainsAny(name, ".[")) {
		plain = append(plain, at)
	}
	for i := len(authority); i < len(rest); i++ {
		if rest[i] == '@' && isAddress(hostOf(rest[i+1:])) {
			plain = append(plain, i)
		}
	}
	// An address within the password, or a name after the last @, still leaves doubt.
	if len(plain) != 1 || plain[0] != strings.LastIndex(rest, "@") && !isIP(hostOf(rest[plain[0]+1:])) {
		return 0, false
	}
	return plain[0], true
}

func hostOf(text string) string {
	if end := strings.IndexAny(text, "/?#"); end >= 0 {
		return text[:end]
	}
	return text
}

var hostAndPort = regexp.MustCompile(`^[\w.-]+:\d{1,5}$`)

func isAddress(host string) bool { return hostAndPort.MatchString(host) || isIP(host) }

func isIP(host string) bool {
	_, withPort := netip.ParseAddrPort(host)
	_, alone := netip.ParseAddr(strings.Trim(host, "[]"))
	return withPort == nil || alone == nil
}

var (
	urlSecret   = regexp.MustCompile(`(://[^/\s:]*:)\S*@`)
	namedSecret = regexp.MustCompile(
		`(?i)\b((?:user-pw|proxy-pw|password|passwd|pwd|passphrase|token)=)("[^"]*"|[^\s&]*)`)
)

// Redact hides the passwords in a source's spelling, or in a message that quotes one.
// It hides all up to the last @, and so may hide a host too.
func Redact(text string) string {
	return namedSecret.ReplaceAllString(urlSecret.ReplaceAllString(text, "${1}xxxxx@"), "${1}xxxxx")
}
