package test

import (
	"encoding/json"
	"errors"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/weber/weber/internal/sim"
)

const paperGradient = "../examples/paper/1a-gradient.yaml"

func simulate(t *testing.T, args ...string) (result sim.Result) {
	t.Helper()
	got := mustRun(t, append([]string{"sim", "--json"}, args...)...)
	if err := json.Unmarshal([]byte(got.stdout), &result); err != nil {
		t.Fatal(err)
	}
	return result
}

func TestAUsersLawFliesTheConvoyAndReplaysWithoutItsFile(t *testing.T) {
	scenario, flight := editScenario(t, "twisting.yaml"), filepath.Join(t.TempDir(), "flight")
	result := simulate(t, scenario, "--no-render", "--record", flight, "--duration", "40", "--max-error", "0.1")
	if t.Logf("%.3f m RMS", result.RMSError); result.Law != "scripted" || result.Gains["root"] != 0.08 {
		t.Errorf("got %+v", result)
	}
	if err := os.RemoveAll(filepath.Dir(scenario)); err != nil {
		t.Fatal(err)
	}
	mustRun(t, "replay", flight, "--verify")

	copied := filepath.Join(flight, "law.star")
	text, err := os.ReadFile(copied)
	edited := strings.Replace(string(text), "0.5) + v", "0.6) + v", 1)
	if err = errors.Join(err, os.WriteFile(copied, []byte(edited), 0o600)); err != nil {
		t.Fatal(err)
	}
	got := run(t, "replay", flight, "--verify")
	if got.code != 1 || !strings.Contains(got.stderr, "law.star has been edited") {
		t.Errorf("an edited law gave %+v", got)
	}
	if err := os.Remove(copied); err != nil {
		t.Fatal(err)
	}
	mustRun(t, "replay", flight, "--verify")
}

