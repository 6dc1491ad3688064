package pings

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/analysis/period"
	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/sim"
)

// result has a flow for each of the series. It counts time from their first ping that was answered.
func (l *log) result(ctx context.Context, list []*series) (*sim.Result, error) {
	start := math.Inf(1)
	for _, s := range list {
		for _, sample := range s.samples {
			start = min(start, sample.Sent)
		}
	}
	result, all := &sim.Result{Scenario: title(l.name)}, &series{}
	for i, s := range list {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		s.countFrom(start)
		flow := s.flow(i < maxCurves)
		flow.ID, flow.Notes = i, append(flow.Notes, l.calendar.noteStart(start)...)
		result.Flows, result.MeasuredS = append(result.Flows, flow), max(result.MeasuredS, s.lastArrival())
	}
	if len(list) == 1 {
		return Alone(result, result.Flows[0]), nil
	}
	for _, s := range list {
		all.samples, all.lost = append(all.samples, s.samples...), all.lost+s.lost
	}
	if slices.ContainsFunc(list, func(s *series) bool { return s.lossIsUnknown() || s.statedLoss != nil }) {
		all.lost, all.mayHideLosses = 0, true
	}
	result.Total.ID = -1
	result.Total.Summary, _ = all.sumUp(false)
	return result, nil
}

// resultsApart returns a result for each series. If there are several, each is named after its ends.
func (l *log) resultsApart(ctx context.Context) (results []*sim.Result, err error) {
	for _, s := range l.series {
		result, err := l.result(ctx, []*series{s})
		if err != nil {
			return nil, err
		}
		if len(l.series) > 1 {
			result.Scenario += " " + SeriesName(result.Flows[0])
		}
		results = append(results, result)
	}
	return results, nil
}

// What a flow's ends are called if the file does not name them.
const here, there = "here", "there"

// SeriesName tells a flow of measured pings from the others of its file.
func SeriesName(f sim.Flow) string {
	switch {
	case f.From == here:
		return f.To
	case f.To == there:
		return f.From
	}
	return f.From + " to " + f.To
}

// Route gives such words as " from probe 7 to example.org", without the ends that the file does not name.
func Route(f sim.Flow) (text string) {
	if f.From != here {
		text = " from " + f.From
	}
	if f.To != there {
		text += " to " + f.To
	}
	return text
}

// Alone returns the result with one flow in place of its own.
func Alone(result *sim.Result, flow sim.Flow) *sim.Result {
	alone := *result
	alone.Flows, alone.Total = []sim.Flow{flow}, sim.Flow{ID: -1, Summary: flow.Summary}
	return &alone
}

func (s *series) countFrom(start float64) {
	for i := range s.samples {
		s.samples[i].Sent -= start
	}
	s.longest = span{s.longest.first - start, s.longest.last - start}
}

func (s *series) flow(withCurves bool) sim.Flow {
	slices.SortStableFunc(s.samples, func(a, b period.Sample) int { return cmp.Compare(a.Sent, b.Sent) })
	flow := sim.Flow{From: cmp.Or(printable(s.from), here), To: cmp.Or(printable(s.to), there)}
	flow.Pattern = period.DescribeWithin(s.samples, s.longest.first, s.longest.last)
	spikeNotes := NoteSpike(flow.Pattern, s.samples)
	var answers *analysis.Flow
	flow.Summary, answers = s.sumUp(withCurves)
	if withCurves {
		flow.Curves = &sim.Curves{RTT: answers.Delays(), RTTDistribution: answers.DelayDistribution(), Answers: answers.Packets()}
	}
	flow.Notes = slices.Concat(flow.Notes, s.notes, spikeNotes)
	switch {
	case len(s.samples) == 0:
		flow.Notes = append(flow.Notes, "No ping was answered, so there is no round-trip time to measure.")
	case s.runs > 1:
		flow.Notes = append(flow.Notes, "The pings were sent in several runs. A period is looked for only in the longest run, because the pauses between runs would pass for a period.")
	}
	if s.lossIsUnknown() {
		flow.Notes = append(flow.Notes, cmp.Or(s.whyNoLoss, "The file shows only pings that were answered")+", so the loss is unknown.")
	}
	return flow
}

