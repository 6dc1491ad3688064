package traffic

import (
	"math"
	"sync"

	"github.com/skyhop/skyhop/random"
)

// MaxSize is the size of the largest packet, in bytes: that of the largest IP datagram.
const MaxSize = 65535

// MeanSize returns the mean bytes in the line's packets. For the distributions of package random that have no
// upper bound it allows for MaxSize, which can take most of a Pareto mean away, and for the rounding.
func (l Line) MeanSize() float64 {
	switch d := l.Size.(type) {
	case random.Exponential:
		return meanSize(func(k float64) float64 { return math.Exp(-(k - 0.5) / d.Scale) })
	case random.Pareto:
		return meanSize(func(k float64) float64 { return min(1, math.Pow(d.Scale/(k-0.5), d.Shape)) })
	case random.Geometric:
		return (1 - math.Pow(1-d.P, MaxSize)) / d.P
	}
	return l.Size.Mean()
}

// meanSize sums P(size ≥ k) from 1 to MaxSize. Runs of sizes within 2 % of each other share their middle term.
func meanSize(atLeast func(k float64) float64) float64 {
	sum := 1.0
	for k := 2; k <= MaxSize; {
		run := min(1+k/50, MaxSize+1-k)
		sum += float64(run) * atLeast(float64(k)+float64(run-1)/2)
		k += run
	}
	return sum
}

// IPMix returns the sizes of IP packets in table 1 of Han et al., "Implementation and Performance Evaluation of
// Self-Similar Traffic Generator Using OPNET". Sizes between its three peaks are taken to be equally likely.
func IPMix() random.Distribution { return ipMix() }

// ipMix is built once, since any number of flows may use it.
var ipMix = sync.OnceValue(func() *random.Table {
	bands := []struct{ first, last, share float64 }{
		{64, 64, 0.03}, {65, 579, 0.17}, {580, 580, 0.18}, {581, 1517, 0.12}, {1518, 1518, 0.50},
	}
	var sizes, weights []float64
	for _, band := range bands {
		for size := band.first; size <= band.last; size++ {
			sizes = append(sizes, size)
			weights = append(weights, band.share/(band.last-band.first+1))
		}
	}
	return random.NewTable(sizes, weights)
})
