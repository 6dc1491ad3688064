package analysis

import (
	"fmt"
	"slices"

	"github.com/skyhop/skyhop/analysis/internal/estimate"
)

// enoughForHeavyTail is the number of replications below which they seldom show how skewed they are.
const enoughForHeavyTail = 50

// Across joins the summaries of one flow in independent replications.
//
// Counts are summed, and loss, minima and maxima are over all runs. Every other figure, percentiles too, is the plain
// mean over the runs in which it exists, and intervals come from the spread between those runs by Student's t.
// A single run is returned as it is.
func Across(runs []Summary) Summary {
	if len(runs) == 1 {
		return runs[0]
	}
	runs = alikeInParts(runs)
	s := sumOf(runs)
	s.Notes = notesAcross(runs)
	if len(runs) > 0 && !slices.ContainsFunc(runs, func(run Summary) bool { return run.Completion == nil }) {
		s.Completion = new(Completion)
	}
	for _, of := range averaged {
		mean, _ := errorsOf(existing(runs, of))
		*of(&s) = Figure(mean)
	}
	if slices.ContainsFunc(runs, lacksPercentiles) {
		s.Delay.P50, s.Delay.P95 = none(), none()
	}
	measures := s.measures()
	errors := make([][]float64, len(measures))
	for i, m := range measures {
		var mean float64
		mean, errors[i] = errorsAcross(runs, m.name)
		*m.mean = Figure(mean)
		m.setInterval(estimate.HalfWidth(errors[i]))
	}
	for i, m := range measures {
		switch {
		case slices.ContainsFunc(runs, func(run Summary) bool { return run.causeOfDoubt(m.name) == inStep }):
			s.doubt(m, inStep)
		case !m.ci95.Exists() || m.halfWidth() <= m.noise():
		case s.heavyTailReaches(m) && len(runs) < enoughForHeavyTail:
			s.doubt(m, heavyTail)
		case estimate.Skewed(errors[i]):
			s.doubt(m, skewed)
		}
	}
	s.joinExchanges(runs, nil, func(alone []Summary, _ []*Flow) Summary { return joinRuns(alone) })
	s.Fairness = fairnessAcross(runs)
	s.noteDoubts()
	return s
}

// joinRuns is Across for what only some of several runs may have. One run's own interval is not that of them all.
func joinRuns(some []Summary) Summary {
	s := Across(some)
	if len(some) == 1 {
		s.Delay.CI95, s.Delay.P99CI95 = Interval{none(), none()}, Interval{none(), none()}
	}
	return s
}

var chancesByWeight = []Chance{NoChance, Phases, "", HeavyTail}

// sumOf gives the counts, the extremes and the chance of several summaries, and room for what all of them have.
func sumOf(list []Summary) (s Summary) {
	for i, other := range list {
		s.addCounts(other)
		if i == 0 || slices.Index(chancesByWeight, other.Chance) > slices.Index(chancesByWeight, s.Chance) {
			s.Chance = other.Chance
		}
	}
	extreme := func(of field, pick func([]float64) float64) {
		*of(&s) = none()
		if values := existing(list, of); len(values) > 0 {
			*of(&s) = Figure(pick(values))
		}
	}
	extreme(func(s *Summary) *Figure { return &s.Delay.Min }, slices.Min)
	extreme(func(s *Summary) *Figure { return &s.Delay.Max }, slices.Max)
	extreme(func(s *Summary) *Figure { return &s.Jitter.MaxAbs }, slices.Max)
	if len(list) > 0 && !slices.ContainsFunc(list, func(other Summary) bool { return other.DelayParts == nil }) {
		s.DelayParts = new(DelayParts)
		if splitsQueueing(list[0]) {
			s.DelayParts.QueueingParts = new(QueueingParts)
		}
	}
	return s
}

