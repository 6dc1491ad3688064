// Package analyze finds the flows in a packet trace, and measures them as a run would.
package analyze

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/pings"
	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/sim"
	"github.com/skyhop/skyhop/trace"
)

// The limits that docs/guides/analysing-traces.md states.
const (
	maxFlows    = 20_000 // each takes some kilobytes
	maxCurves   = 128    // flows, the first in the trace; each takes up to 0.5 MB
	maxLinks    = 500_000
	maxInFlight = 500_000
	// maxSetback is how far, in seconds, a line's time may lie before an earlier line's.
	// Satellite lines and wired lines round the same instant differently.
	maxSetback = 0.001
)

// Settings say what to keep beside the figures.
type Settings struct {
	Plots bool // each flow's curves, and a sample of the routes
	Warn  func(text string)
	Pings pings.Settings // for a file that is no trace, but round trips
}

// File measures the trace at path, or on standard input for "-". It may be compressed.
// Flows come in the order of their ids, and those with the same id in the order of their first lines.
func File(ctx context.Context, path string, settings Settings) (*sim.Result, []Route, error) {
	text, err := pings.Open(path)
	if err != nil {
		return nil, nil, err
	}
	ahead := readAhead(text)
	defer func() { _ = ahead.Close() }()
	buffered := bufio.NewReaderSize(ahead, pings.HeadBytes)
	head, _ := buffered.Peek(pings.HeadBytes)
	if pings.Recognises(head) {
		result, err := pings.Read(ctx, buffered, input.Name(path), settings.Pings)
		return result, nil, err
	}
	head = slices.Clone(head) // which reading overwrites
	result, routes, err := read(ctx, buffered, input.Name(path), settings)
	if err != nil && strings.Contains(err.Error(), "this is not an ns-2 trace") {
		err = fmt.Errorf("%w; %s", err, pings.Advice(head))
	}
	return result, routes, err
}

// readAhead reads, unpacks and decodes the next piece of a text on another core. It closes the text.
func readAhead(text io.ReadCloser) io.ReadCloser {
	r, w := io.Pipe()
	go func() {
		pieces := bufio.NewWriterSize(w, 512<<10)
		_, err := pieces.ReadFrom(text)
		_ = text.Close()
		w.CloseWithError(cmp.Or(pieces.Flush(), err))
	}()
	return r
}

// read is File for UTF-8 text, which messages call by the given name.
func read(ctx context.Context, text io.Reader, name string, settings Settings) (*sim.Result, []Route, error) {
	reader, both := trace.NewReader(text, name), newTrackers(settings.Plots)
	var record trace.Record
	for n := 0; ; n++ {
		err := reader.Read(&record)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, nil, err
		}
		if err := both.see(&record, reader.Satellite()); err != nil {
			return nil, nil, input.Errorf(name, reader.Line(), "%w", err)
		}
		if n%(1<<12) == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
	}
	t := both.finish()
	if settings.Warn != nil {
		for _, warning := range slices.Concat(reader.Warnings(), t.warnings(name)) {
			settings.Warn(warning)
		}
	}
	flows := t.reported()
	if len(flows) == 0 {
		return nil, nil, input.Errorf(name, 0, "no line shows a unicast packet leaving its source, arriving or being dropped, so there is no flow to measure")
	}
	result := &sim.Result{Scenario: title(name), Busiest: t.links.busiest()}
	var tallies []*analysis.Flow
	first, last, timed := flows[0].first, flows[0].last, false
	for _, f := range flows {
		measured := f.result()
		if !t.seen[trace.Collision] { // which ns-2 and filters can leave out
			measured.Dropped.Collision = uncounted
		}
		result.Flows, tallies = append(result.Flows, measured), append(tallies, f.tally)
		first, last, timed = min(first, f.first), max(last, f.last), timed || measured.ThroughputBps.Exists()
	}
	result.MeasuredS = last - first
	result.Total = sim.Total(result.Flows, tallies, result.MeasuredS)
	if !timed {
		result.Total.ThroughputBps, result.Total.ThroughputCI95 = unknown, analysis.Interval{unknown, unknown}
	}
	result.Total.Fairness = fairness(flows)
	return result, t.routes.of(flows), nil
}

// title is a file's name without its folder and endings: "out" for runs/out.tr.gz.
func title(name string) string {
	if name == input.Name("-") {
		return "stdin"
	}
	base := filepath.Base(name)
	for _, ending := range []string{".gz", ".zst", ".tr"} {
		base = cmp.Or(strings.TrimSuffix(base, ending), base)
	}
	return base
}

// reported lists the flows, but for those that only acknowledge or answer another.
func (t *tracker) reported() []*flow {
	flows := slices.DeleteFunc(slices.Clone(t.order), func(f *flow) bool {
		return f.onlyAnswers || f.onlyAcks && t.flows[flowKey{f.id, f.destination, f.source}] != nil
	})
	slices.SortStableFunc(flows, func(a, b *flow) int { return cmp.Compare(a.id, b.id) })
	return flows
}

func (t *tracker) warnings(name string) (warnings []string) {
	if t.broadcasts > 0 {
		warnings = append(warnings, fmt.Sprintf("%s: %d lines are of broadcast or multicast packets, and are left out", name, t.broadcasts))
	}
	if t.controlLines > 0 {
		warnings = append(warnings, fmt.Sprintf("%s: %d lines are of a routing protocol's control packets, and count only in the use of the links", name, t.controlLines))
	}
	if !t.seen[trace.Enqueue] && t.seen[trace.Dequeue] {
		warnings = append(warnings, name+": the trace has no + lines, so the delay leaves out the wait in the source's queue")
	}
	return warnings
}
