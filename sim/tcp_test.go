package sim_test

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/skyhop/skyhop/sim"
	"github.com/skyhop/skyhop/trace"
)

func TestGoodputIsLimitedByTheLinkOrTheWindow(t *testing.T) {
	// A segment of 1000 bytes takes 1056 on the 1.5 Mb/s uplink.
	f := firstFlow(t, overIridium(t, oneFlowOf("{type: tcp, size: 1000, window: 45}"), "duration=100s"))
	if got, want := float64(f.TCP.GoodputBps), 1.5e6*1000/1056; got > want || got < 0.97*want {
		t.Errorf("goodput %.0f, want just under %.0f", got, want)
	}
	if f.TCP.CompletionS.Exists() || math.Abs(float64(f.ThroughputBps/f.TCP.GoodputBps)-1) > 1e-9 {
		t.Errorf("throughput %v, and %+v", f.ThroughputBps, f.TCP)
	}

	f = firstFlow(t, overIridium(t, oneFlowOf("{type: tcp, size: 1000, window: 5}"), "duration=30s"), sim.WithCurves())
	roundTrip := f.Curves.TCP[len(f.Curves.TCP)/2].RoundTripMs / 1000
	if got, want := float64(f.TCP.GoodputBps), 5*8000/roundTrip; math.Abs(got/want-1) > 0.03 {
		t.Errorf("goodput %.0f, want a window in each round trip: %.0f", got, want)
	}
}

// The deeper the queue, the more segments the steep part of CUBIC's curve loses at a time.
func TestCubicFillsTheLinkBehindAnyQueue(t *testing.T) {
	for _, queue := range []string{"50", "200", "1000"} {
		flow := oneFlowOf("{type: tcp, size: 1000, algorithm: cubic}") + "links: {ground: {queue: " + queue + "}}"
		f := firstFlow(t, overIridium(t, flow, "duration=300s"))
		if f.Dropped.Queue == 0 || f.TCP.Timeouts > 3 || f.TCP.GoodputBps < 0.95*1.5e6*1000/1056 {
			t.Errorf("a queue of %s dropped %d: %+v, want 95 %% of the link and hardly a timeout", queue, f.Dropped.Queue, f.TCP)
		}
	}
}

func TestATransferCompletesThroughLossAndAnOutage(t *testing.T) {
	const bytes = 1_234_567
	for _, algorithm := range []string{"newreno", "cubic, stack: classic", "newreno, stack: linux", "cubic", "bbr", "vegas"} {
		s := overIridium(t, oneFlowOf("{type: tcp, size: 1000, bytes: 1234567, algorithm: "+algorithm+"}")+
			"links: {isl: {loss: 0.002}}\noutages: [{link: [beijing, 45], start: 3s, stop: 8s}]",
			"duration=200s")
		classic := algorithm == "newreno" || strings.HasSuffix(algorithm, "classic") // the other stack finds losses without a timeout
		sends, lastAck := map[int64]int64{}, math.NaN()
		f := firstFlow(t, s, sim.WithObserver(func(r trace.Record) {
			switch {
			case r.Type == "tcp" && r.From == 66 && (r.Event == trace.Enqueue || r.To == trace.NoNode):
				sends[r.Seq]++
			case r.Type == "ack" && r.To == 66 && r.Event == trace.Receive && r.Seq == 1235 && math.IsNaN(lastAck):
				lastAck = r.Time
			}
		}))
		repeats := int64(0)
		for _, n := range sends {
			repeats += n - 1
		}
		if len(sends) != 1236 || repeats == 0 || f.TCP.Retransmissions != repeats || classic && f.TCP.Timeouts == 0 {
			t.Errorf("%s: %+v, but the trace has %d segments and %d repeats", algorithm, f.TCP, len(sends), repeats)
		}
		if float64(f.TCP.CompletionS) != lastAck-1 || float64(f.TCP.GoodputBps) != 8*bytes/(lastAck-1) {
			t.Errorf("%s: %+v, but the last acknowledgement came at %v s", algorithm, f.TCP, lastAck)
		}
		if got := float64(f.ThroughputBps) * (lastAck - 1) / 8; math.Abs(got-bytes) > 0.01 {
			t.Errorf("%s: delivered %v bytes, want %d", algorithm, got, bytes)
		}
	}
}