func (s *Summary) addCounts(other Summary) {
	s.Sent += other.Sent
	s.Received += other.Received
	s.InFlight += other.InFlight
	s.Held += other.Held
	if s.PayloadBytes.Exists() && other.PayloadBytes.Exists() {
		s.PayloadBytes += other.PayloadBytes
	} else {
		s.PayloadBytes = uncounted
	}
	sums := s.Dropped.byCause()
	for cause, count := range other.Dropped.byCause() {
		if sum := sums[cause]; sum.Exists() && count.Exists() {
			*sum += *count
		} else {
			s.Dropped.Unknown += max(*sum, *count, 0)
			*sum = uncounted
		}
	}
}

// A field picks one figure out of a summary.
type field func(*Summary) *Figure

// averaged are the figures without an interval that are neither counts nor extremes.
var averaged = []field{
	func(s *Summary) *Figure { return &s.Delay.SD },
	func(s *Summary) *Figure { return &s.Delay.P50 },
	func(s *Summary) *Figure { return &s.Delay.P95 },
	func(s *Summary) *Figure { return &s.Jitter.RFC3550 },
	func(s *Summary) *Figure { return &s.Hops.Mean },
}

// existing returns the figure from each summary that has it.
func existing(list []Summary, of field) (values []float64) {
	for i := range list {
		if figure := *of(&list[i]); figure.Exists() {
			values = append(values, float64(figure))
		}
	}
	return values
}

// errorsAcross returns a measure over the runs, and the error of each run that has it. All must list the measure.
func errorsAcross(runs []Summary, name string) (mean float64, errors []float64) {
	if name == lossName { // of all packets, since the runs that send most also lose most
		var batches []estimate.Batch
		for _, run := range runs {
			if lost := run.Dropped.Total(); run.Loss.Mean.Exists() {
				batches = append(batches, estimate.Batch{Sum: float64(lost), N: float64(lost + run.Received)})
			}
		}
		return estimate.Errors(batches)
	}
	values := existing(runs, func(s *Summary) *Figure { return s.meanOf(name) })
	lacksPayload := func(run Summary) bool { return !run.PayloadBytes.Exists() && !run.ThroughputBps.Exists() }
	if name == completionName && len(values) < len(runs) || name == p99Name && slices.ContainsFunc(runs, lacksPercentiles) ||
		name == throughputName && slices.ContainsFunc(runs, lacksPayload) {
		values = nil // a mean of the other runs would not be of the same packets as the counts
	}
	return errorsOf(values)
}

// lacksPercentiles is true of a total that was made without tallies.
func lacksPercentiles(run Summary) bool { return run.Received > 0 && !run.Delay.P99.Exists() }

// errorsOf sums the values less the first, so that equal ones give exactly that mean and no errors.
func errorsOf(values []float64) (mean float64, errors []float64) {
	runs := make([]estimate.Batch, len(values))
	for i, value := range values {
		runs[i] = estimate.Batch{Sum: value - values[0], N: 1}
	}
	mean, errors = estimate.Errors(runs)
	if len(values) > 0 {
		mean += values[0]
	}
	return mean, errors
}

// notesAcross gives each note once, and says so if only some runs have it.
// Those about one run's intervals do not carry over.
func notesAcross(runs []Summary) (notes []string) {
	times := map[string]int{}
	for _, run := range runs {
		for _, note := range run.OtherNotes() {
			times[note]++
			if times[note] == 1 {
				notes = append(notes, note)
			}
		}
	}
	for i, note := range notes {
		if times[note] < len(runs) {
			notes[i] = fmt.Sprintf("In %d of %d replications: %s", times[note], len(runs), note)
		}
	}
	return notes
}

// Mean averages a figure over one run or more. It sums the figures less the first, so that equal ones give exactly that figure.
func Mean[Run any, F ~float64](runs []Run, figure func(Run) F) F {
	first, sum := figure(runs[0]), F(0)
	for _, run := range runs {
		sum += figure(run) - first
	}
	return first + sum/F(len(runs))
}
