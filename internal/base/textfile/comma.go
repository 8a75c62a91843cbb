package textfile

import (
	"fmt"
	"regexp"
	"strings"
)

var grouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?($|[^\d,.])`)

// ExplainComma says what is wrong with a number that has a comma in it, and what to write.
// Where the comma could group thousands, it names both readings.
func ExplainComma(number string) string {
	decimal, whole := strings.Replace(number, ",", ".", 1), strings.ReplaceAll(number, ",", "")
	switch {
	case !grouped.MatchString(number):
		return fmt.Sprintf("a decimal comma in %s; write %s", number, decimal)
	case strings.Count(number, ",")+strings.Count(number, ".") > 1:
		return fmt.Sprintf("a comma between the thousands of %s; write %s", number, whole)
	}
	if strings.HasSuffix(decimal, "0") {
		decimal = strings.TrimSuffix(strings.TrimRight(decimal, "0"), ".")
	}
	return fmt.Sprintf("a decimal comma, or one between thousands, in %s; write %s or %s, whichever is meant",
		number, decimal, whole)
}
