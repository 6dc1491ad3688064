package analysis

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/skyhop/skyhop/analysis/internal/estimate"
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
	drawnOnce    DoubtCause = "drawn-once"
	growingQueue DoubtCause = "growing-queue"
	heavyTail    DoubtCause = "heavy-tail"
	fewBursts    DoubtCause = "few-bursts"
	correlated   DoubtCause = "correlated"
	skewed       DoubtCause = "skewed"
)

var doubtSentences = map[DoubtCause]string{
	drawnOnce:  "Something is drawn only once for a run or a slot, so this run does not show its chance in %s.",
	heavyTail:  "The traffic has a heavy tail, whose rare long bursts may make the interval of %s too narrow.",
	fewBursts:  "There were too few bursts to trust the interval of %s.",
	correlated: "The batches are too correlated to trust the interval of %s, as happens when the orbits or long bursts change it slowly.",
	skewed:     "The replications are too skewed to trust the interval of %s.",
}

const (
	growingNote = "A queue grew until late in the run, so the mean delay depends on the run's length."
	heldNote    = "The regulator still held packets at the end. They count as in flight, so the delay leaves out their wait."

	useReplications     = " Use replications."
	useMoreReplications = " Use more replications."

	// minLossyBatches is the number of batches that must show a loss before their spread means anything.
	minLossyBatches = 5
)

func (o Options) remedy() string {
	if o.FromTrace {
		return " Compare the traces of several seeds."
	}
	return useReplications
}

// A review judges the intervals of one run.
type review struct {
	summary          *Summary
	batches          []batch
	grows, drawnOnce bool
}

// causeOfDoubt is empty if the measure's interval can be trusted.
func (r review) causeOfDoubt(m measure) DoubtCause {
	s := r.summary
	switch {
	case r.drawnOnce && m.mean.Exists():
		return drawnOnce
	case !m.ci95.Exists() || m.halfWidth() <= m.noise():
		return ""
	case r.grows && m.is(delayName, queueingName, p99Name):
		return growingQueue
	case s.heavyTailReaches(m) || s.Chance == HeavyTail && m.name == throughputName:
		return heavyTail
	case m.name == p99Name && s.causeOfDoubt(delayName) != "":
		return s.causeOfDoubt(delayName)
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

// noteDoubts words the doubts, leaving out the parts of the delay.
func (s *Summary) noteDoubts(remedy string) {
	for i, d := range s.Doubts {
		names := slices.DeleteFunc(slices.Clone(d.Figures), func(name string) bool {
			return name == propagationName || name == sendingName || name == queueingName
		})
		if sentence := doubtSentences[d.Cause]; sentence != "" && len(names) > 0 {
			s.Doubts[i].Note = fmt.Sprintf(sentence, inWords(names)) + remedy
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

// inWords joins names as "a, b or c".
func inWords(names []string) string {
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " or " + names[last]
}
