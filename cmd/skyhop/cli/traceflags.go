package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/output"
	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/internal/units"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
	"github.com/skyhop/skyhop/trace"
)

// The decimals of a trace's time column.
const ns2Digits, wiredDigits, mostDigits = 4, 6, 12

// traceFlags say where run writes its trace, and which lines.
type traceFlags struct {
	path, events, start, stop string
	flows                     []int
	digits                    int
	ends                      bool
}

func newTraceFlags(cmd *cobra.Command) *traceFlags {
	f, flags := &traceFlags{}, cmd.Flags()
	flags.StringVar(&f.path, "trace", "", "write ns-2's trace of the first replication to this `FILE`: plain, .gz, .zst, or - for standard output")
	flags.StringVar(&f.events, "trace-events", "", "trace only these `EVENTS`, out of +-rdc")
	flags.IntSliceVar(&f.flows, "trace-flows", nil, "trace only these flows, by their `IDS`: by default, their numbers from 0")
	flags.StringVar(&f.start, "trace-start", "0", "trace from this `TIME`")
	flags.StringVar(&f.stop, "trace-stop", "", "trace until this `TIME`")
	flags.BoolVar(&f.ends, "trace-ends", false, "trace only + at the source, r at the destination, drops and collisions")
	flags.IntVar(&f.digits, "trace-digits", ns2Digits, "print the trace's times with `N` decimals, from ns-2's 4 up to 12; jitter needs about 10")
	return f
}

func (f *traceFlags) filter(cmd *cobra.Command, flows []scenarios.Flow) (filter trace.Filter, err error) {
	for _, name := range []string{"events", "flows", "start", "stop", "ends", "digits"} {
		if f.path == "" && cmd.Flags().Changed("trace-"+name) {
			return filter, input.Errorf("", 0, "--trace-%s needs --trace FILE", name)
		}
	}
	if f.digits < ns2Digits || f.digits > mostDigits {
		return filter, input.Errorf("", 0, "--trace-digits is %d, but must be from %d to %d", f.digits, ns2Digits, mostDigits)
	}
	filter = trace.Filter{Flows: f.flows, Ends: f.ends}
	for _, event := range strings.ReplaceAll(f.events, ",", "") {
		if !strings.ContainsRune("+-rdc", event) {
			return filter, input.Errorf("", 0, "--trace-events has %q, but the events are +, -, r, d and c", event)
		}
		filter.Events = append(filter.Events, trace.Event(event))
	}
	if err := checkFlowIDs(f.flows, flows); err != nil {
		return filter, err
	}
	if filter.Start, err = units.Duration(f.start); err != nil {
		return filter, input.Errorf("", 0, "--trace-start: %w", err)
	}
	if f.stop != "" {
		filter.Stop, err = positiveDuration("--trace-stop", f.stop)
		if err == nil && filter.Stop <= filter.Start {
			err = input.Errorf("", 0, "--trace-stop is %s, but must be after --trace-start", f.stop)
		}
	}
	return filter, err
}

// record calls run with the options that write the trace, if one is wanted. It keeps the file only if run succeeds.
func (f *traceFlags) record(cmd *cobra.Command, s *scenarios.Scenario, run func(...sim.Option) (*sim.Result, error)) (*sim.Result, error) {
	if f.path == "" {
		return run()
	}
	file, err := output.Create(f.path, s.Files()...)
	if err != nil {
		return nil, err
	}
	defer file.Abort()
	written := &countingWriter{Writer: file}
	result, err := run(sim.WithTrace(written), sim.WithTraceDigits(f.digits))
	if err != nil {
		return nil, err
	}
	if err := file.Commit(); err != nil {
		return nil, err
	}
	f.describe(cmd, result, written.bytes)
	return result, nil
}

func checkFlowIDs(wanted []int, flows []scenarios.Flow) error {
	ids, known := map[int]bool{}, fmt.Sprintf("the flows are numbered from 0 to %d", len(flows)-1)
	for id, flow := range flows {
		if flow.ID != nil {
			id, known = *flow.ID, "no flow has that id"
		}
		ids[id] = true
	}
	for _, id := range wanted {
		if !ids[id] && id != trace.ControlFlow {
			return input.Errorf("", 0, "--trace-flows has %d, but %s", id, known)
		}
	}
	return nil
}
