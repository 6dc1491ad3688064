package analysis

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/skyhop/skyhop/analysis/internal/estimate"
	"github.com/skyhop/skyhop/internal/prose"
)

// A Doubt is one reason not to trust the intervals of some figures.
type Doubt struct {
	Cause   DoubtCause `json:"cause"`
	Figures []string   `json:"figures"`
	Note    string     `json:"note,omitempty"` // the one of Summary.Notes that says so, if any is about this alone
}

// A DoubtCause is why an interval may be too narrow.
type DoubtCause string

const (
	inStep       DoubtCause = "in-step"
	drawnOnce    DoubtCause = "drawn-once"
	growingQueue DoubtCause = "growing-queue"
	heavyTail    DoubtCause = "heavy-tail"
	fewBursts    DoubtCause = "few-bursts"
	correlated   DoubtCause = "correlated"
	skewed       DoubtCause = "skewed"
)

// doubtSentences take the figures in words. Those who print them add the remedy, which depends on the command.
var doubtSentences = map[DoubtCause]string{
	drawnOnce: "The results depend on a few random draws, such as a start time or the satellites that fail, " +
		"so one run cannot give a confidence interval for %s.",
	heavyTail:  "The bursts have a heavy tail, so a rare long burst may be missing from the sample. The confidence interval for %s may be too narrow.",
	fewBursts:  "The run had too few bursts to give a reliable confidence interval for %s.",
	correlated: "The confidence interval for %s may be too narrow, because the figures drift over time, as they do with moving satellites or long bursts.",
	skewed:     "The confidence interval for %s may be too narrow, because a few replications lie far from the others.",
}

// figureWords are what a sentence calls the measures. The parts of the delay are left out.
var figureWords = map[string]string{
	delayName: "delay", jitterName: "jitter", lossName: "loss", throughputName: "throughput", p99Name: "the 99th percentile of delay",
	completionName: "completion time", transfer.p99Name: "the 99th percentile of completion time",
	roundTrip.meanName: "round-trip time", roundTrip.p99Name: "the 99th percentile of round-trip time",
}

const (
	growingNote = "A queue was still growing late in the run, so the mean delay depends on the duration. Set a longer duration, or send less than the path can carry."
	heldNote    = "The regulator still held packets when the run ended. They count as in flight, so the mean delay leaves out their wait."
	inStepNote  = "The source sends in step with the network's own cycle, so its delay and loss may be far from those of other traffic. " +
		"Replications do not correct that bias; change the source's interval slightly."

	// minLossyBatches is the number of batches that must show a loss before their spread means anything.
	minLossyBatches = 5
)

// A review judges the intervals of one run.
type review struct {
	summary          *Summary
	batches          []batch
	grows, drawnOnce bool
	inStep           bool
}

// causeOfDoubt is empty if the measure's interval can be trusted.
func (r review) causeOfDoubt(m measure) DoubtCause {
	s := r.summary
	switch {
	case r.inStep && m.mean.Exists() && m.is(delayName, queueingName, queuesName, framesName, p99Name, jitterName, lossName):
		return inStep
	case r.drawnOnce && m.mean.Exists():
		return drawnOnce
	case m.name == p99Name && m.ci95.Exists() && s.causeOfDoubt(delayName) != "": // even where its bins leave the interval no width
		return s.causeOfDoubt(delayName)
	case !m.ci95.Exists() || m.halfWidth() <= m.noise():
		return ""
	case r.grows && m.is(delayName, queueingName, queuesName, p99Name):
		return growingQueue
	case s.heavyTailReaches(m) || s.Chance == HeavyTail && m.name == throughputName:
		return heavyTail
	case m.name == p99Name && lopsided(s.errorsWithin(m, r.batches)), m.name == lossName && lossy(r.batches) < minLossyBatches:
		return fewBursts
	case m.quantity == nil && estimate.Correlated(s.errorsWithin(m, r.batches)), m.quantity != nil && estimate.Correlated(m.quantity.errors(r.batches)):
		return correlated
	case m.ci95[0] == 0: // which takes a mean that comes mostly from three batches or fewer
		return fewBursts
	}
	return ""
}

// heavyTailReaches reports whether a long burst would pile up in a queue and outweigh the rest of a measure.
func (s *Summary) heavyTailReaches(m measure) bool {
	return s.Chance == HeavyTail && m.followsQueues() && s.waited()
}

// lopsided reports whether few windows reach the percentile of the whole run, which then rests on those few.
func lopsided(errors []float64) bool {
	return floats.Count(func(e float64) bool { return e >= 0 }, errors) < len(errors)/4
}

func lossy(batches []batch) (n int) {
	for _, b := range batches {
		if b.lost > 0 {
			n++
		}
	}
	return n
}

// doubt marks a measure, unless the cause is empty.
func (s *Summary) doubt(m measure, cause DoubtCause) {
	if cause == "" {
		return
	}
	i := slices.IndexFunc(s.Doubts, func(d Doubt) bool { return d.Cause == cause })
	if i < 0 {
		i, s.Doubts = len(s.Doubts), append(s.Doubts, Doubt{Cause: cause})
	}
	s.Doubtful, s.Doubts[i].Figures = append(s.Doubtful, m.name), append(s.Doubts[i].Figures, m.name)
}

func (s *Summary) causeOfDoubt(name string) DoubtCause {
	for _, d := range s.Doubts {
		if slices.Contains(d.Figures, name) {
			return d.Cause
		}
	}
	return ""
}

// noteDoubts words the doubts.
func (s *Summary) noteDoubts() {
	for i, d := range s.Doubts {
		var words []string
		for _, name := range d.Figures {
			if figureWords[name] != "" {
				words = append(words, figureWords[name])
			}
		}
		if sentence := doubtSentences[d.Cause]; sentence != "" && len(words) > 0 {
			s.Doubts[i].Note = fmt.Sprintf(sentence, prose.List(words))
			s.Notes = append(s.Notes, s.Doubts[i].Note)
		}
	}
}

// OtherNotes returns the notes that are not about the intervals.
func (s *Summary) OtherNotes() []string {
	return slices.DeleteFunc(slices.Clone(s.Notes), func(note string) bool {
		return slices.ContainsFunc(s.Doubts, func(d Doubt) bool { return d.Note == note })
	})
}

func (s *Summary) noteRounding(resolution float64) {
	// A step between two delays holds four roundings, which alone give a mean of about half the resolution.
	if resolution > 0 && s.Jitter.MeanAbs < ms(resolution) {
		s.Notes = append(s.Notes, fmt.Sprintf("The jitter is mostly the rounding of the trace's times to %.3g ms.", ms(resolution)))
	}
}
