package analysis

import (
	"fmt"
	"strings"

	"github.com/skyhop/skyhop/analysis/internal/estimate"
	"github.com/skyhop/skyhop/internal/advice"
)

const (
	growingNote = "A queue was still growing at the end, so the mean delay depends on the length of the run."

	// minLossyBatches is the number of batches that must show a loss before their spread means anything.
	minLossyBatches = 5
)

// review finds the intervals that cannot be trusted, and writes the notes.
func (s *Summary) review(batches []batch, options Options) {
	grows := growing(batches)
	if grows {
		s.Notes = append(s.Notes, growingNote)
	}
	var bursty, correlated []string
	for _, m := range s.measures() {
		var noted *[]string
		switch {
		case !m.ci95.Exists() || m.halfWidth() <= m.noise():
			continue
		case grows && (m.name == "delay" || m.name == "queueing"):
		case m.share && lossy(batches) < minLossyBatches:
			noted = &bursty
		case estimate.Correlated(m.quantity.over(batches)):
			noted = &correlated
		case m.ci95[0] == 0: // which takes a mean that comes mostly from three batches or fewer
			noted = &bursty
		default:
			continue
		}
		if noted != nil && !m.part {
			*noted = append(*noted, m.name)
		}
		s.Doubtful = append(s.Doubtful, m.name)
	}
	remedy := advice.ForRun
	if options.FromTrace {
		remedy = advice.ForTrace
	}
	if len(bursty) > 0 {
		s.Notes = append(s.Notes, "There were too few bursts to trust the interval of "+inWords(bursty)+"."+remedy)
	}
	if len(correlated) > 0 {
		s.Notes = append(s.Notes, "The batches are too correlated to trust the interval of "+inWords(correlated)+
			", as happens when the orbits or long bursts change it slowly."+remedy)
	}
	// A step between two delays holds four roundings, which alone give a mean of about half the resolution.
	if resolution := options.Resolution; resolution > 0 && s.Jitter.MeanAbs < ms(resolution) {
		s.Notes = append(s.Notes, fmt.Sprintf("The jitter is mostly the rounding of the trace's times to %.3g ms.", ms(resolution)))
	}
}

func lossy(batches []batch) (n int) {
	for _, b := range batches {
		if b.lost > 0 {
			n++
		}
	}
	return n
}

// inWords joins names as "a, b or c".
func inWords(names []string) string {
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " or " + names[last]
}
