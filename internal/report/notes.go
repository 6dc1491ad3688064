package report

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/skyhop/skyhop/internal/advice"
	"github.com/skyhop/skyhop/sim"
)

// notes are what a reader of the figures should know.
func notes(results ...*sim.Result) []string {
	return append(marginNotes(results...), flowNotes(results...)...)
}

// marginNotes explain the marks beside the figures, if there are any.
func marginNotes(results ...*sim.Result) []string {
	var margins, doubts, joined bool
	for _, result := range results {
		joined = joined || result.Replications > 1
		for _, flow := range result.Flows {
			margins = margins || flow.Delay.CI95.Exists() || flow.Loss.CI95.Exists()
			doubts = doubts || len(flow.Doubtful) > 0
		}
	}
	switch {
	case joined:
		return []string{"± is the 95 % confidence interval of the mean, across replications. Counts are summed over them."}
	case doubts:
		return []string{"± is the 95 % confidence interval of the mean, from batch means; ? marks one not to be trusted."}
	case margins:
		return []string{"± is the 95 % confidence interval of the mean, from batch means."}
	}
	return nil
}

// flowNotes gives each note once, after the names of those that it is about unless it is about all.
func flowNotes(results ...*sim.Result) (texts []string) {
	about, flows := map[string][]string{}, 0
	for _, result := range results {
		flows += len(result.Flows)
		for i, flow := range result.Flows {
			name := "flow " + strconv.Itoa(i)
			if len(result.Flows) == 1 {
				name = result.Scenario
			} else if len(results) > 1 {
				name += " of " + result.Scenario
			}
			for _, note := range notesOf(flow, len(result.Flows) > fewFlows) {
				if about[note] == nil {
					texts = append(texts, note)
				}
				about[note] = append(about[note], name)
			}
		}
	}
	// Notes that hold counts differ from flow to flow, so there may be as many as there are flows.
	const mostNotes = 8
	slices.SortStableFunc(texts, func(a, b string) int { return cmp.Compare(len(about[b]), len(about[a])) })
	for i, note := range texts {
		if i == mostNotes {
			return append(texts[:i], "The JSON holds "+counted(len(texts)-i, "more note")+".")
		}
		if len(about[note]) < flows {
			texts[i] = "For " + listed(about[note]) + ": " + note
		}
	}
	return texts
}

// notesOf returns a flow's notes. In brief, those about its intervals become one, so that their many wordings
// do not crowd out rarer notes.
func notesOf(flow sim.Flow, brief bool) []string {
	isDoubt := func(note string) bool { return advice.In(note) != "" }
	first := slices.IndexFunc(flow.Notes, isDoubt)
	if !brief || first < 0 {
		return flow.Notes
	}
	others := slices.DeleteFunc(slices.Clone(flow.Notes), isDoubt)
	return append(others, "One run gives intervals that cannot all be trusted."+advice.In(flow.Notes[first]))
}
