package analyze

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
	"github.com/skyhop/skyhop/trace"
)

func study(t testing.TB, sets ...string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Load("beijing-capetown-cbr", sets...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func simulate(t testing.TB, s *scenarios.Scenario, options ...sim.Option) *sim.Result {
	t.Helper()
	result, err := sim.Run(t.Context(), s, options...)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

type outcome struct {
	*sim.Result
	routes   []Route
	warnings string
}

func measure(t *testing.T, text string) (o outcome) {
	t.Helper()
	var err error
	o.Result, o.routes, err = read(t.Context(), strings.NewReader(text), "t", Settings{Plots: true, Warn: func(w string) { o.warnings += w + "\n" }})
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range o.Flows {
		if f.Sent != f.Received+f.Dropped.Total()+f.InFlight || f.InFlight < 0 {
			t.Errorf("the counts do not add up: %+v", f.Summary)
		}
	}
	return o
}

func runAndMeasure(t *testing.T, s *scenarios.Scenario, filter trace.Filter) (*sim.Result, outcome) {
	t.Helper()
	var text bytes.Buffer
	ran := simulate(t, s, sim.WithTrace(&text), sim.WithFilter(filter))
	return ran, measure(t, text.String())
}

func near[T ~float64 | ~int64 | ~int](t *testing.T, name string, got, want, tolerance T) {
	t.Helper()
	if !(math.Abs(float64(got-want)) <= float64(tolerance)) {
		t.Errorf("%s is %v, want %v ± %v", name, got, want, tolerance)
	}
}

func hasNote(t *testing.T, f sim.Flow, want string) {
	t.Helper()
	if !strings.Contains(strings.Join(f.Notes, " "), want) {
		t.Errorf("the notes are %q, want %q", f.Notes, want)
	}
}

// lossy has a full queue, random losses, a time without a route, and TCP against the other flows.
func lossy(t *testing.T) *scenarios.Scenario {
	return study(t, "duration=40s", "links.ground.rate=200kbps", "links.isl.loss=0.001",
		"outages=[{satellite: 45, start: 20s, stop: 22s}]",
		`flows=[{from: beijing, to: cape-town, start: 2s, source: {type: poisson, rate: 190kbps, size: 500}},
		{from: cape-town, to: beijing, source: {type: tcp, size: 1000, window: 8}},
		{from: beijing, to: cape-town, stop: 30s, source: {type: cbr, rate: 20kbps, size: 100}}]`)
}

func TestATraceAgreesWithItsRun(t *testing.T) {
	const roundingMs = 0.101 // of both ends, and of the percentiles
	for _, filter := range []trace.Filter{{}, {Ends: true}, {Events: []trace.Event("+rd")}} {
		ran, got := runAndMeasure(t, lossy(t), filter)
		if len(got.Flows) != len(ran.Flows) || got.warnings != "" {
			t.Fatalf("%d flows, and the warnings %q", len(got.Flows), got.warnings)
		}
		for i, want := range ran.Flows {
			f := got.Flows[i]
			near(t, "id", f.ID, i, 0)
			near(t, "sent", f.Sent, want.Sent, 0)
			near(t, "received", f.Received, want.Received, 0)
			near(t, "queue drops", f.Dropped.Queue, want.Dropped.Queue, 0)
			near(t, "in flight", f.InFlight, want.InFlight, 2) // a silent loss at the very end
			near(t, "mean delay", f.Delay.Mean, want.Delay.Mean, 0.01)
			near(t, "least delay", f.Delay.Min, want.Delay.Min, roundingMs)
			near(t, "greatest delay", f.Delay.Max, want.Delay.Max, roundingMs)
			near(t, "p95", f.Delay.P95, want.Delay.P95, roundingMs+want.Delay.P95/2000)
			near(t, "jitter", f.Jitter.MeanAbs, want.Jitter.MeanAbs, roundingMs/2)
			near(t, "throughput", f.ThroughputBps/want.ThroughputBps, 1, 0.04) // a trace does not show when a flow stops
			if filter.Ends == f.Hops.Mean.Exists() || !filter.Ends && f.Hops.Mean != want.Hops.Mean {
				t.Errorf("%+v: the hops are %v, and %v in the run", filter, f.Hops.Mean, want.Hops.Mean)
			}
			if f.Dropped.Handover.Exists() || f.Dropped.TTL.Exists() || (f.TCP == nil) != (want.TCP == nil) {
				t.Errorf("flow %d is %+v", i, f)
			}
		}
		near(t, "retransmissions", got.Flows[1].TCP.Retransmissions, ran.Flows[1].TCP.Retransmissions, 0)
		if d := got.Flows[0].Dropped; d.Queue == 0 || d.Unknown == 0 || ran.Flows[1].TCP.Retransmissions == 0 {
			t.Errorf("the scenario has too few losses to test them: %+v", d)
		}
	}
}

func TestNoCauseOfLossContradictsTheRun(t *testing.T) {
	const flow = "{from: London, to: Lagos, source: {type: poisson, rate: 100kbps, size: 125}}"
	for name, c := range map[string]struct {
		sets   []string
		filter trace.Filter
	}{
		"an outage": {sets: []string{"outages=[{satellite: 0, start: 1s, stop: 2s}]"}},
		"collisions whose lines are left out": {
			[]string{"links.ground.access={type: aloha, retries: 0}", "links.ground.rate=200kbps", "flows=[" + flow + ", {from: Lagos, to: London, source: {type: poisson, rate: 100kbps, size: 125}}]"},
			trace.Filter{Events: []trace.Event("+-rd")},
		},
		"packets that wait until the end": {sets: []string{"links.ground.queue=10000", "rate_changes=[{at: 1s, links: ground, rate: 100bps}]"}},
	} {
		s, err := scenarios.Load("geostationary", append([]string{"duration=8s", "terminals=[London, Lagos]", "flows=[" + flow + "]"}, c.sets...)...)
		if err != nil {
			t.Fatal(err)
		}
		ran, got := runAndMeasure(t, s, c.filter)
		want, d := ran.Flows[0].Dropped, got.Flows[0].Dropped
		const onTheLinks = 2 // a trace does not show how long a packet takes to send
		if d.Queue > want.Queue || d.NoRoute > want.NoRoute || d.Total() < want.Total() || d.Total() > want.Total()+onTheLinks || want.Total()+ran.Flows[0].InFlight < 30 {
			t.Errorf("%s: the trace has %+v, but the run %+v", name, d, want)
		}
	}
}

func TestASpanThatIsMostlyRoundingGivesNoThroughput(t *testing.T) {
	for _, text := range []string{line("+", 1, 0, 2, 0) + line("r", 1.000001, 0, 2, 0), line("r", 1, 0, 1, 0) + line("r", 1, 1, 2, 1) + line("r", 1.000001, 1, 2, 2)} {
		if got := measure(t, text); got.Flows[0].ThroughputBps.Exists() || got.Total.ThroughputBps.Exists() {
			t.Errorf("%q gives %v bit/s, and %v in total", text, got.Flows[0].ThroughputBps, got.Total.ThroughputBps)
		}
	}
}

func TestFilteredTracesGiveWhatTheyCan(t *testing.T) {
	s := study(t, "duration=5s", "flows.0.source.rate=96kbps") // 100 packets a second

	ran, got := runAndMeasure(t, s, trace.Filter{Events: []trace.Event("r")})
	f, want := got.Flows[0], ran.Flows[0]
	near(t, "received", f.Received, want.Received, 0)
	near(t, "throughput", f.ThroughputBps, 96e3, 300)
	if hasNote(t, f, "gives no delay"); f.Delay.Mean.Exists() || f.Loss.Mean.Exists() {
		t.Errorf("arrivals alone give %+v", f.Summary)
	}

	_, got = runAndMeasure(t, s, trace.Filter{Events: []trace.Event("-r")})
	near(t, "delay", got.Flows[0].Delay.Mean, want.Delay.Mean, 0.05)
	if !strings.Contains(got.warnings, "leaves out the wait in the source's queue") {
		t.Errorf("the warnings are %q", got.warnings)
	}

	_, got = runAndMeasure(t, s, trace.Filter{Events: []trace.Event("+")})
	near(t, "sent", got.Flows[0].Sent, want.Sent, 0)
	hasNote(t, got.Flows[0], "No packet is seen to arrive")

	_, got = runAndMeasure(t, s, trace.Filter{Start: 2.005, Stop: 4.005})
	near(t, "sent", got.Flows[0].Sent, 200, 0)
	near(t, "lost", got.Flows[0].Dropped.Total(), 0, 0)
	hasNote(t, got.Flows[0], "leave out 9 packets") // those of the 88 ms before the start
}

// line writes a wired line of the flow from node 0 to node 2.
func line(event string, time float64, from, to, id int) string {
	return fmt.Sprintf("%s %v %d %d cbr 100 ------- 0 0.0 2.0 %d %[5]d\n", event, time, from, to, id)
}

func TestEachFateIsCounted(t *testing.T) {
	f := measure(t, line("-", 0.5, 0, 1, 0)+ // queued before the trace starts
		line("+", 1, 0, 1, 1)+line("r", 1.01, 0, 1, 1)+line("+", 1.01, 1, 2, 1)+line("r", 1.03, 1, 2, 1)+
		line("+", 2, 0, 1, 2)+line("d", 2, 0, 1, 2)+
		line("d", 3, 0, -2, 3)+
		line("+", 4, 0, 1, 4)+line("r", 4.01, 0, 1, 4)+line("d", 4.01, 1, 1, 4)+
		line("+", 5, 0, -1, 5)+line("d", 5, 0, -1, 5)+
		line("+", 6, 0, 1, 6)+
		line("+", 9, 0, 1, 7)).Flows[0]
	want := analysis.Drops{Queue: 1, NoRoute: 2, Handover: -1, TTL: -1, Outage: -1, Link: -1, Collision: -1, Expired: -1, Storage: -1, Unknown: 2}
	if f.From != "0.0" || f.To != "2.0" || f.Sent != 7 || f.Received != 1 || f.InFlight != 1 || f.Dropped != want || f.Hops.Mean != 2 {
		t.Errorf("got %+v", f)
	}
	near(t, "delay", f.Delay.Mean, 30, 1e-9)
	near(t, "throughput", f.ThroughputBps, 800.0/8.5, 1e-9)
}

func TestOvertakenPacketsAreCounted(t *testing.T) {
	var text string
	for id := range 5 {
		text += line("+", 1, 0, 2, id)
	}
	for _, id := range []int{0, 3, 1, 2, 4} {
		text += line("r", 2, 0, 2, id)
	}
	if got := measure(t, text); got.Flows[0].Reordered != 2 || got.Total.Reordered != 2 {
		t.Errorf("got %d, and %d in total, want 2", got.Flows[0].Reordered, got.Total.Reordered)
	}
}

func TestFlowsAreToldApartAndPutInOrder(t *testing.T) {
	got := measure(t, `+ 1 0 1 cbr 100 ------- 7 0.0 1.0 0 0
+ 1 0 1 tcp 140 ------- 0 0.1 1.1 0 0
+ 1 1 0 ping 64 ------- 7 1.0 0.0 0 1
+ 1 0 1 cbr 100 ------- 0 0.2 -1.0 0 2
r 1.25 0 1 tcp 140 ------- 0 0.1 1.1 0 0
+ 1.25 1 0 ack 40 ------- 0 1.1 0.1 0 3
+ 1.25 5 6 ack 40 ------- 9 5.0 6.0 0 4
r 1.5 0 1 cbr 100 ------- 7 0.0 1.0 0 0
`)
	var flows []string
	for _, f := range got.Flows {
		flows = append(flows, fmt.Sprint(f.ID, " ", f.From, ">", f.To, " ", f.Delay.Mean))
	}
	if want := []string{"0 0.1>1.1 250", "7 0.0>1.0 500", "7 1.0>0.0 NaN", "9 5.0>6.0 NaN"}; !slices.Equal(flows, want) {
		t.Errorf("got %q, want %q", flows, want)
	}
	if !strings.Contains(got.warnings, "broadcast") {
		t.Errorf("the warnings are %q", got.warnings)
	}
}

func TestTCPPayloadCountsOnceAndInOrder(t *testing.T) {
	for _, step := range []int64{1, 100} { // segments, and FullTcp's bytes
		x := newTransfer()
		segment := func(n int64) *trace.Record { return &trace.Record{Seq: 1 + n*step, Size: 140} }
		x.send(&trace.Record{Size: 40})
		for _, n := range []int64{0, 1, 2, 3, 1, 3} {
			x.send(segment(n))
		}
		var delivered []int
		for _, n := range []int64{0, 2, 3, 1, 3} {
			delivered = append(delivered, x.receive(segment(n)))
		}
		x.send(&trace.Record{Size: 40}) // a new connection
		x.send(segment(0))
		if want := []int{100, 0, 0, 300, 0, 100}; !slices.Equal(append(delivered, x.receive(segment(0))), want) || x.retransmissions != 2 {
			t.Errorf("delivered %v with %d retransmissions", delivered, x.retransmissions)
		}
	}
}

func TestMulticastIsLeftOut(t *testing.T) {
	for _, group := range []string{"1073741824.0", "1073741825.3", "2147483648.0", "-2147483648.0", "-1.255"} {
		got := measure(t, "+ 1 0 1 cbr 100 ------- 0 0.1 "+group+" 0 9\n"+line("+", 5, 0, 2, 0)+line("r", 6, 0, 2, 0))
		if len(got.Flows) != 1 || !strings.Contains(got.warnings, "multicast") {
			t.Errorf("%s gives %d flows and the warnings %q", group, len(got.Flows), got.warnings)
		}
	}
}

func TestATraceOfOneLinkGivesItsFigures(t *testing.T) {
	for _, l := range [][2]int{{0, 1}, {3, 4}, {1, 2}} { // the first, a middle one and the last
		var text strings.Builder
		for id := range 4 {
			end, seconds := "r", 0.05
			if id == 2 {
				end, seconds = "d", 0
			}
			text.WriteString(line("+", float64(id), l[0], l[1], id) + line(end, float64(id)+seconds, l[0], l[1], id))
		}
		fmt.Fprintf(&text, "+ 4 %d %d ack 40 ------- 0 2.0 0.0 0 9\n", l[1], l[0])
		got := measure(t, strings.ReplaceAll(text.String(), "cbr", "tcp"))
		f := got.Flows[0]
		if len(got.Flows) != 1 || f.Sent != 4 || f.Received != 3 || f.Dropped.Queue != 1 || f.Loss.Mean != 0.25 || f.TCP != nil {
			t.Errorf("link %v: got %+v", l, got.Flows)
		}
		near(t, "delay", f.Delay.Mean, 50, 1e-9)
		near(t, "throughput", f.ThroughputBps, 2400/3.05, 1e-9)
		hasNote(t, f, fmt.Sprintf("from node %d to node %d alone", l[0], l[1]))
	}
}

func TestArrivalsAloneDoNotExceedTheLinksRate(t *testing.T) {
	const rate = 80e3 // 100 bytes in 10 ms
	text := line("d", 0.999, 1, 2, 99)
	for id := range 5 {
		text += line("r", 1+float64(id)/100, 1, 2, id)
		got := measure(t, line("r", 0, 0, 1, 98)+text).Flows[0].ThroughputBps
		if id == 0 && got.Exists() || id > 0 && !(0.999*rate < got && got <= rate) {
			t.Errorf("%d arrivals give %v bit/s", id+1, got)
		}
	}
}

func TestRoundingIsNotedByTheDigitsAtTheEnds(t *testing.T) {
	var text strings.Builder
	for id := range 10 { // the delay steps by 0.05 ms
		text.WriteString(line("+", float64(id), 0, 2, id) + line("r", float64(id)+0.1+float64(id%2)*5e-5, 0, 2, id))
	}
	if notes := measure(t, text.String()).Flows[0].Notes; len(notes) > 0 {
		t.Errorf("wired lines give %q", notes)
	}
	for decimals, want := range map[int]string{4: "times to 0.1 ms", 7: "times to 0.0001 ms", 10: ""} {
		text.Reset()
		for id := range 10 { // the delay steps by 0.00003 ms
			const rest = " 0 2 cbr 100 ------- 0 0.0 2.0 %d %[3]d 0.00 0.00 0.00 0.00\n"
			fmt.Fprintf(&text, "+ %.*f"+rest, decimals, float64(id), id)
			fmt.Fprintf(&text, "r %.*f"+rest, decimals, float64(id)+0.1234567891+float64(id%2)*3e-8, id)
		}
		if f := measure(t, text.String()).Flows[0]; want != "" {
			hasNote(t, f, want)
			hasNote(t, f, "--trace-digits")
		} else if near(t, "jitter", f.Jitter.MeanAbs, 3e-5, 1e-10); len(f.Notes) > 0 {
			t.Errorf("10 decimals give %q", f.Notes)
		}
	}
}

func TestAVeryLongLinkLosesNothing(t *testing.T) {
	var text strings.Builder
	for second := range 3000 {
		if text.WriteString(line("+", float64(second), 0, 2, second)); second >= 1200 {
			text.WriteString(line("r", float64(second), 0, 2, second-1200))
		}
	}
	if f := measure(t, text.String()).Flows[0]; f.Received != 1800 || f.InFlight != 1200 || f.Delay.Mean != 1200e3 {
		t.Errorf("got %+v", f.Summary)
	}
}

func TestPacketsLostInSilenceAreForgotten(t *testing.T) {
	for _, arriveEvery := range []int64{2, math.MaxInt64} {
		tr := newTracker(false)
		for id := range int64(4 * manyInFlight) {
			r := trace.Record{Event: trace.Enqueue, Time: float64(id) / 100, To: 1, Destination: trace.Address{Node: 1}, ID: id}
			_ = tr.see(&r, false)
			if r.Event = trace.Receive; id%arriveEvery == 1 {
				_ = tr.see(&r, false)
			}
		}
		if most := len(tr.inFlight.slots); most > 5*manyInFlight/2 || arriveEvery == 2 && most > 2*100*timeoutSeconds {
			t.Errorf("%d packets were held at once", most)
		}
	}
}

func TestRoutesAreThoseThatPacketsTook(t *testing.T) {
	s := study(t, "duration=600s", "flows.0.source.rate=2kbps")
	ways, changes := map[int64][]int{}, 0
	taken := map[string]bool{}
	var text bytes.Buffer
	simulate(t, s, sim.WithTrace(&text), sim.WithObserver(func(r trace.Record) {
		if r.Event == trace.Receive {
			if ways[r.ID] = append(ways[r.ID], r.From); r.To == 67 {
				taken[fmt.Sprint(append(ways[r.ID], 67))] = true
			}
		}
	}))
	got, sampled := measure(t, text.String()), map[string]bool{}
	for i, route := range got.routes {
		sampled[fmt.Sprint(route.Nodes)] = true
		if !taken[fmt.Sprint(route.Nodes)] || route.Places[0] != (trace.Place{Lat: 39, Lon: 116}) || len(route.Places) != len(route.Nodes) {
			t.Fatalf("no packet took %+v", route)
		}
		if i > 0 && !slices.Equal(route.Nodes, got.routes[i-1].Nodes) {
			changes++
		}
	}
	if len(sampled) != len(taken) || changes < 2 {
		t.Errorf("%d of %d routes were kept, with %d changes", len(sampled), len(taken), changes)
	}
	if busiest := got.Busiest[0]; len(got.Busiest) != 10 || busiest.Packets < got.Busiest[9].Packets || busiest.Utilisation.Exists() {
		t.Errorf("the busiest links are %+v", got.Busiest)
	}
}

func TestTheSampleOfRoutesIsBoundedAndSpansTheTrace(t *testing.T) {
	var s routeSampler
	f := &flow{}
	const seconds = 100_000
	for i := range 2 * seconds {
		s.offer(&packet{flow: f, seen: float64(i) / 2, way: []hop{{node: 0}, {node: i % 7}}})
	}
	if routes := s.of([]*flow{f}); len(routes) > maxRoutes || len(routes) < maxRoutes/4 || routes[0].Seconds != 0 || routes[len(routes)-1].Seconds < 0.99*seconds {
		t.Errorf("%d routes, until %v s", len(routes), routes[len(routes)-1].Seconds)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	var manyFlows, manyPackets strings.Builder
	for id := range maxInFlight + 1 {
		fmt.Fprintf(&manyPackets, "+ 1 0 1 cbr 1 - 0 0.0 1.0 0 %d\n", id)
	}
	for id := range maxFlows + 1 {
		fmt.Fprintf(&manyFlows, "+ 1 0 1 cbr 1 - %d 0.0 1.0 0 %[1]d\n", id)
	}
	for text, want := range map[string]string{
		line("+", 5, 0, 1, 0) + line("+", 1, 0, 1, 0): "t:2: time goes back from 5 s to 1 s",
		line("+", 5, 4, 5, 0) + line("+", 6, 5, 6, 0): "there is no flow to measure",
		manyFlows.String():                            "t:20001: the trace has more flows than the limit of 20000",
		manyPackets.String():                          "t:500001: more packets are in flight at once than the limit of 500000",
	} {
		if _, _, err := read(t.Context(), strings.NewReader(text), "t", Settings{}); !input.IsMistake(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestReadingStopsWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := read(ctx, strings.NewReader(line("+", 5, 0, 1, 0)), "t", Settings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzAnalyze(f *testing.F) {
	f.Add(line("+", 1, 0, 1, 1) + line("r", 1.01, 0, 1, 1) + line("r", 1.03, 1, 2, 1) + line("d", 99, 0, -2, 3))
	f.Add("+ 1.0000 0 1 tcp 140 - 0 0.1 1.1 0 0 1.00 2.00 3.00 4.00\nr 1e9 0 1 tcp 140 - 0 0.1 1.1 0 0 1.00 2.00 3.00 4.00\n")
	f.Fuzz(func(t *testing.T, text string) {
		if _, _, err := read(t.Context(), strings.NewReader(text), "t", Settings{}); err != nil {
			return
		}
		if _, err := json.Marshal(measure(t, text).Result); err != nil {
			t.Fatal(err)
		}
	})
}
