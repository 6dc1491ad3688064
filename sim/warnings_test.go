package sim_test

import (
	"context"
	"io"
	"strings"
	"testing"

	"github.com/skyhop/skyhop/sim"
	"github.com/skyhop/skyhop/trace"
)

// The study's 5.2 million packets make 3 lines of 84 bytes on each of about 8 links.
func TestAHugeTraceIsForetoldAfterItsFilter(t *testing.T) {
	for events, want := range map[string]string{"": "roughly 10 GB", "r": "roughly 3 GB", "rdc": "roughly 3 GB", "dc": ""} {
		ctx, cancel := context.WithCancel(t.Context())
		var warnings string
		_, _ = sim.Run(ctx, builtin(t, "beijing-capetown-cbr"), sim.WithTrace(io.Discard), sim.WithFilter(trace.Filter{Events: []trace.Event(events)}),
			sim.WithWarnings(func(text string) { warnings += text }), sim.WithProgress(func(float64) { cancel() }))
		cancel()
		if !strings.Contains(warnings, want) || want == "" && warnings != "" {
			t.Errorf("with the events %q the warnings are %q, want %q", events, warnings, want)
		}
	}
}
