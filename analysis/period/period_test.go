package period_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/skyhop/skyhop/analysis/period"
)

// series has pings at a slightly uneven interval. It leaves out those whose round trip is NaN.
func series(r *rand.Rand, seconds, interval float64, ms func(t float64) float64) (samples []period.Sample) {
	for t := 0.0; t < seconds; t += interval * (0.9 + 0.2*r.Float64()) {
		if roundTrip := ms(t); !math.IsNaN(roundTrip) {
			samples = append(samples, period.Sample{Sent: t, RoundTrip: roundTrip / 1000})
		}
	}
	return samples
}

func TestFindsAnyPeriod(t *testing.T) {
	for seed := range uint64(36) {
		r := rand.New(rand.NewPCG(seed, 1))
		length := math.Exp(5*r.Float64() - 1)
		first, interval := length*(0.1+0.8*r.Float64()), length/(100+300*r.Float64())
		ms := func(t float64) float64 {
			slot, noise := math.Floor((t-first)/length), 20+r.ExpFloat64()
			since := (t - first - slot*length) / interval
			switch {
			case seed%3 == 0: // a spike that drains
				return noise + max(0, 40-8*since)
			case seed%3 == 1: // a level
				return noise + 100*math.Abs(math.Sin(1000*slot))
			case since < 9: // a silence
				return math.NaN()
			}
			return noise + 1000*interval*r.Float64()
		}
		got, found := period.Find(series(r, length*(12+20*r.Float64()), interval, ms))
		if !found || math.Abs(got.Length-length) > interval || math.Abs(got.First-first) > 3*interval {
			t.Errorf("seed %d: found %v %+v, want %v from %v", seed, found, got, length, first)
		}
	}
}

func TestALogThatStartsInASpikeDoesNotHalveThePeriod(t *testing.T) {
	for seed := range uint64(12) {
		r := rand.New(rand.NewPCG(seed, 3))
		var samples []period.Sample
		for i := int(seed % 6); i <= 20_000; i++ {
			ms := 25 + 8*r.Float64() + max(0, 80-20*float64(i%750))
			samples = append(samples, period.Sample{Sent: float64(i) / 50, RoundTrip: ms / 1000})
		}
		if got, found := period.Find(samples); !found || math.Abs(got.Length-15) > 0.02 {
			t.Errorf("seed %d: found %v %+v, want 15 s", seed, found, got)
		}
	}
}

func TestSeldomFindsOneWhereThereIsNone(t *testing.T) {
	const seeds, kinds = 50, 6
	var alarms []string
	for seed := range uint64(seeds) {
		r, walk, burst := rand.New(rand.NewPCG(seed, 2)), 0.0, 0.0
		for name, ms := range map[string]func(float64) float64{
			"constant":   func(float64) float64 { return 20 },
			"orbit":      func(t float64) float64 { return 20 + t*t/100 },
			"rounded":    func(float64) float64 { return float64(20 + r.IntN(12)/10) },
			"heavy tail": func(float64) float64 { return 20 / math.Pow(r.Float64(), 0.7) },
			"walk":       func(float64) float64 { walk += r.NormFloat64(); return 1000 + walk },
			"bursts": func(float64) float64 {
				if burst *= 0.9; r.IntN(300) == 0 {
					burst = 80
				}
				return 20 + r.Float64() + burst
			},
		} {
			if got, found := period.Find(series(r, 1+40*r.Float64(), 0.01, ms)); found {
				alarms = append(alarms, fmt.Sprint(name, seed, got))
			}
		}
	}
	if len(alarms) > seeds*kinds/100 {
		t.Errorf("more than one in a hundred have a period: %q", alarms)
	}
}

func TestFiguresOfSlots(t *testing.T) {
	// Levels of 30 and 36 ms in turn, 10 ms of uniform noise, and a spike of 70 ms over the middle of that.
	r := rand.New(rand.NewPCG(1, 3))
	slots := period.Describe(series(r, 200, 0.005, func(t float64) float64 {
		level := 30 + 6*math.Mod(math.Floor((t+6)/10), 2)
		if math.Mod(t+6, 10) < 0.02 {
			return level + 75
		}
		return level + 10*r.Float64()
	})).Slots
	if slots == nil {
		t.Fatal("no period")
	}
	for i, got := range []float64{slots.PeriodS, slots.FirstS, float64(slots.Spike), float64(slots.Shift), float64(slots.Spread)} {
		if want := []float64{10, 4, 70, 6, 9}[i]; math.Abs(got-want) > 0.15 {
			t.Errorf("figure %d is %v, want %v", i, got, want)
		}
	}
}

func TestRarePingsShowNoSpike(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 4))
	slots := period.Describe(series(r, 900, 1, func(t float64) float64 { return 30 + 20*math.Mod(math.Floor(t/15), 2) + r.Float64() })).Slots
	if slots == nil || math.Abs(slots.PeriodS-15) > 0.05 || slots.Spike.Exists() {
		t.Errorf("found %+v, want 15 s and no spike", slots)
	}
}
