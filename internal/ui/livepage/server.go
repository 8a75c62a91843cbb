package livepage

import (
	"cmp"
	"embed"
	"io"
	"io/fs"
	"log"
	"net"
	"net/http"
	"strconv"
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

func (p *Page) serveState(w http.ResponseWriter, _ *http.Request) {
	p.mu.Lock()
	p.polled = time.Now()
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
