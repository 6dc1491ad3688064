package traffic

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/skyhop/skyhop/random"
)

func TestSelfSimilarPacketsNeverOverlapOnTheLine(t *testing.T) {
	line := testLine(1)
	line.Size = IPMix()
	offers := take(SelfSimilar(line, Crowd{Sources: 50, Load: 0.9, ShapeOn: 1.2, ShapeOff: 1.1, Span: 1000}), 100_000)
	for i, gap := range gaps(offers) {
		if sending := 8 * float64(offers[i].Size) / line.Rate; gap < sending-1e-9 {
			t.Fatalf("packet %d takes %v s, but the next comes after %v s", i, sending, gap)
		}
	}
}

// A train of x packets with a fraction carried over has more than k of them with chance ∫ x^−α from k to k + 1.
func TestOneSourceSendsParetoTrains(t *testing.T) {
	const on, off = 1.6, 1.3
	packets, silences := bursts(take(SelfSimilar(testLine(1), Crowd{Sources: 1, Load: 0.01, ShapeOn: on, ShapeOff: off, Span: 1e5}), 400_000))
	shortest := slices.Min(silences)
	for _, k := range []float64{1, 3, 10} {
		want := (math.Pow(k, 1-on) - math.Pow(k+1, 1-on)) / (on - 1)
		near(t, fmt.Sprintf("the share of trains above %v packets", k), shareAbove(packets, k), want, 0.05)
		near(t, fmt.Sprintf("the share of silences above %v times the shortest", k), shareAbove(silences, k*shortest), math.Pow(k, -off), 0.05)
	}
}

// Han et al.'s shapes are where a plain Pareto mean fails, and the start of a run is where sources that all
// began with a fresh period would send too much.
func TestSelfSimilarLoadHoldsFromTheStart(t *testing.T) {
	const runs, span = 300, 20.0
	for _, load := range []float64{0.05, 0.5} {
		var early, all float64
		for seed := range uint64(runs) {
			source := Until(SelfSimilar(testLine(seed), Crowd{Sources: 50, Load: load, ShapeOn: 1.2, ShapeOff: 1.1, Span: span}), 2+span)
			for offer, ok := source.Next(); ok; offer, ok = source.Next() {
				if all++; offer.Born < 2+span/10 {
					early++
				}
			}
		}
		near(t, "the load", all/runs/(1000*span), load, 0.03)
		near(t, "the load in the first tenth", early/runs/(100*span), load, 0.1)
	}
}

// The remainder of a period X has the mean E[X²] / 2E[X].
func TestCappedParetoMoments(t *testing.T) {
	const n = 400_000
	p := newCappedPareto(1.2, 100)
	p.Scale = 3
	s := random.NewStream(random.Key{})
	var sum, squares, remainders, capped float64
	for range n {
		x := p.draw(s)
		sum, squares, remainders = sum+x, squares+x*x, remainders+p.drawRemainder(s)
		if x == p.Scale*p.reach {
			capped++
		}
	}
	near(t, "the share at the cap", capped/n, 0.01, 0.06)
	near(t, "the mean", p.mean(), sum/n, 0.01)
	near(t, "the mean remainder", remainders/n, squares/sum/2, 0.03)
}

func TestSelfSimilarWithLittleOrNoTimeToRun(t *testing.T) {
	for _, span := range []float64{0, 1e-9} {
		offers := take(SelfSimilar(testLine(1), Crowd{Sources: 10, Load: 0.5, ShapeOn: 1.001, ShapeOff: 1000, Span: span}), 10_000)
		near(t, "the rate", bitRate(offers), 0.5e6, 0.01)
	}
}