func TestAScriptOfAPaperLawMovesTheIdealAgentAlike(t *testing.T) {
	const scenario = "../examples/paper/2c-damped-sliding.yaml"
	script := writeFootageFile(t, t.TempDir(), "law.star", []byte(`command = "acceleration"
def step(m, state, gains):
    q, e = state.get("q", vec(0, 0, 0)), m.relative_velocity
    state["q"] = q + m.dt * (m.s - e)
    return 2 * (m.s - e) + gains["beta"] * sgn(q - e)
`))
	want := simulate(t, scenario, "--duration", "3")
	got := simulate(t, scenario, "--duration", "3", "--set", "law.script="+script, "--set", "law.gains.beta=1")
	if got.Law != "scripted" || math.Abs(got.RMSError-want.RMSError) > 1e-6 {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func wantPicture(t *testing.T, path string) {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	if size, err := png.DecodeConfig(file); err != nil || size.Width < 800 {
		t.Errorf("%s is %d pixels wide: %v", path, size.Width, err)
	}
}

func TestSimSetsPlotsAndJudges(t *testing.T) {
	dir := t.TempDir()
	table, plot := filepath.Join(dir, "t.csv"), filepath.Join(dir, "p.svg")
	got := run(t, "sim", paperGradient, "--law", "damped", "--set", "law.k=3", "--set", "agent.position=[0, 0.5]",
		"--set", "camera.delay=0.1", "--duration", "1", "--csv", table, "--plot", plot, "--max-error", "0.01")
	for _, want := range []string{"ignores camera.delay;", "over --max-error", "gains: k 3, scale 1"} {
		if got.code != 1 || !strings.Contains(got.stdout+got.stderr, want) {
			t.Errorf("got %+v; want status 1 and %q", got, want)
		}
	}
	f := 4 + 2*math.Hypot(1, 0.5) + 2*math.Hypot(1, 1.5)
	if got := cellNumber(t, readNamedCells(t, table)[0], "f"); math.Abs(got-f) > 1e-6 {
		t.Errorf("f(p) starts at %v, want %v", got, f)
	}
	drawn, err := os.ReadFile(plot)
	for _, want := range []string{"the damped law", "f(p), m", "distance from the point", "velocity"} {
		if !strings.Contains(string(drawn), want) {
			t.Errorf("the plot has no %q: %v", want, err)
		}
	}
	if got := mustRun(t, "sim", paperGradient, "--max-error", "0.01"); got.stderr != "" {
		t.Errorf("a scenario of the paper's draws the warning %q", got.stderr)
	}
}

func TestOneCommandRedrawsThePaper(t *testing.T) {
	scenarios, _ := filepath.Glob("../examples/paper/*.yaml")
	out := filepath.Join(t.TempDir(), "paper")
	mustRun(t, append([]string{"sweep", "--plots", "--duration", "2", "--out", out}, scenarios...)...)
	for _, scenario := range append(scenarios, "sweep") {
		wantPicture(t, filepath.Join(out, strings.TrimSuffix(filepath.Base(scenario), ".yaml")+".png"))
	}
}

func TestSweepFliesEachCombinationAsSimDoes(t *testing.T) {
	out, short := t.TempDir(), []string{stillScenario, "--no-render", "--duration", "1"}
	mustRun(t, append([]string{"sweep", "--out", out, "--seeds", "2", "--set", "law.name=gradient,damped",
		"--set", "wind=[0, 0],[-3,1]", "--set", "name==1+1"}, short...)...)
	rows := readNamedCells(t, filepath.Join(out, "sweep.csv"))
	if len(rows) != 8 {
		t.Fatalf("there are %d rows", len(rows))
	}
	want, row := simulate(t, append(short, "--law", "damped", "--set", "wind=[-3, 1]", "--seed", "2")...), rows[7]
	if math.Abs(cellNumber(t, row, "rms_error")-want.RMSError) > 1e-6 || row["rms_error"] == rows[6]["rms_error"] ||
		row["wind"] != "[-3,1]" || row["name"] != "'=1+1" || row["kept"] != "true" {
		t.Errorf("the last row is %v; want %+v", row, want)
	}
	wantPicture(t, filepath.Join(out, "sweep.png"))
}

func TestSweepKeepsWhatWasFlownWhenOneFlightFails(t *testing.T) {
	out := t.TempDir()
	script := writeFootageFile(t, out, "law.star", []byte("command = 'velocity'\ndef step(m, state, gains):\n"+
		"  return m.s if m.t < gains['until'] else fail('late')\n"))
	got := run(t, "sweep", paperGradient, "--out", out, "--duration", "3",
		"--set", "law.script="+script, "--set", "law.gains.until=2,5")
	rows := readNamedCells(t, filepath.Join(out, "sweep.csv"))
	if got.code != 1 || len(rows) != 2 || !strings.Contains(rows[0]["reason"], "law.star:3") || rows[1]["kept"] != "true" {
		t.Errorf("got %+v and %v", got, rows)
	}
}

func TestBadLawsAndSweepsAreRefusedBeforeAnyFlight(t *testing.T) {
	dir := t.TempDir()
	script := writeFootageFile(t, dir, "bad.star",
		[]byte("command = 'velocity'\ndef step(m, state, gains):\n  return m.z\n"))
	out := filepath.Join(dir, "out")
	for want, args := range map[string][]string{
		"bad.star:3":          {"sim", "--set", "law.script=" + script},
		"must be positive":    {"sim", "--set", "beacons[0].weight=-5"},
		`"law.input"`:         {"sim", "--set", "law.inptu=bearings"},
		".png, .svg or .pdf":  {"sim", "--plot", filepath.Join(dir, "p.gif")},
		"no such folder":      {"sim", "--plot", filepath.Join(out, "p.png")},
		"--max-error is -1":   {"sim", "--max-error", "-1"},
		`"pid" is unknown`:    {"sweep", "--out", out, "--set", "law.name=damped,pid"},
		"is given twice":      {"sweep", "--out", out, "--set", "seed=1", "--set", "Seed=2"},
		"decimals with a poi": {"sweep", "--out", out, "--set", "law.scale=0,5,0,7"},
		"more than 10000":     {"sweep", "--out", out, "--seeds", "10001"},
		"give 1 or more":      {"sweep", "--out", out, "--seeds", "0"},
	} {
		if got := run(t, append(args, paperGradient)...); got.code != 2 || !strings.Contains(got.stderr, want) {
			t.Errorf("%q gave %+v; want status 2 and %q", args, got, want)
		}
	}
	if _, err := os.Stat(out); err == nil {
		t.Error("a refused sweep made its folder")
	}
}
