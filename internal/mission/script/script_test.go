package script

import (
	"runtime"
	"strings"
	"testing"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
)

// law puts a body, whose lines are given without their first indent, on line 3 of a law.
func law(body string) string {
	return "command = 'velocity'\ndef step(m, state, gains):\n  " + strings.ReplaceAll(body, "\n", "\n  ") + "\n"
}

var sample = Measurement{
	Measurement: guidance.Measurement{
		Sum: r3.Vec{X: 4, Y: -9}, Velocity: r3.Vec{X: 1, Z: 2}, RelativeVelocity: r3.Vec{Y: 3},
	},
	T: 2, Dt: 0.5, Bearings: []r3.Vec{{X: 1}, {Y: -1}}, Weights: []float64{4, 9},
}

// run returns the command of the last of some steps.
func run(text string, steps int) (command r3.Vec, err error) {
	l, err := New("law.star", text, map[string]float64{"p": 2, "i": 3})
	for ; err == nil && steps > 0; steps-- {
		command, err = l.Step(sample)
	}
	return command, err
}

func TestWhatALawCanSay(t *testing.T) {
	const integrating = `state["v"] = state.get("v", vec(0, 0, 0)) + gains["i"] * m.dt * m.s
return gains["p"] * m.s + state["v"]`
	const summing = `s = vec(0, 0)
for g, w in zip(m.bearings, m.weights):
  s += w * g
return s`
	for body, want := range map[string]r3.Vec{
		integrating: {X: 20, Y: -45},
		summing:     sample.Sum,
		"return m.velocity - m.relative_velocity / m.t":   {X: 1, Y: -1.5, Z: 2},
		"return -sgn(m.s) + sig(m.s, 0.5) * 2":            {X: 3, Y: -5},
		"return vec(norm(vec(3, 4)), dot(m.s, m.s), 0)":   {X: 5, Y: 97},
		"return vec(math.sqrt(m.s.x), sig(m.s.y, 0.5))":   {X: 2, Y: -3},
		"return min(m.bearings, key = lambda g: g.y)":     {Y: -1},
		"print(m)\nreturn m.s if m.s != vec(0, 0) else 1": sample.Sum,
	} {
		if got, err := run(law(body), 2); err != nil || got != want {
			t.Errorf("%s\ngave %v, %v; want %v", body, got, err, want)
		}
	}
}

// The instrumented program must compute what plain Starlark does.
func TestMeteringChangesNoResult(t *testing.T) {
	const text = `
calls = []
def key():
  calls.append(1)
  return "k"
def f(a, b = 2 + 1, *rest, **named):
  return a, b, rest, named
d, l = {"k": 7}, [1]
alias, other = l, d
d[key()] -= 2
d |= {"j": 1 << 3}
l += (2, 3)
(l[0]) *= 5
n = 17
n //= 2
n %= 5
n <<= 2
a, (b, c) = 1, [2, 3]
result = repr([calls, other, alias, n, f(1), f(*[1, 2, 3], **{"z": -a}), l[::-1], 2 not in l, not l,
  0 or b, 0 and 1 // 0,
  {k: v * 2 for k, v in d.items() if v >= 5}, "%d-%s" % (c, "x"), 2 * "ab", sorted(l, key = lambda x: -x), 1 < 2.5])
`
	options := syntax.FileOptions{GlobalReassign: true}
	want, err := starlark.ExecFileOptions(&options, new(starlark.Thread), "plain", text, nil)
	if err != nil {
		t.Fatal(err)
	}
	got, err := (&Law{thread: newThread()}).initialise(text)
	if err != nil || got["result"] != want["result"] {
		t.Errorf("got  %v, %v\nwant %v", got["result"], err, want["result"])
	}
}

var mistakes = map[string]string{
	"def step(m, state, gains):\n  return m.s":     `:1: say what the law returns`,
	"command = 'velocity'":                         `:1: there is no step function`,
	"command = 'velocity'\nload('x', 'y')":         `:2: cannot load x: a law is one file`,
	"command = 'velocity'\ndef step(m):\n  pass":   `:2: function step accepts 1 positional`,
	"seen = []\n" + law("seen.append(1)"):          `:4: append: cannot append to frozen list`,
	strings.Repeat("#", MaxBytes+1):                `:1: the law is longer`,
	law("x = 1\nreturn m.s ** 2"):                  `:4: got '**'`,
	law("x = 1\nreturn k * m.s"):                   `:4: undefined: k`,
	law("return gains['q'] * m.s"):                 `:3: key "q" not in dict`,
	law("gains['p'] = 1"):                          `:3: cannot insert into frozen`,
	law("return m.sum"):                            `:3: "m" struct has no .sum`,
	law("return [1, 2, 3]"):                        `:2: step returned list; return a vector`,
	law("x = 0\nreturn m.s / x"):                   `:4: a vector is divided by zero`,
	law("x = float('nan')\nreturn x * m.s"):        `:4: vec(NaN, NaN, NaN) is not finite`,
	law("x = math.exp(1000)\nreturn vec(x, 0)"):    `:4: vec(+Inf, 0, 0) is not finite`,
	law("return step(m, state, gains)"):            `called recursively`,
	law("x = 1\nwhile x > 0:\n  pass"):             `:4: too many steps`,
	law("state['f'] = lambda: 1\nreturn m.s"):      `:2: state cannot be kept: a function`,
	law("state['s'] = state\nreturn m.s"):          `:2: state cannot be kept: values nest`,
	law("state[len(state)] = [0]*900\nreturn m.s"): `:2: state cannot be kept: it holds too many`,
}

