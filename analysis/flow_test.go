package analysis

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func near(t *testing.T, name string, got Figure, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= tolerance) {
		t.Errorf("%s is %.12g, want %.12g ± %.2g", name, got, want, tolerance)
	}
}

// flowOf has a packet arrive each second, with these delays in milliseconds.
func flowOf(options Options, delays ...float64) *Flow {
	f := NewFlow(options)
	for i, delay := range delays {
		f.Sent()
		f.Received(Arrival{Born: float64(i) - delay/1000, Time: float64(i), Sending: delay / 4000, Queueing: delay / 2000, Hops: 2 + i%2, Bytes: 100})
	}
	return f
}

func draws(n int, draw func() float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = draw()
	}
	return values
}

func TestFiguresEqualThoseOfTheWholeSample(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for name, draw := range map[string]func() float64{
		"narrow":     func() float64 { return 80 + 0.01*r.Float64() },
		"wide":       func() float64 { return math.Exp(3 + 3*r.NormFloat64()) },
		"two values": func() float64 { return float64(10 + 90*r.IntN(2)) }, // enough of which wrap a bucket's count
	} {
		for _, n := range []int{2, 3, 31, 32, 63, 64, 65, 129, 1000, 140_000} {
			t.Run(name, func(t *testing.T) { checkFigures(t, draws(n, draw)) })
		}
	}
}

func checkFigures(t *testing.T, delays []float64) {
	s, n := flowOf(Options{}, delays...).Summary(8), len(delays)
	sorted := slices.Sorted(slices.Values(delays))
	tolerance := 1e-7 + 1e-12*sorted[n-1]
	mean, sd := stat.PopMeanStdDev(delays, nil)
	near(t, "mean", s.Delay.Mean, mean, tolerance)
	near(t, "sd", s.Delay.SD, sd, tolerance)
	near(t, "min", s.Delay.Min, sorted[0], tolerance)
	near(t, "max", s.Delay.Max, sorted[n-1], tolerance)
	for percent, got := range map[int]Figure{50: s.Delay.P50, 95: s.Delay.P95, 99: s.Delay.P99} {
		want := sorted[int(math.Ceil(float64(percent*n)/100))-1]
		near(t, "a percentile", got, want, 0.00025*want)
	}
	near(t, "propagation", s.DelayParts.Propagation, mean/4, tolerance)
	near(t, "sending", s.DelayParts.Sending, mean/4, tolerance)
	near(t, "queueing", s.DelayParts.Queueing, mean/2, tolerance)

	var steps []float64
	var rtp float64
	for i := 1; i < n; i++ {
		steps = append(steps, math.Abs(delays[i]-delays[i-1]))
		rtp += (steps[i-1] - rtp) / 16
	}
	near(t, "mean_abs", s.Jitter.MeanAbs, stat.Mean(steps, nil), tolerance)
	near(t, "max_abs", s.Jitter.MaxAbs, floats.Max(steps), tolerance)
	near(t, "rfc3550", s.Jitter.RFC3550, rtp, tolerance)
	near(t, "hops", s.Hops.Mean, 2+float64(n/2)/float64(n), 1e-12)
	near(t, "throughput", s.ThroughputBps, 100*float64(n), 0)
	if s.Delay.CI95.Exists() != (n >= 32) {
		t.Errorf("%d packets give the interval %v", n, s.Delay.CI95)
	}
}

func TestEveryPacketIsAccountedFor(t *testing.T) {
	for options, want := range map[Options]Drops{{}: {1, 2, 3, 4, 5, 6, 7, 0, 0, 0}, {FromTrace: true}: {1, 2, -1, -1, -1, -1, 25, 0, -1, -1}} {
		f := flowOf(options, 10, 20)
		for range 30 {
			f.Sent()
		}
		for cause := range Unknown + 1 {
			for range cause + 1 {
				f.Dropped(cause)
			}
		}
		s := f.Summary(1)
		if s.Sent != 32 || s.Received != 2 || s.InFlight != 2 || s.Dropped != want || s.Dropped.Total() != 28 || (s.DelayParts == nil) != options.FromTrace {
			t.Errorf("%+v: got %+v", options, s)
		}
		near(t, "loss", s.Loss.Mean, 28.0/30, 1e-15)
	}
}

func toJSON(t *testing.T, s Summary) string {
	t.Helper()
	text, err := json.Marshal(s)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestFiguresThatDoNotExistAreNull(t *testing.T) {
	for want, s := range map[string]Summary{
		`"delay_ms":{"mean":null,"sd":null,"min":null,"p50":null,"p95":null,"p99":null,"max":null,"ci95":null,"p99_ci95":null}`: flowOf(Options{}).Summary(1),
		`"hops":{"mean":null},"throughput_bps":null`:                              flowOf(Options{}).Summary(0),
		`"jitter_ms":{"mean_abs":null,"max_abs":null,"rfc3550":null,"ci95":null}`: flowOf(Options{}, 5).Summary(1),
		`"no_route":0,"handover":null,"ttl":null`:                                 flowOf(Options{FromTrace: true}, 5).Summary(1),
		`"loss":{"mean":0,"ci95":null}`:                                           newQueue(1).offer(1000, 0.5).summary(),
		`"loss":{"mean":null,"ci95":null}`:                                        Across(nil),
	} {
		text := toJSON(t, s)
		var back Summary
		if err := json.Unmarshal([]byte(text), &back); err != nil || !strings.Contains(text, want) || toJSON(t, back) != text {
			t.Errorf("got %s, which reads back as %+v, %v; want %s", text, back, err, want)
		}
	}
}

func TestWatchingChangesNothing(t *testing.T) {
	plain, watched := newQueue(1), newQueue(1)
	watched.flow = NewFlow(Options{Series: true})
	for range 100 {
		watched.offer(37, 0.8).summary()
		watched.flow.Warmup()
		watched.flow.Delays()
	}
	if got, want := toJSON(t, watched.summary()), toJSON(t, plain.offer(3700, 0.8).summary()); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestASteadyFlowHasNoJitterAndNoNotes(t *testing.T) {
	s := flowOf(Options{}, slices.Repeat([]float64{250}, 20_000)...).Summary(1)
	s.Delay.P99CI95 = Interval{} // which needs the flow's span
	if s.Jitter != (Jitter{}) || s.Delay != (Delay{250, 0, 250, 250, 250, 250, 250, Interval{250, 250}, Interval{}}) || s.Notes != nil {
		t.Errorf("got %+v", s)
	}
}

// BenchmarkReceived should show no allocations.
func BenchmarkReceived(b *testing.B) {
	f, delays := NewFlow(Options{}), draws(1024, rand.New(rand.NewPCG(1, 1)).ExpFloat64)
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		f.Received(Arrival{Born: float64(i), Time: float64(i) + delays[i%1024]})
	}
}
