package sim

import (
	"math"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/internal/overlap"
	"github.com/skyhop/skyhop/sim/internal/engine"
)

// sendingTimes returns the part of the measured time from each flow's start to its stop. That of a ping or a stored flow is empty: it does not compete.
func (m *simulation) sendingTimes() []overlap.Period {
	times := make([]overlap.Period, len(m.scenario.Flows))
	for i := range times {
		if f := &m.scenario.Flows[i]; f.Source.Type != "ping" && !m.scenario.Stores(f) {
			times[i] = overlap.Period{Start: max(float64(f.Start), m.measured.Start), Stop: m.stopOf(f)}
		}
	}
	return times
}

// mostContested returns the time in which the most flows send at once, and the seconds within which a transfer is too brief to end it.
func (m *simulation) mostContested() (w engine.Interval, briefSeconds float64) {
	times := m.sendingTimes()
	busiest, unending := overlap.Busiest(times), 0
	for i, own := range times {
		if own.Covers(busiest) && m.scenario.Flows[i].Source.Bytes == 0 {
			unending++
		}
	}
	if unending >= 2 { // or else there would be no contest without the transfers
		briefSeconds = overlap.BriefShare * busiest.Seconds()
	}
	return engine.Interval{Start: busiest.Start, Stop: busiest.Stop}, briefSeconds
}

// fairness compares the flows over the same time. Over its own life, a flow that a later one starves would seem well served.
// It is nil unless two flows send at once.
func (m *simulation) fairness() *analysis.Fairness {
	w, times := m.engine.Competing(), m.sendingTimes()
	var shares []float64
	longestFlight := 0.0
	for i, f := range m.flows {
		if times[i].Covers(overlap.Period{Start: w.Start, Stop: w.Stop}) && !f.Counts().EndedEarlier {
			shares = append(shares, float64(f.Counts().CompetingBytes))
			flight := f.Counts().LeastFlight
			longestFlight = max(longestFlight, flight)
		}
	}
	if len(shares) < 2 {
		return nil
	}
	none := analysis.Figure(math.NaN())
	fairness := &analysis.Fairness{Index: none, CI95: analysis.Interval{none, none}, Flows: len(shares), StartS: w.Start, StopS: w.Stop}
	if w.Stop >= w.Start+engine.LeastFlights*longestFlight {
		fairness.Index = analysis.JainIndex(shares)
	}
	return fairness
}
