package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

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
func flowNotes(results ...*sim.Result) []string {
	var texts []string
	about, flows := map[string][]string{}, 0
	for _, result := range results {
		for i, flow := range result.Flows {
			var name []string
			if len(results) > 1 {
				name = append(name, result.Scenario)
			}
			if len(result.Flows) > 1 {
				name = append(name, "flow "+strconv.Itoa(i))
			}
			for _, note := range flow.Notes {
				if about[note] == nil {
					texts = append(texts, note)
				}
				about[note] = append(about[note], strings.Join(name, " "))
			}
			flows++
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
