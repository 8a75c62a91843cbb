package sim

import (
	"fmt"
	"slices"
	"strings"

	"github.com/weber/weber/internal/flight/control"
)

// CauseOfLoss says why guidance ended.
// Once back in standby, the step function's own reason only tells how to engage again.
func (r Result) CauseOfLoss() string {
	if r.Crashed {
		return fmt.Sprintf("the vehicle struck the ground at %.1f s", r.Duration)
	}
	if r.State != control.Standby {
		return r.Reason
	}
	endings := []string{string(control.Braking), string(control.HandingOver), string(control.Standby), "not engaging"}
	for _, event := range slices.Backward(r.Events) {
		if lead, cause, _ := strings.Cut(event.Text, ": "); event.Warning && slices.Contains(endings, lead) {
			return cause
		}
	}
	return r.Reason
}
