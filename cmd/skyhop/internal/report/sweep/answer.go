package sweep

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/experiment"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/format"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/ranking"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/study"
	"github.com/skyhop/skyhop/sim"
)

// A contest is one figure of one flow, at all the points.
type contest struct {
	*study.Metric
	flows   []sim.Flow // at each point
	best    []int      // the points whose figures print alike; none if all do
	worst   int        // -1 if no point has the figure
	highest bool       // is best
}

func (g grid) contest(m *study.Metric, flow int) contest {
	c := contest{Metric: m, worst: -1, highest: m == study.Throughput}
	best, measured := -1, 0
	for point, p := range g.Points {
		if c.flows = append(c.flows, p.Flows[flow]); c.number(point) == "" {
			continue
		}
		if measured++; best < 0 || c.beats(point, best) {
			best = point
		}
		if c.worst < 0 || c.beats(c.worst, point) {
			c.worst = point
		}
	}
	for point := range g.Points {
		if best >= 0 && c.number(point) == c.number(best) {
			c.best = append(c.best, point)
		}
	}
	if len(c.best) == measured {
		c.best = nil
	}
	return c
}

// number is empty if the point has no such figure.
func (c contest) number(point int) string {
	if !c.AppliesTo(c.flows[point]) || c.flows[point].Stored && c.Metric == study.Jitter {
		return ""
	}
	if mean, _ := c.Of(c.flows[point]); mean.Exists() && c.flows[point].Stored && c.Metric == study.Delay {
		return c.Quantity(mean) // in minutes or hours
	} else if mean.Exists() {
		return c.Number(mean) + " " + c.Unit
	}
	return ""
}

func (c contest) beats(point, other int) bool {
	a, _ := c.Of(c.flows[point])
	b, _ := c.Of(c.flows[other])
	return c.highest && a > b || !c.highest && a < b
}

// rivals returns the other points whose confidence intervals overlap that of the first best one.
func (c contest) rivals() (points []int) {
	_, own := c.Of(c.flows[c.best[0]])
	for point, f := range c.flows {
		if c.number(point) == "" || slices.Contains(c.best, point) {
			continue
		}
		if _, other := c.Of(f); other[0] <= own[1] && own[0] <= other[1] {
			points = append(points, point)
		}
	}
	return points
}

// answer says for each flow where each main figure is best.
func (g grid) answer(metrics []*study.Metric) (paragraphs []string) {
	for flow, name := range g.Flows {
		for _, m := range metrics {
			if text := g.sentences(g.contest(m, flow)); text != "" && (len(g.Flows) > 1 || name == allFlows) {
				paragraphs = append(paragraphs, "For "+name+", the "+text)
			} else if text != "" {
				paragraphs = append(paragraphs, "The "+text)
			}
		}
	}
	return paragraphs
}

func (g grid) sentences(c contest) string {
	subject := strings.ToLower(c.Title)
	if c.worst < 0 {
		return ""
	}
	if c.best == nil {
		return subject + " is " + c.number(c.worst) + " at every point where it was measured."
	}
	first := c.best[0]
	text := fmt.Sprintf("%s is %s with %s (point %d): %s, against %s at the worst point.",
		subject, map[bool]string{true: "highest", false: "lowest"}[c.highest], format.Listed(g.held(first, -1)), first, c.number(first), c.number(c.worst))
	if len(c.best) > 1 {
		text += " It is the same at " + points(c.best[1:]) + "."
	}
	if rivals := c.rivals(); rivals != nil {
		text += " The confidence intervals do not tell it from " + points(rivals) + "; skyhop compare is a sharper test."
	}
	// Delay and jitter leave out what was lost or is still on its way, so a poor point can look good.
	const muchMore, many = 0.01, 0.05
	f, noun := c.flows[first], map[bool]string{true: "messages", false: "packets"}[c.flows[first].Stored]
	if c.Metric != study.Loss && !c.highest && slices.ContainsFunc(c.flows, func(other sim.Flow) bool { return other.Loss.Mean < f.Loss.Mean-muchMore }) {
		text += " But that figure leaves out the " + study.Loss.Number(f.Loss.Mean) + " % of the " + noun + " that were lost there."
	}
	if !c.highest && f.InFlight > 1 && float64(f.InFlight) > many*float64(f.Sent) {
		text += fmt.Sprintf(" It leaves out the %s of %s %s that were still on their way at the end.", format.Grouped(f.InFlight), format.Grouped(f.Sent), noun)
	}
	return text
}

func points(list []int) string {
	const most = 5
	if len(list) > most {
		return format.Grouped(len(list)) + " other points"
	}
	var numbers []string
	for _, point := range list {
		numbers = append(numbers, strconv.Itoa(point))
	}
	return map[bool]string{true: "point ", false: "points "}[len(list) == 1] + format.Listed(numbers)
}

// withoutIntervals says why the mean delays have no confidence intervals, or is empty if they have.
func (g grid) withoutIntervals() string {
	exact, lacking := true, 0
	for _, p := range g.Points {
		exact = exact && !slices.ContainsFunc(p.Flows, func(f sim.Flow) bool { return !f.Chance.Exact() })
		if !slices.ContainsFunc(p.Flows, func(f sim.Flow) bool { return f.Delay.CI95.Exists() }) {
			lacking++
		}
	}
	switch {
	case exact:
		return "Nothing in these runs is random, so the figures need no confidence intervals."
	case lacking == len(g.Points):
		return "These figures have no confidence intervals, so their differences may be chance. For intervals, add --replications 10."
	}
	return ""
}

// bestDesign is the answer of a sweep without packets. It also says how many designs share the first rank.
func bestDesign(r experiment.Ranking) (text string, rows int) {
	var first []int
	for point, e := range r.Entries {
		if e.Rank == 1 {
			first = append(first, point)
		}
	}
	var settings []string
	for i, key := range r.Keys {
		settings = append(settings, key+"="+r.Entries[first[0]].Values[i])
	}
	text = fmt.Sprintf("The best design has %s (point %d), judged by %s.", format.Listed(settings), first[0], ranking.Criteria(r.Question))
	if len(first) > 1 {
		text += " It ties with " + points(first[1:]) + "."
	}
	return text, len(first)
}
