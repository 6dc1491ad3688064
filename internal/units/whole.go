package units

import (
	"fmt"
	"math"
	"strings"
)

// Whole returns x, which was read from the text, if it is a whole number beyond doubt.
func Whole(x float64, text string) (int64, error) {
	switch {
	case x != math.Trunc(x):
		return 0, fmt.Errorf("%q is not a whole number", text)
	case math.Abs(x) > 1<<53:
		return 0, fmt.Errorf("%q is too large", text)
	case strings.Count(text, ".") == 1 && strings.HasSuffix(text, ".000") && x != 0:
		return 0, fmt.Errorf("%q is ambiguous: the point may mark thousands or decimals; write only digits", text)
	}
	return int64(x), nil
}
