package report

import (
	"fmt"
	"io"
	"math"

	"github.com/skyhop/skyhop/analysis/hurst"
)

// HurstTable writes a row for each method: its H, its interval if it has one, and the scales that it fitted.
func HurstTable(w io.Writer, all hurst.Estimates) {
	fmt.Fprintln(w, "# method           h  ci95_low ci95_high min_scale max_scale")
	row := func(method string, e hurst.Estimate, ci95 [2]float64) {
		fmt.Fprintf(w, "%-14s %.3f %9.3f %9.3f %9d %9d\n", method, e.H, ci95[0], ci95[1], e.Fitted.Min, e.Fitted.Max)
	}
	none := [2]float64{math.NaN(), math.NaN()}
	row("rescaled_range", all.RescaledRange.Estimate, none)
	row("variance_time", all.VarianceTime, none)
	row("wavelet", all.Wavelet.Estimate, all.Wavelet.CI95)
}
