package livepage

import (
	"image"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/weber/weber/internal/base/guard"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/outlook"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/setup/preflight"
)

const (
	// queueLength holds over ten seconds of steps; those beyond it are left off the page.
	queueLength = 1024
	// refresh is the least time between two pictures, and between two versions of the state.
	refresh = 200 * time.Millisecond
	// farewell is how long the last state is served, if somebody is watching.
	farewell = time.Second
)

// Options configure a Page.
type Options struct {
	// Address is HOST:PORT, HOST or PORT. Empty takes loopback, on DefaultPort if that is free.
	Address string
	// Token is what viewers must present. Empty asks for none on loopback, and makes one up elsewhere.
	Token string
	// Activity says what is being shown, such as "simulation".
	Activity string
	// Rehearsal is set if the commands reach no vehicle, and Live if a vehicle may be in the air now.
	Rehearsal outlook.Rehearsal
	Live      bool
	// Mission has its lens sized for the frames. A calibration has none.
	Mission mission.Mission
	// Checks returns the pre-flight list, and may be nil. It is called only while somebody is watching.
	Checks func() []preflight.Item
}

// Page is a flight.Observer that serves what it sees.
type Page struct {
	options            Options
	listener           net.Listener
	server             *http.Server
	serving, digesting sync.WaitGroup
	closed             chan struct{}

	queue chan update
	// blank holds the one picture buffer, but only while a viewer is waiting for a new picture.
	blank  chan *picture
	wanted atomic.Bool
	// asked is true of each camera whose next picture a viewer would have, and views has each one's last.
	asked  [mission.MaxCameras]atomic.Bool
	views  [mission.MaxCameras]atomic.Pointer[encodedView]
	checks checks

	// mu is shared by viewers and the digesting goroutine, never by the loop.
	mu      sync.Mutex
	state   state
	encoded []byte
	// built is when encoded was made, and polled when it was last wanted.
	built, polled time.Time
}

// update is a picture, or else a step.
type update struct {
	picture *picture
	step    flight.Step
}

// Listen starts to serve the page.
func Listen(options Options) (*Page, error) {
	p := &Page{
		options: options, closed: make(chan struct{}),
		queue: make(chan update, queueLength), blank: make(chan *picture, 1),
	}
	if err := p.bind(); err != nil {
		return nil, err
	}
	p.state.watch = outlook.Watch{Mission: options.Mission, Rehearsal: options.Rehearsal}
	p.server = p.newServer()
	p.serving.Go(func() {
		defer guard.Recover("the live page")
		_ = p.server.Serve(p.listener) // if it fails, the flight goes on
	})
	p.digesting.Go(p.digest)
	return p, nil
}

// Close tells the viewers how the run ended, and drops them.
func (p *Page) Close() {
	close(p.closed)
	p.digesting.Wait()
	p.mu.Lock()
	p.state.ended, p.built = true, time.Time{}
	watched := time.Since(p.polled) < patience
	p.mu.Unlock()
	if watched {
		time.Sleep(farewell)
	}
	_ = p.server.Close()
	p.serving.Wait()
}

// Wire does nothing.
func (p *Page) Wire(time.Duration, bool, []byte) {}

// Step queues a step.
func (p *Page) Step(step flight.Step) {
	select {
	case p.queue <- update{step: step}:
	default:
	}
}

// Image copies the frame, if a viewer is waiting for one.
func (p *Page) Image(img *image.Gray, found control.Frame) { p.offer(img, found, nil) }

// Calibration shows a lens calibration's latest picture and its progress, in place of a flight.
func (p *Page) Calibration(img *image.Gray, coverage Coverage) {
	p.mu.Lock()
	p.state.coverage, p.state.updated = &coverage, time.Now()
	p.mu.Unlock()
	p.offer(img, control.Frame{}, &coverage)
}

func (p *Page) offer(img *image.Gray, found control.Frame, coverage *Coverage) {
	if found.Camera < 0 || found.Camera >= len(p.asked) || !p.asked[found.Camera].Load() {
		return
	}
	select {
	case pic := <-p.blank:
		p.asked[found.Camera].Store(false)
		pic.fill(img, found, coverage)
		select {
		case p.queue <- update{picture: pic}:
		default:
			p.blank <- pic
		}
	default:
	}
}

// add gives up the lock even in a panic, since Close needs it.
func (p *Page) add(step flight.Step) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.state.add(step)
}

func (p *Page) digest() {
	defer guard.Recover("the live page")
	ticker := time.NewTicker(refresh)
	defer ticker.Stop()
	painter := viewMaker{mission: p.options.Mission}
	// The one buffer is idle, blank, in the queue, or waiting for the step that takes its frame.
	idle := new(picture)
	var waiting *picture
	take := func(u update) {
		if u.picture != nil {
			waiting = u.picture
		} else {
			painter.note(u.step)
			p.add(u.step)
		}
		if waiting != nil && waiting.readyAt(u.step) {
			p.views[waiting.found.Camera].Store(painter.encode(waiting, u.step))
			idle, waiting = waiting, nil
		}
	}
	for closed := false; !closed; {
		// A flight's steps can wait for the tick unless a picture does, and waking for each costs more than its work.
		prompt := p.queue
		if p.options.Live && idle != nil {
			prompt = nil
		}
		select {
		case <-p.closed:
			closed = true
		case <-ticker.C:
			if idle != nil && p.wanted.Swap(false) {
				p.blank <- idle
				idle = nil
			}
		case u := <-prompt:
			take(u)
		}
		for range len(p.queue) {
			take(<-p.queue)
		}
	}
}