func TestErrorsGiveTheFileAndLine(t *testing.T) {
	for text, want := range mistakes {
		_, err := run(text, 20)
		if err == nil || !strings.HasPrefix(err.Error(), "law.star:") || !strings.Contains(err.Error(), want) {
			t.Errorf("%.200s\ngave %v; want %s", text, err, want)
		}
	}
}

// Each of these takes plain Starlark few steps, and gigabytes or hours.
var greedy = []string{
	"x = 'x' * 900000000",
	"x = 900000000 * [0]",
	"x = list(range(900000000))",
	"x = max(range(1 << 60))",
	"x = vec(*range(900000000))",
	"x = 'x'\nfor i in range(40):\n  x += x",
	"x = [[0]]\nfor i in range(40):\n  x[0] += x[0]",
	"x = [0]\nfor i in range(40):\n  x.extend(x)",
	"x = 3\nfor i in range(40):\n  x = x * x",
	"x = ()\nfor i in range(90):\n  x = (x, x)\ny = {x: 1}",
	"x = ()\nfor i in range(90):\n  x = (x, x)\nstate[x] = 1",
	"x = ()\nfor i in range(90):\n  x = (x, x)\nstate.get(x)",
	"x = []\nfor i in range(90):\n  x = [x, x]\nfail(x)",
	"x = [0] * 9000\ny = [x[:] for i in range(9000)]",
	"x = 'x' * 9000\nx = x.replace('x', x)",
	"x = 'x' * 9000\nx = getattr(x, 'join')(['x'] * 9000)",
	"x = '%(a)s' * 2000 % {'a': 'x' * 9000}",
	"x = [0] * 9000\ny = sorted([1] * 2000, key = lambda _: x)",
}

func TestTimeAndMemoryAreBounded(t *testing.T) {
	for _, body := range greedy {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := run(law(body+"\nreturn m.s"), 1)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; err == nil || used > 8<<20 {
			t.Errorf("%s\ntook %d bytes, and gave %v", body, used, err)
		}
	}
	for _, top := range []string{
		"x = ()\nfor i in range(90):\n  x = (x, x)\n",
		"def make():\n  def f():\n    return f\n  return f\ng = make()\n",
	} {
		if _, err := run(top+law("return m.s"), 1); err == nil || !strings.Contains(err.Error(), "cannot be kept") {
			t.Errorf("%s\ngave %v", top, err)
		}
	}
}

func TestStateKeepsNoHiddenRoom(t *testing.T) {
	l, err := New("law.star", law("state[len(state)] = (tuple(range(9000))[:1])\nreturn m.s"), nil)
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	for n := 0; n < 100 && err == nil; n++ {
		_, err = l.Step(sample)
	}
	runtime.GC()
	runtime.ReadMemStats(&after)
	if grown := int(after.HeapAlloc) - int(before.HeapAlloc); err != nil || l.state.Len() != 100 || grown > 1<<20 {
		t.Errorf("a state of 100 numbers takes %d bytes: %v", grown, err)
	}
}

func TestStateKeepsTwoNamesForOneList(t *testing.T) {
	got, err := run(law(`state.setdefault("b", state.setdefault("a", []))
state["a"].append(1)
return vec(len(state["b"]), 0)`), 3)
	if err != nil || got.X != 3 {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestTheLimitsLeaveRoomForTheLargestMission(t *testing.T) {
	l, err := New("law.star", law(`s = vec(0, 0)
for i in range(len(m.bearings)):
  s += m.weights[i] * (m.bearings[i] - dot(m.bearings[i], m.s) * m.s)
state["past"] = (state.get("past", []) + [s] * 10)[-500:]
return s`), nil)
	weights := make([]float64, 256)
	for i := range weights {
		weights[i] = 1
	}
	if err == nil {
		err = l.Rehearse(weights)
	}
	if err != nil {
		t.Error(err)
	}
}

func TestRehearsalReachesBranches(t *testing.T) {
	for _, condition := range []string{"norm(m.s) < 0.05", "norm(m.s) > 2.5", "m.s.x < 0 and m.s.y > 0", "state"} {
		l, err := New("law.star", law("if "+condition+":\n  return gains['typo']\nstate[1] = 1\nreturn m.s"), nil)
		if err != nil {
			t.Fatal(err)
		}
		if err := l.Rehearse([]float64{1, 1, 1}); err == nil || !strings.HasPrefix(err.Error(), "law.star:4:") {
			t.Errorf("behind %q, the rehearsal found %v", condition, err)
		}
	}
}

func FuzzLaw(f *testing.F) {
	for text := range mistakes {
		f.Add(text[:min(len(text), 200)])
	}
	for _, body := range greedy {
		f.Add(law(body))
	}
	f.Fuzz(func(t *testing.T, text string) {
		command, err := run(text, 2)
		if !geom.FiniteVec(command) || (err != nil && !strings.HasPrefix(err.Error(), "law.star:")) {
			t.Errorf("got %v, %v", command, err)
		}
	})
}
