package cli

import (
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// warn tells the user of something that does not stop the command.
func warn(cmd *cobra.Command, text string) {
	fmt.Fprintln(cmd.ErrOrStderr(), "skyhop: warning:", text)
}

// warner returns warn for one command, as a callback.
func warner(cmd *cobra.Command) func(text string) {
	return func(text string) { warn(cmd, text) }
}

// A progress is a bar on standard error that shows the time left. Unless that is a terminal, it does nothing.
// With SKYHOP_PROGRESS=lines it is a line for each whole per cent instead, for a program that shows its own.
type progress struct {
	bar     *progressbar.ProgressBar
	percent *atomic.Int64 // the last that had a line; nil without lines
}

const progressSteps = 10000

func newProgress(label string) progress {
	if os.Getenv("SKYHOP_PROGRESS") == "lines" {
		return progress{percent: new(atomic.Int64)}
	}
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		return progress{}
	}
	return progress{bar: progressbar.NewOptions(progressSteps,
		progressbar.OptionSetWriter(os.Stderr),
		progressbar.OptionSetDescription(label),
		progressbar.OptionSetWidth(24),
		progressbar.OptionSetPredictTime(true),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish(),
	)}
}

// set shows the fraction that is done, from 0 to 1. Any goroutine may call it.
func (p progress) set(fraction float64) {
	if p.bar != nil && fraction >= 0 {
		_ = p.bar.Set(int(min(fraction, 1) * progressSteps))
	}
	if percent := int64(100 * min(fraction, 1)); p.percent != nil && percent > p.percent.Load() {
		p.percent.Store(percent)
		fmt.Fprintf(os.Stderr, "skyhop: progress: %d%%\n", percent)
	}
}

// close takes the bar off the screen.
func (p progress) close() {
	if p.bar != nil {
		_ = p.bar.Finish()
	}
}
