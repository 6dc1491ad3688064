package study

import (
	"math"
	"slices"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/sim"
)

func delayMs(a analysis.Arrival) float64 { return 1000 * (a.Time - a.Born) }

// singleDelays gives the delay of each packet that a run kept.
func singleDelays(stretches [][]analysis.Arrival) (p figure.Packets) {
	for _, a := range slices.Concat(stretches...) {
		p.X, p.Y = append(p.X, a.Time), append(p.Y, delayMs(a))
	}
	return p
}

// singleJitters leaves a gap for the first packet of each stretch, since the packet before it is not known.
func singleJitters(stretches [][]analysis.Arrival) (p figure.Packets) {
	for _, stretch := range stretches {
		before := math.NaN()
		for _, a := range stretch {
			p.X, p.Y, before = append(p.X, a.Time), append(p.Y, math.Abs(delayMs(a)-before)), delayMs(a)
		}
	}
	return p
}

// singleParts gives what the delay of each packet is made of, in the order of delayParts.
func singleParts(stretches [][]analysis.Arrival) (parts []figure.Column) {
	for _, part := range delayParts {
		parts = append(parts, figure.Column{Label: part.Title})
	}
	for _, a := range slices.Concat(stretches...) {
		for i, seconds := range [...]float64{a.Time - a.Born - a.Sending - a.Queueing, a.Sending, a.Queueing - a.FramesAndHolds, a.FramesAndHolds} {
			parts[i].Values = append(parts[i].Values, 1000*seconds)
		}
	}
	return slices.DeleteFunc(parts, func(part figure.Column) bool { return len(part.Values) == 0 || slices.Max(part.Values) == 0 })
}

// FramesAndHolds plots the wait for them over time. It is nil if no packet met one.
func (s plotter) FramesAndHolds() []figure.Figure {
	s.Curves = slices.DeleteFunc(slices.Clone(s.Curves), func(c Curve) bool { return len(c.FramesAndHolds.Seconds) == 0 })
	if len(s.Curves) == 0 {
		return nil
	}
	return []figure.Figure{{
		Name: "frames-and-holds", Title: "Wait for frames and holds" + partShown(s.Curves, s.countFlows(waitsForFrames), "flow"),
		X: s.timeAxis(), Y: figure.Axis{Label: "Wait (ms)", FromZero: true},
		Caption: "The waits that a ground link imposes outside its queue: for a frame, for the slot's delay, and in a hold at a handover or at the start of a slot.",
		Series:  s.overTime(func(c *sim.Curves) analysis.Series { return c.FramesAndHolds }),
	}}
}
