package analysis

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestSeriesHoldEachBinsLeastMeanAndMost(t *testing.T) {
	f, r := NewFlow(Options{Series: true}), rand.New(rand.NewPCG(1, 1))
	var times, delays, steps []float64
	for now := 7.0; now < 500; now += r.Float64() / 100 {
		if now > 200 && now < 260 {
			continue
		}
		delay := 50 + 10*r.ExpFloat64()
		if len(delays) > 0 {
			steps = append(steps, math.Abs(delay-delays[len(delays)-1]))
		}
		times, delays = append(times, now), append(delays, delay)
		f.Received(Arrival{Born: now - delay/1000, Time: now})
	}
	checkSeries(t, f.Delays(), times, delays)
	checkSeries(t, f.Jitters(), times[1:], steps)
	checkDistribution(t, f.DelayDistribution(), delays)
	checkDistribution(t, f.JitterDistribution(), steps)
}

func checkSeries(t *testing.T, s Series, times, values []float64) {
	if len(s.Seconds) > maxBins || len(s.Seconds) < maxBins/2 {
		t.Fatalf("there are %d bins", len(s.Seconds))
	}
	half, seen := (s.Seconds[1]-s.Seconds[0])/2, 0
	for i, middle := range s.Seconds {
		in := values[sort.SearchFloat64s(times, middle-half):sort.SearchFloat64s(times, middle+half)]
		if seen += len(in); len(in) > 0 {
			near(t, "a bin's least", Figure(s.MinMs[i]), slices.Min(in), 1e-8)
			near(t, "a bin's mean", Figure(s.MeanMs[i]), stat.Mean(in, nil), 1e-8)
			near(t, "a bin's most", Figure(s.MaxMs[i]), slices.Max(in), 1e-8)
		} else if !math.IsNaN(s.MeanMs[i]) {
			t.Errorf("the empty bin at %v s has a mean", middle)
		}
	}
	if seen != len(values) {
		t.Errorf("the bins cover %d of %d values", seen, len(values))
	}
}

func checkDistribution(t *testing.T, d Distribution, values []float64) {
	sorted, last := slices.Sorted(slices.Values(values)), len(d.Ms)-1
	if last < 100 || last > 1100 || d.Share[last] != 1 || !slices.IsSorted(d.Ms) {
		t.Fatalf("the distribution is %v", d)
	}
	for i, share := range d.Share {
		want := sorted[int(math.Round(share*float64(len(sorted))))-1]
		near(t, "a quantile", Figure(d.Ms[i]), want, 0.00025*want+1e-6)
	}
}

func TestSparsePacketsLeaveNoGaps(t *testing.T) {
	s := flowOf(Options{Series: true}, slices.Repeat([]float64{250}, 100)...).Delays()
	if !slices.Equal(s.MeanMs, slices.Repeat([]float64{250}, 100)) {
		t.Errorf("the means are %v", s.MeanMs)
	}
}

func TestCurvesOfNothingAreEmpty(t *testing.T) {
	for _, f := range []*Flow{flowOf(Options{Series: true}), NewFlow(Options{})} {
		if len(f.Delays().Seconds)+len(f.Jitters().Seconds)+len(f.DelayDistribution().Ms)+len(f.JitterDistribution().Ms) > 0 {
			t.Errorf("%+v has curves", f.options)
		}
	}
}
