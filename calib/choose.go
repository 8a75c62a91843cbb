package calib

import (
	"fmt"
	"slices"
	"strings"
)

// answersTo reports whether the lens has that name, last key, alias or size.
func (e entry) answersTo(name string) bool {
	aliases := append([]string{e.name, e.name[strings.LastIndex(e.name, "/")+1:]}, e.aliases...)
	var r reading
	if e.read(&r); r.Width > 0 {
		aliases = append(aliases, fmt.Sprintf("%dx%d", r.Width, r.Height))
	}
	return slices.ContainsFunc(aliases, func(alias string) bool { return strings.EqualFold(alias, name) })
}

// choose returns the lens with the given name, or else the first, with a warning if there are several.
func choose(entries []entry, name string) (chosen entry, warning string, err error) {
	var names []string
	var matches []entry
	for _, e := range entries {
		if name != "" && e.answersTo(name) {
			matches = append(matches, e)
		}
		names = append(names, clip(e.name))
	}
	list := strings.Join(names, ", ")
	switch {
	case name == "" && len(entries) == 1:
		return entries[0], "", nil
	case name == "":
		return entries[0], fmt.Sprintf("the file holds %d cameras (%s) and the first is used; choose one with %s",
			len(entries), list, cameraOption), nil
	case len(matches) == 1:
		return matches[0], "", nil
	case len(entries) == 1:
		return entry{}, "", fmt.Errorf("the file holds one camera, and it is not named %q; leave out %s", name,
			cameraOption)
	}
	return entry{}, "", fmt.Errorf("%d cameras match %q; choose one of %s", len(matches), name, list)
}
