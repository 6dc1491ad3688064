package traffic

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/skyhop/skyhop/random"
)

// testLine sends a packet of 125 bytes in a millisecond, from 2 s on.
func testLine(seed uint64) Line {
	return Line{Start: 2, Rate: 1e6, Size: random.Fixed(125), Stream: random.NewStream(random.Key{Seed: seed})}
}

// take returns a source's first n offers, or all that it has.
func take(source Source, n int) []Offer {
	var offers []Offer
	for range n {
		offer, ok := source.Next()
		if !ok {
			break
		}
		offers = append(offers, offer)
	}
	return offers
}

func gaps(offers []Offer) []float64 {
	gaps := make([]float64, len(offers)-1)
	for i := range gaps {
		gaps[i] = offers[i+1].Born - offers[i].Born
	}
	return gaps
}

// bitRate returns the bits a second from the first offer up to the last.
func bitRate(offers []Offer) float64 {
	var bytes int
	for _, offer := range offers[:len(offers)-1] {
		bytes += offer.Size
	}
	return 8 * float64(bytes) / (offers[len(offers)-1].Ready - offers[0].Ready)
}

// counts returns the packets in each whole window of a width, from the first offer on.
func counts(offers []Offer, width float64) []float64 {
	window := func(o Offer) int { return int((o.Born - offers[0].Born) / width) }
	counts := make([]float64, window(offers[len(offers)-1])+1)
	for _, offer := range offers {
		counts[window(offer)]++
	}
	return counts[:len(counts)-1]
}

func shareAbove(values []float64, x float64) float64 {
	var n float64
	for _, value := range values {
		if value > x {
			n++
		}
	}
	return n / float64(len(values))
}

// near requires a value to be within a share of the one that is wanted.
func near(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s is %.6g, want %.6g within %g %%", what, got, want, 100*share)
	}
}

// generators are the sources that start from a line, each with the share of the line's rate that it should offer.
var generators = map[string]struct {
	make  func(Line) Source
	share float64
}{
	"cbr":       {CBR, 1},
	"poisson":   {Poisson, 1},
	"bernoulli": {func(l Line) Source { return Bernoulli(l, 0.3) }, 0.3},
	"regulated": {func(l Line) Source { return Regulate(Poisson(l), int(50*l.MeanSize()), l.Rate/2) }, 0.5},
	"exponential": {func(l Line) Source {
		return OnOff(l, random.Exponential{Scale: 10 * l.meanPacketTime()}, random.Exponential{Scale: 30 * l.meanPacketTime()})
	}, 0.25},
	"pareto": {func(l Line) Source {
		return OnOff(l, random.ParetoWithMean(20*l.meanPacketTime(), 2.5), random.ParetoWithMean(5*l.meanPacketTime(), 2.5))
	}, 0.8},
	"self-similar": {func(l Line) Source {
		return SelfSimilar(l, Crowd{Sources: 128, Load: 0.4, ShapeOn: 1.8, ShapeOff: 1.8, Span: 250_000 * l.meanPacketTime()})
	}, 0.4},
	"mmp": {func(l Line) Source {
		return MMP(l, []State{
			{Rate: l.Rate, MeanStay: 2 * l.meanPacketTime(), Next: []float64{0, 1}},
			{Rate: l.Rate / 5, MeanStay: 6 * l.meanPacketTime(), Next: []float64{1, 0}},
		})
	}, 0.4},
}

func TestMeanRateAndOrder(t *testing.T) {
	sizes := []random.Distribution{random.Fixed(125), IPMix(), random.Exponential{Scale: 1}, random.ParetoWithMean(20_000, 1.1)}
	for name, generator := range generators {
		t.Run(name, func(t *testing.T) {
			for _, size := range sizes {
				line := testLine(1)
				line.Size = size
				offers := take(generator.make(line), 100_000)
				near(t, "the rate", bitRate(offers), generator.share*line.Rate, 0.03)
				last := Offer{Born: line.Start}
				for _, o := range offers {
					if !(o.Born >= last.Born && o.Ready >= max(o.Born, last.Ready)) || o.Size < 1 || o.Size > MaxSize {
						t.Fatalf("with sizes of %T, %+v follows %+v", size, o, last)
					}
					last = o
				}
			}
		})
	}
}

func TestCBRAddsEachGapToTheTimeBefore(t *testing.T) {
	time := 1.0
	for i, offer := range take(CBR(Line{Start: 1, Rate: 1e6, Size: random.Fixed(120)}), 10_000) {
		if offer != (Offer{Born: time, Ready: time, Size: 120}) {
			t.Fatalf("offer %d is %+v, want 120 bytes at %v", i, offer, time)
		}
		time += 0.00096
	}
}

func TestUntilStopsBeforeItsTime(t *testing.T) {
	source := Until(CBR(Line{Rate: 8, Size: random.Fixed(1)}), 3)
	if got, want := take(source, 10), []Offer{{0, 0, 1}, {1, 1, 1}, {2, 2, 1}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if offer, ok := source.Next(); ok {
		t.Errorf("%v came after the end", offer)
	}
}

func TestReplayCountsFromTheStart(t *testing.T) {
	got := take(Replay(2, []Recorded{{0, 40}, {0, 1500}, {0.5, 64}}), 10)
	if want := []Offer{{2, 2, 40}, {2, 2, 1500}, {2.5, 2.5, 64}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Next is on the engine's hot path, and should allocate nothing.
func BenchmarkNext(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(generators)) {
		b.Run(name, func(b *testing.B) {
			source := generators[name].make(testLine(1))
			b.ReportAllocs()
			for b.Loop() {
				source.Next()
			}
		})
	}
}