func TestTheWindowCurveIsBoundedAndKeepsEveryTooth(t *testing.T) {
	// A tooth is a fall of the window.
	teeth := func(samples []sim.TCPSample, until float64) (tops []float64) {
		for i := 1; i < len(samples) && samples[i].Seconds < until; i++ {
			if s := samples[i-1]; s.Seconds > 10 && samples[i].WindowSegments < s.WindowSegments {
				tops = append(tops, s.WindowSegments)
			}
		}
		return tops
	}
	flow := oneFlowOf("{type: tcp, size: 1000}") + "links: {ground: {queue: 10}}"
	whole := firstFlow(t, overIridium(t, flow, "duration=40s"), sim.WithCurves())
	long := firstFlow(t, overIridium(t, flow, "duration=1000s"), sim.WithCurves())
	thinned := long.Curves.TCP
	if len(whole.Curves.TCP) < int(whole.Received)-100 || len(thinned) > 5000 {
		t.Fatalf("%d samples of %d packets, and %d of %d", len(whole.Curves.TCP), whole.Received, len(thinned), long.Received)
	}
	if got, want := teeth(thinned, 40), teeth(whole.Curves.TCP, 40); len(want) < 3 || !slices.Equal(got, want) {
		t.Errorf("teeth %v, want %v", got, want)
	}
	if !slices.IsSortedFunc(thinned, func(a, b sim.TCPSample) int { return cmp.Compare(a.Seconds, b.Seconds) }) || thinned[len(thinned)-1].Seconds < 999 {
		t.Error("the samples do not run in order to the end")
	}
	if plain := firstFlow(t, overIridium(t, flow, "duration=40s")); plain.TCP.GoodputBps != whole.TCP.GoodputBps {
		t.Errorf("keeping curves changes the goodput from %v to %v", plain.TCP.GoodputBps, whole.TCP.GoodputBps)
	}
}

// The outage lasts to the end, so the window falls to one segment at the first timeout and stays there through the later ones.
func TestTheWindowCurveShowsTimeoutsButNotPacing(t *testing.T) {
	yaml := oneFlowOf("{type: tcp, size: 1000, algorithm: cubic}") + "outages: [{share: 1, start: 5s}]"
	f := firstFlow(t, overIridium(t, yaml, "duration=30s"), sim.WithCurves())
	atOne := slices.DeleteFunc(slices.Clone(f.Curves.TCP), func(s sim.TCPSample) bool { return s.WindowSegments > 1 })
	if timeouts := int(f.TCP.Timeouts); timeouts < 3 || len(atOne) != timeouts || len(f.Curves.TCP) > int(f.Received)+20 {
		t.Errorf("%d samples, %d of them at one segment, for %d packets and %d timeouts", len(f.Curves.TCP), len(atOne), f.Received, timeouts)
	}
	if before, after := f.Curves.TCP[len(f.Curves.TCP)-len(atOne)-1], atOne[0]; after.Seconds-before.Seconds > 1e-9 {
		t.Errorf("the window falls from %+v to %+v, which is no step", before, after)
	}
}

// Linux's Reno was measured with iperf3 over this path, made of tbf and netem: 13.1 Mb/s under fq, and 10.5 Mb/s under pfifo.
func TestPacingIsLinuxsWithAndWithoutFQ(t *testing.T) {
	goodput := func(keys string) float64 {
		s := overCable(t, "rate: 20Mbps, delay: 50ms, queue: 20", 12, "{type: tcp, size: 1448, delayed_ack: true, "+keys+"}")
		return float64(firstFlow(t, s).TCP.GoodputBps)
	}
	for keys, want := range map[string]float64{"stack: linux": 13.1e6, "pacing: true": 13.1e6, "pacing: false": 10.5e6} {
		wantNear(t, "the goodput with "+keys, goodput(keys), want, 0.05)
	}
	for _, keys := range []string{"algorithm: bbr", "algorithm: vegas", "stack: classic"} {
		wantNear(t, "the unpaced goodput with "+keys, goodput(keys+", pacing: false"), goodput(keys), 0)
	}
}

// 30 segments go as 10 and then 20. Pacing spreads the 20 over most of a round trip, which otherwise ends the third.
func TestUnpacedTransfersTakeWholeRoundTrips(t *testing.T) {
	for pacing, within := range map[string][2]float64{"false": {300, 300.1}, "true": {330, 400}} {
		s := overCable(t, "rate: 100Gbps, delay: 50ms", 5, "{type: transfers, per_second: 5, size: 1000, bytes: 30000, pacing: "+pacing+"}")
		if ms := float64(firstFlow(t, s).Transfers.Completion.Mean); !(ms >= within[0] && ms < within[1]) {
			t.Errorf("with pacing: %s a transfer takes %v ms, want %v", pacing, ms, within)
		}
	}
}

// Linux's fifth SYN goes at 4 s, and ns-2's fourth at 7 s. The handshake and the data then take a round trip each.
func TestEachStackRepeatsItsSYNByItsOwnTimes(t *testing.T) {
	for stack, want := range map[string]float64{"linux": 4.16, "classic": 7.16} {
		s := parseYAML(t, `
duration: 20s
terminals: [{name: a, ground: none}, {name: b, ground: none}]
links: {cables: [{between: [a, b], rate: 20Mbps, delay: 40ms}]}
outages: [{link: [a, b], stop: 3.6s}]
flows: [{from: a, to: b, source: {type: tcp, bytes: 1000, stack: `+stack+`}}]`)
		wantNear(t, "the completion on "+stack, firstFlow(t, s).TCP.CompletionS, want, 0.001)
	}
}
