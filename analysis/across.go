package analysis

import (
	"fmt"
	"slices"

	"github.com/skyhop/skyhop/analysis/internal/estimate"
	"github.com/skyhop/skyhop/internal/advice"
)

// Across joins the summaries of one flow in independent replications.
//
// Counts are summed, and minima and maxima are over all runs. Every other figure, percentiles too, is the plain
// mean over the runs in which it exists, and intervals come from the spread between those runs by Student's t.
// A single run is returned as it is.
func Across(runs []Summary) Summary {
	if len(runs) == 1 {
		return runs[0]
	}
	s := Summary{Notes: notesAcross(runs)}
	if len(runs) > 0 && !slices.ContainsFunc(runs, func(run Summary) bool { return run.DelayParts == nil }) {
		s.DelayParts = new(DelayParts)
	}
	for _, run := range runs {
		s.addCounts(run)
	}
	for i, m := range s.measures() {
		mean, halfWidth := meanAcross(existing(runs, measured(i)))
		*m.mean = Figure(mean)
		m.setInterval(halfWidth)
	}
	for _, other := range otherFigures {
		*other.of(&s) = none()
		if values := existing(runs, other.of); len(values) > 0 {
			*other.of(&s) = Figure(other.join(values))
		}
	}
	return s
}

// A field picks one figure out of a summary.
type field func(*Summary) *Figure

// measured picks the mean of the ith measure.
func measured(i int) field { return func(s *Summary) *Figure { return s.measures()[i].mean } }

// otherFigures are those without an interval.
var otherFigures = []struct {
	of   field
	join func([]float64) float64
}{
	{func(s *Summary) *Figure { return &s.Delay.SD }, average},
	{func(s *Summary) *Figure { return &s.Delay.Min }, slices.Min[[]float64]},
	{func(s *Summary) *Figure { return &s.Delay.P50 }, average},
	{func(s *Summary) *Figure { return &s.Delay.P95 }, average},
	{func(s *Summary) *Figure { return &s.Delay.P99 }, average},
	{func(s *Summary) *Figure { return &s.Delay.Max }, slices.Max[[]float64]},
	{func(s *Summary) *Figure { return &s.Jitter.MaxAbs }, slices.Max[[]float64]},
	{func(s *Summary) *Figure { return &s.Jitter.RFC3550 }, average},
	{func(s *Summary) *Figure { return &s.Hops.Mean }, average},
	{func(s *Summary) *Figure { return &s.ThroughputBps }, average},
}

func (s *Summary) addCounts(run Summary) {
	s.Sent += run.Sent
	s.Received += run.Received
	s.InFlight += run.InFlight
	sums := s.Dropped.byCause()
	for cause, count := range run.Dropped.byCause() {
		if sum := sums[cause]; sum.Exists() && count.Exists() {
			*sum += *count
		} else {
			s.Dropped.Unknown += max(*sum, *count, 0)
			*sum = uncounted
		}
	}
}

// existing returns the figure from each run that has it.
func existing(runs []Summary, of field) (values []float64) {
	for i := range runs {
		if figure := *of(&runs[i]); figure.Exists() {
			values = append(values, float64(figure))
		}
	}
	return values
}

// meanAcross sums the values less the first, so that equal ones give exactly that value and no width.
func meanAcross(values []float64) (mean, halfWidth float64) {
	runs := make([]estimate.Batch, len(values))
	for i, value := range values {
		runs[i] = estimate.Batch{Sum: value - values[0], N: 1}
	}
	mean, halfWidth = estimate.Mean(runs)
	if len(values) > 0 {
		mean += values[0]
	}
	return mean, halfWidth
}

func average(values []float64) float64 {
	mean, _ := meanAcross(values)
	return mean
}

// notesAcross gives each note once, and says so if only some runs have it.
// Those about one run's intervals do not carry over.
func notesAcross(runs []Summary) (notes []string) {
	times := map[string]int{}
	for _, run := range runs {
		for _, note := range run.Notes {
			if times[note]++; times[note] == 1 && advice.In(note) == "" {
				notes = append(notes, note)
			}
		}
	}
	for i, note := range notes {
		if times[note] < len(runs) {
			notes[i] = fmt.Sprintf("In %d of %d runs: %s", times[note], len(runs), note)
		}
	}
	return notes
}
