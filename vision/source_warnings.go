package vision

import "fmt"

// Warnings returns what a file has shown to be wrong with it since the last call: a video's lack of timing
// after its first frame, its damage after io.EOF, and a damaged image after that image. Show them to the user.
func Warnings(source Source) []string {
	if s, ok := source.(interface{ takeWarnings() []string }); ok {
		return s.takeWarnings()
	}
	return nil
}

// warnings are a source's, until they are taken.
type warnings struct{ pending []string }

func (w *warnings) warn(format string, args ...any) {
	const most = 100 // for a caller that never takes them
	if len(w.pending) < most {
		w.pending = append(w.pending, fmt.Sprintf(format, args...))
	}
}

func (w *warnings) takeWarnings() []string {
	taken := w.pending
	w.pending = nil
	return taken
}
