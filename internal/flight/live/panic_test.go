package live

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/sim/vehicle"
	"github.com/weber/weber/internal/testenv"
	"github.com/weber/weber/internal/testenv/livetest"
	"github.com/weber/weber/internal/ui/status"
)

// failingOutput panics on the console's goroutine, once it is told that guidance has begun.
type failingOutput struct{}

func (failingOutput) Write(p []byte) (int, error) {
	if strings.Contains(string(p), "guiding") {
		time.Sleep(time.Second)
		panic("planted fault")
	}
	return len(p), nil
}

func TestAPanicInAnObserversGoroutineStopsTheVehicleFirst(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, console := newRig(t, livetest.Scenario(t, "ardupilot")), status.NewConsole(status.JSON(failingOutput{}), false)
		defer console.Close()
		err := r.fly(t.Context(), t, func(c *Config) { c.Options.Observers = append(c.Options.Observers, console) })()
		if err == nil || !strings.Contains(err.Error(), "the console: planted fault") {
			t.Errorf("Run returned %v", err)
		}
		r.wantHeld(t)
	})
}

// The loop stalls and then panics. Meanwhile the pilot has taken over, and the telemetry that waits does not show it.
func TestAbortAsksForNoModeOnStaleTelemetry(t *testing.T) {
	for _, model := range []string{"px4", "ardupilot"} {
		synctest.Test(t, func(t *testing.T) {
			r := newRig(t, livetest.Scenario(t, model))
			var failed time.Time
			_ = r.fly(t.Context(), t, func(c *Config) {
				c.OnStep = func(_ time.Duration, _ *flight.Loop, out control.Output) {
					if out.State != control.Guiding {
						return
					}
					time.Sleep(time.Second)
					r.Switch(vehicle.Position)
					failed = time.Now()
					panic("planted fault")
				}
			})()
			commands, times := livetest.Sent[*common.MessageCommandLong](r.Cable)
			for i, m := range commands {
				if m.Command == common.MAV_CMD_DO_SET_MODE && !times[i].Before(failed) {
					t.Errorf("%s: a mode was asked for %v after the panic", model, times[i].Sub(failed))
				}
			}
		})
	}
}

func TestAbortAsksForNoModeWhileTheAutopilotIsSilent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, livetest.Scenario(t, "ardupilot"))
		var silent time.Time
		_ = r.fly(t.Context(), t, func(c *Config) {
			c.OnStep = func(_ time.Duration, _ *flight.Loop, out control.Output) {
				if silent.IsZero() && out.State == control.Guiding {
					silent = time.Now()
					r.Cable.Deaf.Store(true)
					r.Switch(vehicle.Position)
				}
				if !silent.IsZero() && time.Since(silent) > 400*time.Millisecond {
					panic("planted fault")
				}
			}
		})()
		if mode := r.Truth().Mode; mode != vehicle.Position {
			t.Errorf("the pilot's switch was undone: the vehicle is in %s", mode)
		}
	})
}

// TestEveryGoroutineOfAFlightIsGuarded reads the source, since one unguarded goroutine is enough to end the process.
func TestEveryGoroutineOfAFlightIsGuarded(t *testing.T) {
	for _, dir := range []string{"autopilot", "vision", "internal/flight", "internal/record/recorder", "internal/ui"} {
		files, guardedFuncs := token.NewFileSet(), map[string]bool{}
		var started []ast.Expr
		err := filepath.WalkDir(filepath.Join(testenv.Root(t), dir), func(path string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
				return err
			}
			file, err := parser.ParseFile(files, path, nil, 0)
			ast.Inspect(file, func(node ast.Node) bool {
				switch node := node.(type) {
				case *ast.FuncDecl:
					guardedFuncs[node.Name.Name] = guardedFuncs[node.Name.Name] || defersRecover(node.Body)
				case *ast.GoStmt:
					started = append(started, node.Call.Fun)
				case *ast.CallExpr:
					if lastName(node.Fun) == "Go" {
						started = append(started, node.Args[0])
					}
				}
				return true
			})
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
		for _, fun := range started {
			if literal, ok := fun.(*ast.FuncLit); ok && defersRecover(literal.Body) || guardedFuncs[lastName(fun)] {
				continue
			}
			t.Errorf("%s: begin this goroutine with defer guard.Recover", files.Position(fun.Pos()))
		}
	}
}

func defersRecover(body *ast.BlockStmt) bool {
	for i := 0; body != nil && i < len(body.List); i++ {
		if deferred, ok := body.List[i].(*ast.DeferStmt); ok && lastName(deferred.Call.Fun) == "Recover" {
			return true
		}
	}
	return false
}

func lastName(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.SelectorExpr:
		return e.Sel.Name
	case *ast.Ident:
		return e.Name
	}
	return ""
}
