package preflight

import "fmt"

// Verdict is the judgement of one item.
type Verdict string

// The verdicts. Waiting stands for Warn and Fail until there has been time to see.
const (
	Pass    Verdict = "pass"
	Warn    Verdict = "warn"
	Fail    Verdict = "fail"
	Waiting Verdict = "waiting"
)

// Item is one line of the list.
type Item struct {
	Name    string  `json:"name"`
	Verdict Verdict `json:"verdict"`
	// Found says what was seen, and Fix what to do about it, unless Found says that too.
	Found string `json:"found"`
	Fix   string `json:"mend,omitempty"`
}

func passed(name, format string, args ...any) Item {
	return Item{Name: name, Verdict: Pass, Found: fmt.Sprintf(format, args...)}
}

// but gives an item a worse verdict, with its fix.
func (i Item) but(verdict Verdict, format string, args ...any) Item {
	i.Verdict, i.Fix = verdict, fmt.Sprintf(format, args...)
	return i
}

// Count returns how many items have the verdict.
func Count(items []Item, verdict Verdict) (n int) {
	for _, item := range items {
		if item.Verdict == verdict {
			n++
		}
	}
	return n
}
