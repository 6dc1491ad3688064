package report

import (
	"fmt"
	"strings"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/internal/experiment"
)

// The figures that get a verdict in words, and the parts of the first, by their names in an analysis.Difference.
var (
	judged    = []string{"delay", "jitter", "loss"}
	partNames = []string{"propagation", "sending", "queueing"}
)

// A verdict is the answer for one figure, in plain words.
type verdict struct {
	kind analysis.Verdict // empty for many flows
	text string
}

func (k contrast) verdict(name string) verdict {
	differences := k.named(name)
	if len(differences) != 1 {
		return verdict{text: k.tally(name, differences)}
	}
	d := differences[0]
	switch d.Verdict {
	case analysis.NotShown:
		return verdict{d.Verdict, "No difference is shown. " + d.Reason}
	case analysis.CannotTell:
		return verdict{d.Verdict, "These runs cannot tell whether there is a difference. " + d.Reason}
	}
	direction, size := "more", d.Mean
	if size < 0 {
		direction, size = "less", -size
	}
	by := inPercent.number(size) + " percentage points"
	if d.Unit != "" {
		by = inMs.number(size) + " ms"
		if share := size / d.A; share < 10 {
			by += " (" + inPercent.digits(share, 2, 0) + " %)"
		}
	}
	text := fmt.Sprintf("%s has %s %s than %s, by %s, and the difference is real. %s", k.b, direction, name, k.a, by, d.Reason)
	if name == "delay" {
		text += k.mainPart(d)
	}
	return verdict{d.Verdict, text}
}

// mainPart names the part of the delay that makes most of its difference, if one does.
func (k contrast) mainPart(delay experiment.Difference) string {
	text, greatest := "", analysis.Figure(0.5)
	for _, name := range partNames {
		for _, part := range k.named(name) {
			if share := part.Mean / delay.Mean; share > greatest {
				text, greatest = " It comes mostly from "+name+".", share
			}
		}
	}
	return text
}

// tally counts the verdicts of many flows.
func (k contrast) tally(name string, differences []experiment.Difference) string {
	var more, less, notShown, cannotTell int
	for _, d := range differences {
		switch {
		case d.Verdict == analysis.NotShown:
			notShown++
		case d.Verdict == analysis.CannotTell:
			cannotTell++
		case d.Mean > 0:
			more++
		default:
			less++
		}
	}
	var sentences []string
	if more+less > 0 {
		sentences = append(sentences, fmt.Sprintf("%s has more %s than %s in %s, and less in %s.",
			k.b, name, k.a, counted(more, "flow"), grouped(less)))
	}
	if notShown > 0 {
		sentences = append(sentences, fmt.Sprintf("No difference is shown in %s.", counted(notShown, "flow")))
	}
	if cannotTell > 0 {
		sentences = append(sentences, fmt.Sprintf("These runs cannot tell for %s.", counted(cannotTell, "flow")))
	}
	if more+less > 0 {
		sentences = append(sentences, "Of flows that do not differ, 1 in 20 would seem to by chance.")
	}
	return strings.Join(sentences, " ")
}
