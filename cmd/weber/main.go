// Command weber holds a multicopter at the Fermat-Weber point of ArUco-tagged beacons.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"
)

func main() {
	stops := []os.Signal{os.Interrupt, syscall.SIGTERM}
	// Asking for SIGHUP would undo nohup, which starts the process with it ignored.
	if !signal.Ignored(syscall.SIGHUP) {
		stops = append(stops, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), stops...)
	err := newRoot().ExecuteContext(ctx)
	stop()
	if errors.Is(err, context.Canceled) {
		err = failed(errors.New(strings.ReplaceAll(err.Error(), context.Canceled.Error(), "interrupted")))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "weber:", err)
	}
	os.Exit(exitCode(err))
}
