package test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/testenv"
)

var (
	fenced      = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```")
	commandLine = regexp.MustCompile(`(?m)^ *(?:\$ )?(?:bin/)?(weber .*)$`)
	quoted      = regexp.MustCompile("`(weber [a-z][^`]*)`")
	optional    = regexp.MustCompile(`\[(--[^]]*)\]`)
	subcommands = regexp.MustCompile(`(?s)Available Commands:\n(.*?)\n\n`)
	helpExample = regexp.MustCompile(`(?s)\nExamples:\n(.*?)\n\n`)

	// needsMore matches the comment that marks a command which no test can run.
	needsMore = regexp.MustCompile(` # needs (hardware|a simulator|root)\b`)
)

// manual returns the text of each page by its path.
func manual(t *testing.T) map[string]string {
	root := testenv.Root(t)
	paths, _ := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	pages := map[string]string{}
	for _, path := range append(paths, filepath.Join(root, "README.md")) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[path] = string(text)
	}
	return pages
}

func commandsIn(text string) (lines []string) {
	for _, match := range commandLine.FindAllStringSubmatch(strings.ReplaceAll(text, "\\\n", ""), -1) {
		lines = append(lines, optional.ReplaceAllString(match[1], "$1"))
	}
	return lines
}

// typeIn gives a line to the shell, with extra arguments at the end of weber's own.
func typeIn(t *testing.T, dir, line, extra string) {
	t.Helper()
	shell := exec.CommandContext(t.Context(), "bash", "-c", `weber() { "$0" "$@" `+extra+`; }; set -o pipefail; `+line, binary)
	shell.Dir = dir
	if out, err := shell.CombinedOutput(); err != nil {
		t.Errorf("%s: %v\n%.2000s", line, err, out)
	}
}

// cutShort has the flag that shortens each slow command.
var cutShort = map[string]string{
	"sim": "--duration 1", "demo": "--duration 1", "sweep": "--duration 1", "bench": "--frames 30",
}

// TestManualCommands runs each command in the manual's shell blocks, in a folder with the inputs that it names.
// Slow ones are cut short unless WEBER_LONG=1. One that is marked as needing more has only its flags parsed.
// A make target is planned but not made, since the tests themselves run under make.
func TestManualCommands(t *testing.T) {
	var lines []string
	for page, text := range manual(t) {
		for _, block := range fenced.FindAllStringSubmatch(text, -1) {
			lines = append(lines, commandsIn(block[2])...)
			if block[1] != "sh" {
				continue
			}
			for line := range strings.Lines(strings.ReplaceAll(block[2], "\\\n", "")) {
				switch {
				case strings.HasPrefix(line, "make "):
					typeIn(t, testenv.Root(t), "MAKEFLAGS=--dry-run "+line, "")
				case !strings.HasPrefix(line, "weber ") && !needsMore.MatchString(line):
					t.Errorf("%s: no test runs this, and it does not say what it needs: %s", page, line)
				}
			}
		}
	}
	slices.Sort(lines)
	if lines = slices.Compact(lines); len(lines) < 20 {
		t.Fatalf("only %d commands were found", len(lines))
	}
	flight := filepath.Join(t.TempDir(), "flight")
	mustRun(t, "sim", filepath.Join(testenv.Root(t), "examples", "scenarios", "still.yaml"), "--duration", "1", "--record", flight)
	for _, line := range lines {
		t.Run(strings.Fields(line)[1], func(t *testing.T) {
			dir, extra := t.TempDir(), ""
			switch words := strings.Fields(line); {
			case needsMore.MatchString(line):
				extra = "--help"
			case os.Getenv("WEBER_LONG") != "1":
				extra = cutShort[words[1]]
				fallthrough
			default:
				furnish(t, dir, words, flight)
			}
			typeIn(t, dir, line, extra)
		})
	}
}

// TestManualQuotesCommandsThatExist parses those that stand within a sentence, which may lack their arguments.
func TestManualQuotesCommandsThatExist(t *testing.T) {
	parsed := map[string]bool{}
	for page, text := range manual(t) {
		for _, match := range quoted.FindAllStringSubmatch(fenced.ReplaceAllString(text, ""), -1) {
			if parsed[match[1]] {
				continue
			}
			parsed[match[1]] = true
			if got := run(t, append(strings.Fields(match[1])[1:], "1", "--help")...); got.code != 0 {
				t.Errorf("%s: %s: %s", page, match[0], got.stderr)
			}
		}
	}
	if len(parsed) < 10 {
		t.Errorf("only %d commands were found", len(parsed))
	}
}

func TestManualMissionsLoad(t *testing.T) {
	loaded := 0
	for page, text := range manual(t) {
		for _, block := range fenced.FindAllStringSubmatch(text, -1) {
			if block[1] != "yaml" || !strings.Contains("\n"+block[2], "\nbeacons:") {
				continue
			}
			path := filepath.Join(t.TempDir(), "mission.yaml")
			if err := os.WriteFile(path, []byte(block[2]), 0o600); err != nil {
				t.Fatal(err)
			}
			if _, err := missionfile.LoadWithoutCamera(path); err != nil {
				t.Errorf("%s: %v", page, err)
			}
			loaded++
		}
	}
	if loaded == 0 {
		t.Error("the manual shows no mission")
	}
}

func TestEveryCommandHasAnExampleThatParses(t *testing.T) {
	var visit func(path ...string) int
	visit = func(path ...string) int {
		help := mustRun(t, append(slices.Clone(path), "--help")...).stdout
		example := helpExample.FindStringSubmatch(help)
		name := strings.Join(append([]string{"weber"}, path...), " ")
		if example == nil || !strings.Contains(example[1], name) {
			t.Errorf("the help of %q has no example of it", name)
		} else if !slices.Contains(path, "completion") {
			for _, line := range commandsIn(example[1]) {
				typeIn(t, t.TempDir(), line, "--help")
			}
		}
		visited := 1
		if list := subcommands.FindStringSubmatch(help); list != nil {
			for line := range strings.Lines(list[1]) {
				visited += visit(append(slices.Clone(path), strings.Fields(line)[0])...)
			}
		}
		return visited
	}
	if visited := visit(); visited < 20 {
		t.Errorf("only %d commands were found", visited)
	}
}

func TestVersionAndCompletion(t *testing.T) {
	got := mustRun(t, "--version").stdout
	if !regexp.MustCompile(`^weber version \S+ \(OpenCV 4\.\d+`).MatchString(got) {
		t.Errorf("--version printed %q", got)
	}
	got = mustRun(t, "__complete", "sim", "s.yaml", "--law", "").stdout
	if !strings.Contains(got, "damped-sliding\n") {
		t.Errorf("--law completes to %q", got)
	}
	for _, args := range [][]string{{"completion"}, {"completion", "tcsh"}} {
		got := run(t, args...)
		if got.code != 2 || got.stdout != "" || !strings.Contains(got.stderr, "completion bash") {
			t.Errorf("%q gave %+v; want a refusal with an example", args, got)
		}
	}
	typeIn(t, t.TempDir(), "source <(weber completion bash) && complete -p weber", "")
}
