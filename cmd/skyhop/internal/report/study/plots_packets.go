package study

import (
	"math"
	"slices"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/sim"
)

func inMs(seconds float32) float64 { return 1000 * float64(seconds) }

// singleDelays gives the delay of each packet that a run kept.
func singleDelays(stretches []analysis.Stretch) (delays figure.Packets) {
	for _, s := range stretches {
		for _, p := range s.Packets {
			delays.X, delays.Y = append(delays.X, p.Time), append(delays.Y, inMs(p.Delay))
		}
	}
	return delays
}

// singleJitters leaves a gap where the packet before is not known.
func singleJitters(stretches []analysis.Stretch) (jitters figure.Packets) {
	before, next := math.NaN(), 0
	for _, s := range stretches {
		if s.First != next {
			before = math.NaN()
		}
		for _, p := range s.Packets {
			jitters.X, jitters.Y, before = append(jitters.X, p.Time), append(jitters.Y, math.Abs(inMs(p.Delay)-before)), inMs(p.Delay)
		}
		next = s.First + len(s.Packets)
	}
	return jitters
}

// singleParts gives what the delay of each packet is made of, in the order of delayParts.
func singleParts(stretches []analysis.Stretch) (parts []figure.Column) {
	for _, part := range delayParts {
		parts = append(parts, figure.Column{Label: part.Title})
	}
	for _, s := range stretches {
		for _, p := range s.Packets {
			for i, seconds := range [...]float32{p.Delay - p.Sending - p.Queueing, p.Sending, p.Queueing - p.FramesAndHolds, p.FramesAndHolds} {
				parts[i].Values = append(parts[i].Values, inMs(seconds))
			}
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
