package test

import (
	"context"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
)

// BenchmarkViewers runs "weber fly" through alternating spells with 20 viewers, one of them stalled,
// and with none, and compares the recorded latency from a frame's arrival to its setpoint.
// Give it at least ten pairs of spells: -benchtime 10x.
func BenchmarkViewers(b *testing.B) {
	const spell, settle = 3 * time.Second, 0.6
	dir := filepath.Join(b.TempDir(), "flight")
	a := startAirfield(b, "px4", udpCable(b), "fly", "--dry-run", "--record", dir, "--listen", "127.0.0.1:0")
	base := awaitPage(b, &a.stderr)
	hostTime := func() float64 {
		var state struct{ T float64 }
		if ask(http.DefaultClient, base+"/state", &state) != http.StatusOK {
			b.Fatalf("the page has gone:\n%s", &a.stderr)
		}
		return state.T
	}
	time.Sleep(spell)

	// Spells with viewers begin at the even edges.
	var edges []float64
	var pictures atomic.Int64
	for b.Loop() {
		edges = append(edges, hostTime())
		watchPage(b, base, spell, &pictures)
		edges = append(edges, hostTime())
		time.Sleep(spell)
	}
	edges = append(edges, hostTime())
	if err := a.weber.Process.Signal(os.Interrupt); err != nil {
		b.Fatal(err)
	}
	_ = a.weber.Wait() // the recording below is what counts

	var latencies [2][]float64
	f, err := folder.Open(dir)
	if err == nil {
		_, err = transcribe.Walk(b.Context(), f, func(step folder.Step) error {
			now := step.Input.Now.Seconds()
			next, _ := slices.BinarySearch(edges, now)
			if step.Input.Frame != nil && next > 0 && next < len(edges) && now > edges[next-1]+settle {
				latencies[next%2] = append(latencies[next%2], step.Latency.Seconds()*1000)
			}
			return nil
		})
	}
	alone, watched := slices.Sorted(slices.Values(latencies[0])), slices.Sorted(slices.Values(latencies[1]))
	if err != nil || len(alone) == 0 || len(watched) == 0 || pictures.Load() == 0 {
		b.Fatalf("%d and %d frames, %d pictures: %v", len(alone), len(watched), pictures.Load(), err)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(pictures.Load())/19/(float64(b.N)*spell.Seconds()), "pictures/s/viewer")
	for name, percent := range map[string]int{"p50": 50, "p95": 95} {
		without, with := alone[len(alone)*percent/100], watched[len(watched)*percent/100]
		b.ReportMetric(without, name+"-alone-ms")
		b.ReportMetric(with, name+"-watched-ms")
		b.ReportMetric(with/without, name+"-ratio")
	}
}

// watchPage has 19 viewers poll as the page does, while a twentieth asks and never reads.
func watchPage(b *testing.B, base string, spell time.Duration, pictures *atomic.Int64) {
	ctx, cancel := context.WithTimeout(b.Context(), spell)
	defer cancel()
	stalled, err := net.Dial("tcp", strings.TrimPrefix(base, "http://"))
	if err != nil {
		b.Fatal(err)
	}
	defer func() { _ = stalled.Close() }()
	_, err = io.WriteString(stalled, strings.Repeat("GET /view HTTP/1.1\r\nHost: localhost\r\n\r\nGET /state HTTP/1.1\r\nHost: localhost\r\n\r\n", 1000))
	if err != nil {
		b.Fatal(err)
	}
	var viewers sync.WaitGroup
	for i := range 19 {
		viewers.Go(func() {
			client := &http.Client{Transport: new(http.Transport)}
			defer client.CloseIdleConnections()
			time.Sleep(time.Duration(i) * 10 * time.Millisecond)
			for tick := time.Tick(200 * time.Millisecond); ctx.Err() == nil; <-tick {
				drain(client, base+"/state")
				if drain(client, base+"/view") {
					pictures.Add(1)
				}
			}
		})
	}
	viewers.Wait()
}

// drain reads an answer without decoding it, since real viewers do that on their own processors.
func drain(client *http.Client, url string) bool {
	response, err := client.Get(url)
	if err != nil {
		return false
	}
	defer func() { _ = response.Body.Close() }()
	n, err := io.Copy(io.Discard, response.Body)
	return err == nil && n > 0
}