// NoteSpike says so if pings are too far apart to catch the top of their spike. The samples are in the order of sending.
func NoteSpike(pattern *period.Pattern, samples []period.Sample) []string {
	if pattern.Slots == nil || !pattern.Slots.Spike.Exists() {
		return nil
	}
	const closeEnough = 0.025 // seconds
	steps := sortedSteps(samples)
	if interval := steps[len(steps)/2]; interval > closeEnough {
		return []string{fmt.Sprintf("The pings are %.0f ms apart, so they may miss the top of the spike, which then reads too low. "+
			"Compare spikes only between series with the same interval, ideally 10 ms.", 1000*interval)}
	}
	return nil
}

// sortedSteps returns the seconds from each sample to the next, the least first.
func sortedSteps(samples []period.Sample) (steps []float64) {
	for i := 1; i < len(samples); i++ {
		steps = append(steps, samples[i].Sent-samples[i-1].Sent)
	}
	slices.Sort(steps)
	return steps
}

func arrival(s period.Sample) float64 { return s.Sent + s.RoundTrip }

// lastArrival needs the samples in the order in which sumUp leaves them.
func (s *series) lastArrival() float64 {
	if len(s.samples) == 0 {
		return 0
	}
	return arrival(s.samples[len(s.samples)-1])
}

func (s *series) lossIsUnknown() bool {
	return s.whyNoLoss != "" || s.lost == 0 && s.mayHideLosses && s.statedLoss == nil
}

// sumUp puts the samples in the order of their answers, and tallies them.
func (s *series) sumUp(withCurves bool) (analysis.Summary, *analysis.Flow) {
	slices.SortStableFunc(s.samples, func(a, b period.Sample) int { return cmp.Compare(arrival(a), arrival(b)) })
	options := analysis.Options{Series: withCurves, FromTrace: true, Stop: s.lastArrival() + 1e-3}
	if len(s.samples) > 0 {
		options.Start = s.samples[0].Sent
	}
	answers := analysis.NewFlow(options)
	for _, sample := range s.samples {
		answers.Sent()
		answers.Received(analysis.Arrival{Born: sample.Sent, Time: arrival(sample)})
	}
	const unknown = analysis.Count(-1)
	lost, answersLost := analysis.Count(s.lost), unknown
	switch {
	case s.lossIsUnknown(), s.statedLoss != nil:
		lost = unknown
	case s.lost == 0:
		answersLost = 0
	case s.answersLost != nil:
		answersLost = analysis.Count(*s.answersLost)
	}
	summary := answers.Measured(lost, answersLost)
	if s.statedLoss != nil {
		summary.Ping.Loss, summary.Loss.Mean = analysis.Figure(*s.statedLoss), analysis.Figure(*s.statedLoss)
	}
	setExactPercentiles(summary.RTT, s.samples)
	return summary, answers
}

// setExactPercentiles replaces those of the tally's histogram, so that each is a round trip that the file shows.
func setExactPercentiles(rtt *analysis.Delay, samples []period.Sample) {
	if len(samples) == 0 {
		return
	}
	ms := make([]float64, len(samples))
	for i, s := range samples {
		ms[i] = 1000 * s.RoundTrip
	}
	slices.Sort(ms)
	nearestRank := func(percent int) analysis.Figure { return analysis.Figure(ms[(percent*len(ms)+99)/100-1]) }
	shift := nearestRank(99) - rtt.P99
	rtt.P50, rtt.P95, rtt.P99, rtt.P99CI95 = nearestRank(50), nearestRank(95), nearestRank(99), analysis.Interval{rtt.P99CI95[0] + shift, rtt.P99CI95[1] + shift}
}

// printable makes a name from a file fit for a table.
func printable(name string) string {
	name = strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return -1
		}
		return r
	}, name)
	return fmt.Sprintf("%.200s", name)
}

// title is a file's name without its folder and endings.
func title(name string) string {
	if name == input.Name("-") {
		return "stdin"
	}
	base := filepath.Base(name)
	for _, ending := range []string{".gz", ".zst", ".txt", ".log", ".out", ".json", ".jsonl", ".csv", ".tsv", ".pcap", ".pcapng"} {
		base = cmp.Or(strings.TrimSuffix(base, ending), base)
	}
	return base
}
