package test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/weber/weber/internal/testenv"
)

var (
	pageLink    = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	namedPage   = regexp.MustCompile(`\b(docs/[a-z-]+\.md)(?:#([a-z0-9-]+))?`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)

	// goTest matches a quoted command that picks tests by name. Tables give "go test" once, in their heading.
	goTest   = regexp.MustCompile("`(?:[^`\n]*go test [^`.\n]*)?(\\./[^`\n]*-(?:run|bench) [^`\n]*)`")
	testName = regexp.MustCompile(`(?m)^func ((?:Test|Benchmark)\w+)\(`)
)

// checkLink fails unless the file exists, and has a heading to which GitHub gives that anchor.
func checkLink(t *testing.T, from, path, anchor string) {
	t.Helper()
	if _, err := os.Stat(path); err != nil {
		t.Errorf("%s: %v", from, err)
		return
	}
	if anchor == "" {
		return
	}
	text, _ := os.ReadFile(path)
	for _, match := range heading.FindAllStringSubmatch(fenced.ReplaceAllString(string(text), ""), -1) {
		if anchor == strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-") {
			return
		}
	}
	t.Errorf("%s: %s has no heading for #%s", from, filepath.Base(path), anchor)
}

func TestManualLinksLeadSomewhere(t *testing.T) {
	pages := manual(t)
	contents := pages[filepath.Join(testenv.Root(t), "README.md")]
	for page, text := range pages {
		if name := filepath.Base(page); name != "README.md" && !strings.Contains(contents, "(docs/"+name+")") {
			t.Errorf("the README does not list %s", name)
		}
		for _, match := range pageLink.FindAllStringSubmatch(fenced.ReplaceAllString(text, ""), -1) {
			target := page
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(page), match[1])
			}
			checkLink(t, page, target, match[2])
		}
	}
}

func TestManualPagesThatTheCodeNamesExist(t *testing.T) {
	root, named := testenv.Root(t), 0
	sources := []string{".go", ".js", ".html", ".tmpl", ".yaml", ".sh", ".service", ".py", ".star"}
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.Name() != "Makefile" && !slices.Contains(sources, filepath.Ext(path)) {
			return err
		}
		text, err := os.ReadFile(path)
		for _, match := range namedPage.FindAllStringSubmatch(string(text), -1) {
			checkLink(t, path, filepath.Join(root, match[1]), match[2])
			named++
		}
		return err
	})
	if err != nil || named == 0 {
		t.Errorf("%d pages are named: %v", named, err)
	}
}

// The commands behind the measured figures take hours, so this sees only that each still selects a test.
func TestManualTestCommandsSelectSomething(t *testing.T) {
	checked := 0
	for page, text := range manual(t) {
		for _, match := range goTest.FindAllStringSubmatch(text, -1) {
			words := strings.Fields(strings.ReplaceAll(match[1], "'", ""))
			names := testsIn(t, words)
			for i, word := range words[:len(words)-1] {
				if word != "-run" && word != "-bench" || words[i+1] == "^$" {
					continue
				}
				pattern, _, _ := strings.Cut(words[i+1], "/")
				if !slices.ContainsFunc(names, regexp.MustCompile(pattern).MatchString) {
					t.Errorf("%s: %s selects nothing", page, match[0])
				}
				checked++
			}
		}
	}
	if checked < 10 {
		t.Errorf("only %d commands were found", checked)
	}
}

// testsIn returns the names of the tests and benchmarks in the packages among a command's words.
func testsIn(t *testing.T, words []string) (names []string) {
	for _, word := range words {
		if !strings.HasPrefix(word, "./") {
			continue
		}
		files, _ := filepath.Glob(filepath.Join(testenv.Root(t), word, "*_test.go"))
		for _, file := range files {
			text, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			for _, match := range testName.FindAllSubmatch(text, -1) {
				names = append(names, string(match[1]))
			}
		}
	}
	return names
}
