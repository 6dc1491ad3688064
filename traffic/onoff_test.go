package traffic

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/skyhop/skyhop/random"
)

// bursts returns the packets in each burst on a testLine, and the seconds of silence after it.
func bursts(offers []Offer) (packets, silences []float64) {
	var n float64
	for _, gap := range gaps(offers) {
		if n++; gap > 0.001+1e-9 {
			packets, silences, n = append(packets, n), append(silences, gap-0.001), 0
		}
	}
	return packets, silences
}

func TestOnOffWaitsFirstAndRoundsBursts(t *testing.T) {
	for on, wantMs := range map[float64][]float64{
		0:      {11, 22, 33, 44},
		0.0024: {11, 12, 23, 24},
		0.0026: {11, 12, 13, 24},
	} {
		for i, offer := range take(OnOff(testLine(1), random.Fixed(on), random.Fixed(0.01)), len(wantMs)) {
			near(t, fmt.Sprintf("with %v s on, time %d", on, i), offer.Born, 2+wantMs[i]/1000, 1e-12)
		}
	}
}

// A burst has more than k packets when its period is at least k + ½ packet times.
func TestOnOffBurstsAndSilences(t *testing.T) {
	const on, off, shape = 0.01, 0.04, 1.4
	for name, c := range map[string]struct {
		withMean func(mean float64) random.Distribution
		above    func(x, mean float64) float64
	}{
		"exponential": {
			func(mean float64) random.Distribution { return random.Exponential{Scale: mean} },
			func(x, mean float64) float64 { return math.Exp(-x / mean) },
		},
		"pareto": {
			func(mean float64) random.Distribution { return random.ParetoWithMean(mean, shape) },
			func(x, mean float64) float64 { return min(1, math.Pow(mean*(shape-1)/shape/x, shape)) },
		},
	} {
		packets, silences := bursts(take(OnOff(testLine(1), c.withMean(on), c.withMean(off)), 500_000))
		for _, k := range []float64{1, 4, 10, 25} {
			near(t, fmt.Sprintf("%s: the share of bursts above %v packets", name, k), shareAbove(packets, k), c.above((k+0.5)/1000, on), 0.06)
			near(t, fmt.Sprintf("%s: the share of silences above %v ms", name, 4*k), shareAbove(silences, k/250), c.above(k/250, off), 0.06)
		}
		if r := stat.Correlation(logs(packets), logs(silences), nil); math.Abs(r) > 0.02 {
			t.Errorf("%s: bursts and silences have a correlation of %.3f", name, r)
		}
	}
}

func logs(values []float64) []float64 {
	logs := make([]float64, len(values))
	for i, x := range values {
		logs[i] = math.Log(x)
	}
	return logs
}
