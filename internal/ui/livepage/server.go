package livepage

import (
	"cmp"
	"crypto/subtle"
	"embed"
	"io"
	"io/fs"
	"log"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
)

//go:embed page
var embedded embed.FS

const (
	// maxConnections keeps viewers from using up the files that the camera and the recorder need.
	maxConnections = 200
	// patience is how long a viewer may take to ask, to read, or to ask again.
	patience = 10 * time.Second
)

func (p *Page) newServer() *http.Server {
	files, _ := fs.Sub(embedded, "page")
	mux := http.NewServeMux()
	mux.Handle("GET /", http.FileServerFS(files))
	mux.HandleFunc("GET /state", p.serveState)
	mux.HandleFunc("GET /view", p.serveView)
	var open atomic.Int32
	return &http.Server{
		Handler:     p.guard(mux),
		ReadTimeout: patience, WriteTimeout: patience, IdleTimeout: patience, MaxHeaderBytes: 16 << 10,
		ErrorLog: log.New(io.Discard, "", 0),
		ConnState: func(conn net.Conn, state http.ConnState) {
			switch {
			case state == http.StateNew && open.Add(1) > maxConnections:
				_ = conn.Close()
			case state == http.StateClosed:
				open.Add(-1)
			}
		},
	}
}

func (p *Page) guard(next http.Handler) http.Handler {
	// Browsers share cookies between a host's ports.
	cookie := "weber" + strconv.Itoa(p.address().Port)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "no-referrer")
		header.Set("Cache-Control", "no-store")
		token := p.options.Token
		switch kept, _ := r.Cookie(cookie); {
		case token == "" && !namesLoopback(r.Host):
			// Another site could otherwise point its own name at loopback, and read the page.
			http.Error(w, "Open this page as localhost or 127.0.0.1, or start weber with --listen.", http.StatusForbidden)
			return
		case token == "", kept != nil && same(kept.Value, url.QueryEscape(token)):
		case same(r.URL.Query().Get("token"), token):
			http.SetCookie(w, &http.Cookie{Name: cookie, Value: url.QueryEscape(token), Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode})
		default:
			http.Error(w, "This page needs its token. Open the address that weber printed, which ends in ?token=…", http.StatusUnauthorized)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func same(a, b string) bool { return subtle.ConstantTimeCompare([]byte(a), []byte(b)) == 1 }

func namesLoopback(hostPort string) bool {
	host := (&url.URL{Host: hostPort}).Hostname()
	return strings.EqualFold(host, "localhost") || net.ParseIP(host).IsLoopback()
}

func (p *Page) serveState(w http.ResponseWriter, _ *http.Request) {
	p.mu.Lock()
	if time.Since(p.built) >= refresh {
		p.encoded, p.built = p.state.encode(p.options, p.checks.get(p.options.Checks)), time.Now()
	}
	body := p.encoded
	p.mu.Unlock()
	writeJSON(w, body)
}

// serveView answers with a camera's newest picture, unless it is the one that the viewer has.
func (p *Page) serveView(w http.ResponseWriter, r *http.Request) {
	camera, err := strconv.Atoi(cmp.Or(r.URL.Query().Get("camera"), "0"))
	if err != nil || camera < 0 || camera > len(p.options.Mission.OtherCameras) {
		http.Error(w, "There is no such camera. They are counted from 0.", http.StatusNotFound)
		return
	}
	p.asked[camera].Store(true)
	p.wanted.Store(true)
	view := p.views[camera].Load()
	if view == nil || view.id == r.URL.Query().Get("have") || time.Since(view.made) > staleView {
		w.WriteHeader(http.StatusNoContent)
		return
	}
	writeJSON(w, view.body)
}

func writeJSON(w http.ResponseWriter, body []byte) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	_, _ = w.Write(body) // a viewer that has gone needs no answer
}
