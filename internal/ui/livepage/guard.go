package livepage

import (
	"crypto/subtle"
	_ "embed"
	"fmt"
	"html/template"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
)

const policy = "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'; form-action 'self'"

//go:embed refusal.html
var refusalSource string

var refusalTemplate = template.Must(template.New("refusal").Parse(refusalSource))

// refusal is the page for a viewer who is not let in.
type refusal struct {
	Title, Text string
	AsksToken   bool
}

func (p *Page) guard(next http.Handler) http.Handler {
	// Browsers share cookies between a host's ports.
	token, name := p.options.Token, "weber"+strconv.Itoa(p.address().Port)
	cookie := &http.Cookie{
		Name: name, Value: url.QueryEscape(token), Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode,
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", policy)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "no-referrer")
		header.Set("Cache-Control", "no-store")
		switch kept, _ := r.Cookie(name); {
		case r.URL.Path == "/style.css": // a refusal needs it too
		case token == "" && !namesLoopback(r.Host):
			// Another site could otherwise point its own name at loopback, and read the page.
			const fix = "Open this page as localhost or 127.0.0.1, or start weber with --listen."
			refusal{Title: "Wrong name", Text: fix}.write(w, http.StatusForbidden)
			return
		case token == "", kept != nil && same(kept.Value, cookie.Value):
		case presents(r.URL, token):
			http.SetCookie(w, cookie)
		default:
			ask := refusal{"Token needed", "This page shows a flight only to those who have its token.", true}
			if strings.HasPrefix(r.URL.RawQuery, "token=") {
				ask.Title = "Wrong token"
				ask.Text = "That is not the token. One that weber makes up is new at each start."
			}
			ask.write(w, http.StatusUnauthorized)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func (r refusal) write(w http.ResponseWriter, status int) {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_ = refusalTemplate.Execute(w, r) // a viewer that has gone needs no answer
}

// presents reports whether an address holds the token, either encoded or pasted in as it is.
func presents(address *url.URL, token string) bool {
	given := address.Query().Get("token")
	return same(given, token) || same(strings.TrimSpace(given), token) ||
		same(address.RawQuery, "token="+asPasted(token))
}

// asPasted escapes only what a browser does in a query: the URL standard's special-query percent-encode set.
func asPasted(text string) string {
	var sent []byte
	for _, c := range []byte(text) {
		if c <= ' ' || c > '~' || strings.IndexByte(`"#<>'`, c) >= 0 {
			sent = fmt.Appendf(sent, "%%%02X", c)
		} else {
			sent = append(sent, c)
		}
	}
	return string(sent)
}

func same(a, b string) bool { return subtle.ConstantTimeCompare([]byte(a), []byte(b)) == 1 }

func namesLoopback(hostPort string) bool {
	host := (&url.URL{Host: hostPort}).Hostname()
	return strings.EqualFold(host, "localhost") || net.ParseIP(host).IsLoopback()
}
