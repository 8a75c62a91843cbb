package flight

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/flight/control"
)

// Distance gives a located vehicle's distance from the point, with its uncertainty if the output states one.
func Distance(out control.Output) string {
	if out.Uncertainty <= 0 {
		return fmt.Sprintf("%.2f m", r3.Norm(out.OffsetNED))
	}
	return fmt.Sprintf("%.2f ±%.2f m", r3.Norm(out.OffsetNED), max(out.Uncertainty, 0.01))
}
