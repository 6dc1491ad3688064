package sim_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
	"github.com/skyhop/skyhop/trace"
)

// cabled returns gateways n0, n1… under the protocol. A cable is its two ends and its delay in ms. n0 pings n1 once.
func cabled(t *testing.T, nodes int, cables [][3]int, sets ...string) *scenarios.Scenario {
	var terminals, list []string
	for i := range nodes {
		terminals = append(terminals, fmt.Sprintf("{name: n%d, gateway: true, ground: none}", i))
	}
	for _, c := range cables {
		list = append(list, fmt.Sprintf("{between: [n%d, n%d], delay: %dms, rate: 1Gbps}", c[0], c[1], c[2]))
	}
	return parseYAML(t, fmt.Sprintf("duration: 20s\nterminals: [%s]\nlinks: {cables: [%s]}\nrouting: {protocol: {type: link-state}}\n"+
		"flows: [{from: n0, to: n1, stop: 1s, source: {type: ping, interval: 1s}}]", strings.Join(terminals, ", "), strings.Join(list, ", ")), sets...)
}

func ringOf(nodes int) (cables [][3]int) {
	for i := range nodes {
		cables = append(cables, [3]int{i, (i + 1) % nodes, 10})
	}
	return cables
}

// The link is on a shortest path from all nodes but n4, which is opposite. n3 and n5 are the last to hear from its nearer end, over 2 links.
func TestConvergenceEndsWithTheLastTableThatChanges(t *testing.T) {
	r := mustRun(t, cabled(t, 7, ringOf(7), "routing.protocol={detect: signal, spf_delay: 200ms}", "outages=[{link: [n0, n1], start: 5s}]")).Routing
	if r.Converged != 1 || !within(r.ConvergenceMs.Max, 220, 0.01) || r.ConvergenceMs.Mean != r.ConvergenceMs.Max {
		t.Errorf("%+v", r)
	}
}

// A link that comes back needs a hello and an exchange of databases, which is 30 ms. Then both ends' advertisements must reach n3 and n5, which is 3 links.
func TestALinkThatComesBackIsAChangeOfItsOwn(t *testing.T) {
	r := mustRun(t, cabled(t, 7, ringOf(7), "routing.protocol={detect: signal, spf_delay: 200ms}", "outages=[{link: [n0, n1], start: 5s, stop: 9s}]")).Routing
	// The search that the nearer end's advertisement starts takes in the other end's too.
	if r.Converged != 2 || !within(r.ConvergenceMs.Max, 30+20+200, 0.02) || !within(r.ConvergenceMs.Mean, 235, 0.02) {
		t.Errorf("%+v", r)
	}
}

func TestChangesThatHaveNotConvergedAreCountedApart(t *testing.T) {
	r := mustRun(t, cabled(t, 7, ringOf(7), "warmup=2s",
		"outages=[{link: [n5, n6], start: 1s, stop: 1.5s}, {link: [n0, n1], start: 5s, stop: 6s}, {link: [n2, n3], start: 19s}]")).Routing
	if r.Converged != 0 || r.Overtaken != 1 || r.Spreading != 1 || r.ConvergenceMs.Mean.Exists() {
		t.Errorf("%+v", r)
	}
}

// The first of the two ends to give up has had its last hello a time before the failure whose mean is 2/3 of the interval.
func TestASilentFailureCostsTheDeadInterval(t *testing.T) {
	const runs = 100
	s := cabled(t, 5, ringOf(5), "duration=12s", "routing.protocol={hello: 1s, dead: 3s}", "outages=[{link: [n0, n1], start: 5s}]",
		"flows=[{from: n0, to: n1, source: {type: cbr, interval: 10ms, size: 100}}]")
	mean := 0.0
	for i := range runs {
		r := mustRun(t, s, sim.WithReplication(i))
		seconds := float64(r.Total.Dropped.Outage) / 100
		if mean += seconds / runs; seconds < 2.05 || seconds > 3.11 || r.Routing.DataLost < int64(r.Total.Dropped.Outage) {
			t.Fatalf("the outage lasted %g s: %+v", seconds, r.Routing)
		}
	}
	wantNear(t, "the mean outage", mean, 3-2.0/3+0.05+0.03, 0.03)
}

func TestAQuietNetworkHasOnlyHellos(t *testing.T) {
	r := mustRun(t, cabled(t, 5, ringOf(5), "warmup=10s", "routing.protocol.hello=250ms")).Routing
	if want := int64(2 * 5 * 40); r.ControlPackets != want || r.ControlBytes != 68*want || r.ControlLost != 0 {
		t.Errorf("%+v, want %d hellos", r, want)
	}
}

// Each node must get an advertisement once, and sends it on all its links but the one that brought it.
func TestAFloodIsWithinWhatItsGraphAllows(t *testing.T) {
	for _, side := range []int{3, 4, 7} {
		var cables [][3]int
		for i := range side * side {
			cables = append(cables, [3]int{i, i/side*side + (i+1)%side, 1 + i%7}, [3]int{i, (i + side) % (side * side), 1 + i%5})
		}
		updates := 0
		for _, line := range observed(t, cabled(t, side*side, cables, "outages=[{link: [n0, n1], start: 5s}]", "routing.protocol.detect=signal")) {
			if line.Type == "lsu" && line.Event == trace.Enqueue {
				updates++
			}
		}
		// Both ends advertise. Without loss the flood comes to the upper bound exactly.
		if nodes, links := side*side, len(cables)-1; updates != 2*(2*links-nodes+1) {
			t.Errorf("%d updates among %d nodes and %d links", updates, nodes, links)
		}
	}
}

// n1 learns first that its link to n2 has gone, and sends packets back to n0, whose table still leads to n1.
func TestStaleTablesMakeALoop(t *testing.T) {
	r := mustRun(t, cabled(t, 4, [][3]int{{0, 1, 20}, {1, 2, 1}, {0, 3, 30}, {3, 2, 30}}, "routing.ttl=2", "routing.protocol.detect=signal",
		"outages=[{link: [n1, n2], start: 5s}]", "flows=[{from: n0, to: n2, source: {type: cbr, interval: 1ms, size: 100}}]"))
	// The black hole lasts for n1's spf_delay. Then it returns what n0 sends until n0's table changes, 20 ms later, and what is then on the link.
	if d := r.Total.Dropped; math.Abs(float64(d.Outage)-50) > 1 || math.Abs(float64(d.TTL)-40) > 1 || r.Routing.DataLost != d.Total() {
		t.Errorf("%+v, %+v", d, r.Routing)
	}
}

func TestNodesThatKnowThePlanFloodOnlySurprises(t *testing.T) {
	sets := []string{"duration=400s", "flows[0].source.rate=9600", "routing.update=1s"}
	count := func(more ...string) (updates int, r *sim.Result) {
		r = mustRun(t, builtin(t, "beijing-capetown-cbr", slices.Concat(sets, more)...), sim.WithObserver(func(line trace.Record) {
			if line.Type == "lsu" || line.Type == "dbd" {
				updates++
			}
		}))
		return updates, r
	}
	_, plain := count()
	flooded, unplanned := count("routing.protocol=link-state")
	none, planned := count("routing.protocol={type: link-state, planned: true}")
	surprises, failed := count("routing.protocol={type: link-state, planned: true}", "outages=[{link: [0, 1], start: 100s}]")
	if flooded == 0 || none != 0 || surprises == 0 || surprises > flooded/4 || failed.Routing.Converged != 1 || planned.Routing.Converged+planned.Routing.Spreading != 0 {
		t.Errorf("%d, %d and %d lines of updates: %+v, %+v", flooded, none, surprises, planned.Routing, failed.Routing)
	}
	if planned.Total.Received != plain.Total.Received || unplanned.Total.Dropped.Handover < 30 {
		t.Errorf("%d packets arrived with a plan and %d without a protocol; without a plan %+v", planned.Total.Received, plain.Total.Received, unplanned.Total.Dropped)
	}
}

// randomProtocol returns the keys of a protocol that converges within two seconds.
func randomProtocol(pick func(...string) string) string {
	return fmt.Sprintf("{type: link-state, hello: 40ms, dead: 400ms, retransmit: 100ms, spf_delay: %s, detect: %s, planned: %s}",
		pick("0", "20ms"), pick("hello", "signal"), pick("true", "false", "false"))
}

// Links change every 6 s, and satellites so high move little. Late in each such time, every node sends a packet to every other.
func TestConvergedRoutesAreTheShortestPaths(t *testing.T) {
	for seed := range uint64(16) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 1))
			pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
			sets := []string{
				"duration=24s", fmt.Sprint("seed=", seed), "constellation.shells=[{planes: 4, per_plane: 6, altitude: 5000, inclination: 60, phasing: 1}]",
				"links={check_every: 6s, slots: {length: 6s}, cables: [{between: [Tokyo, Paris], delay: 30ms}, {between: [Paris, Rome]}, {between: [Rome, Lagos]}]}",
				"links.isl={rate: 100M, queue: 9999, loss: " + pick("0", "0.03") + ", pattern: " + pick("grid", "grid", "nearest") + "}",
				"links.ground={rate: 100M, queue: 9999, max_range: null, min_elevation: 10, loss: 0.02, handover: " + pick("any", "highest", "scheduled") + "}",
				"terminals=[Lima, Lagos, Rome, {city: Paris, gateway: true}, {city: Tokyo, gateway: true}, Sydney]",
				"routing={update: 1s, metric: " + pick("delay", "delay", "hops") + ", protocol: " + randomProtocol(pick) + "}",
				fmt.Sprintf("outages=[{share: %s, start: 6s, stop: 12.5s}, {satellite: %d, start: 0s, stop: 18s}, {link: [Tokyo, Paris], start: 12s}, {share: 0.1, start: 18s, stop: 18.2s}]",
					pick("0.1", "0.5"), random.IntN(24)),
			}
			t.Log(sets)
			s := builtin(t, "kuiper-630", append(sets, "flows=[{from: Lima, to: Rome, start: 5.5s, source: {type: cbr, interval: 6s, size: 40}}]")...)
			var names []string
			for i := range 24 {
				names = append(names, strconv.Itoa(i))
			}
			for _, terminal := range s.Terminals {
				names = append(names, terminal.Name)
			}
			probe := s.Flows[0]
			s.Flows = nil
			for _, probe.From = range names {
				for _, probe.To = range names {
					if probe.From != probe.To {
						s.Flows = append(s.Flows, probe)
					}
				}
			}
			wantShortestFirstHops(t, s)
		})
	}
}

func wantShortestFirstHops(t *testing.T, s *scenarios.Scenario) {
	net, checked := networkOf(t, s), 0
	var costs path.AllShortest
	hopCost, at := map[string]float64{"hops": 8}[s.Routing.Metric], -1.0
	relays := func(node int) bool {
		return node < net.Sky().Satellites() || s.Terminals[node-net.Sky().Satellites()].Gateway
	}
	// A terminal that does not relay is two nodes: one that only sends, and one that only receives.
	receiver := func(node int) int64 { return int64(map[bool]int{true: node, false: -1 - node}[relays(node)]) }
	for _, line := range observed(t, s) {
		if line.Flow < 0 || line.From != line.Source.Node || line.Event != trace.Enqueue && line.To != trace.NoNode {
			continue
		}
		if now := math.Floor(line.Time); now != at {
			at = now
			net.AdvanceTo(now)
			g := simple.NewWeightedDirectedGraph(0, math.Inf(1))
			for _, l := range net.Links() {
				a, b := l.Ends()
				g.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(a), T: simple.Node(receiver(b)), W: hopCost + net.Delay(a, b)})
				g.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(b), T: simple.Node(receiver(a)), W: hopCost + net.Delay(a, b)})
			}
			costs = path.DijkstraAllPaths(g)
		}
		got, want := math.Inf(1), costs.Weight(int64(line.From), receiver(line.Destination.Node))
		if line.To != trace.NoNode {
			got = hopCost + net.Delay(line.From, line.To) + costs.Weight(receiver(line.To), receiver(line.Destination.Node))
			if math.IsInf(got, 1) {
				t.Fatalf("at %g s node %d sends toward %d by %d, which leads nowhere", line.Time, line.From, line.Destination.Node, line.To)
			}
		}
		if checked++; got != want && !(math.Abs(got-want) < 1e-9) {
			t.Fatalf("at %g s node %d sends toward %d by %d, which costs %g s where the shortest path costs %g s", line.Time, line.From, line.Destination.Node, line.To, got, want)
		}
	}
	if checked != 4*len(s.Flows) {
		t.Errorf("%d next hops were checked, of %d", checked, 4*len(s.Flows))
	}
}

func TestShardsChangeNothingUnderTheProtocolAndProxies(t *testing.T) {
	for seed := range *busySeeds / 3 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 2))
			pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
			base, sets := randomBusyScenario(t, seed)
			sets = append(sets, "constellation.repeaters=false", "routing={lag: 0, paths: 1, metric: delay}",
				"flows.2={from: Lima, to: Beijing, source: {type: tcp, algorithm: cubic, proxies: [Paris, {at: Tokyo, algorithm: bbr, buffer: 20kB}]}}")
			if seed%5 != 4 {
				sets = append(sets, "routing.protocol="+randomProtocol(pick), "routing.protocol={hello: 100ms, dead: 250ms}")
			}
			t.Log(sets)
			s := builtin(t, "kuiper-630", sets...)
			s.Outages = base.Outages
			wantSameOnShards(t, s)
		})
	}
}

// The satellite itself is cut off, so nobody waits for its table.
func TestASatellitesFailureIsOneChange(t *testing.T) {
	r := mustRun(t, builtin(t, "iridium", "duration=9s", "terminals=[London, Lagos]", "routing.protocol={type: link-state, detect: signal}",
		"outages=[{satellite: 34, start: 2s}]", "flows=[{from: London, to: Lagos, source: {type: ping}}]")).Routing
	if r.Converged != 1 || r.Spreading != 0 || r.ConvergenceMs.Max > 250 {
		t.Errorf("%+v", r)
	}
}

// n3 loses its only link, so it never hears of the other.
func TestNobodyWaitsForANodeThatIsCutOff(t *testing.T) {
	r := mustRun(t, cabled(t, 4, append(ringOf(3), [3]int{0, 3, 10}), "outages=[{link: [n0, n1], start: 5s}, {link: [n0, n3], start: 5s}]")).Routing
	if r.Converged != 2 || r.Spreading != 0 {
		t.Errorf("%+v", r)
	}
}

// n2 is no gateway, and has cables to all the others. No cost changes in this network, so every route rests on news alone.
func TestATerminalAnnouncesItsLinksAndPassesNothingOn(t *testing.T) {
	s := cabled(t, 4, [][3]int{{0, 1, 1}, {1, 2, 1}, {0, 3, 5}, {3, 2, 5}, {0, 2, 50}}, "terminals.2.gateway=false", "routing={update: 100s, protocol: {detect: signal}}",
		"outages=[{link: [n1, n2], start: 5s}]", "flows=[{from: n0, to: n2, stop: 10s, source: {type: cbr, interval: 10ms, size: 100}}]")
	updates := 0
	f := firstFlow(t, s, sim.WithObserver(func(line trace.Record) {
		if line.Type == "lsu" && line.Event == trace.Enqueue && line.From == 2 {
			updates++
		}
	}))
	if updates != 2 || f.Dropped.Total() < 5 || f.Dropped.Total() > 6 {
		t.Errorf("the terminal sent %d updates; %+v", updates, f.Dropped)
	}
}

// The satellites move, and each change of route comes from that alone.
func TestConvergedTablesFollowTheOrbits(t *testing.T) {
	hops := func(sets ...string) (taken [][2]int) {
		s := builtin(t, "kuiper-630", append(sets, "duration=200s", "links={check_every: 200s, ground: {max_range: null, min_elevation: 5}}", "routing.update=5s", "terminals=[Lagos, Rome]",
			"constellation.shells=[{planes: 12, per_plane: 12, altitude: 1500, inclination: 53}]", "flows=[{from: Lagos, to: Rome, start: 1s, source: {type: ping, interval: 5s}}]")...)
		for _, line := range observed(t, s) {
			if line.Type == "ping" && line.Event == trace.Enqueue {
				taken = append(taken, [2]int{line.From, line.To})
			}
		}
		return taken
	}
	if got, want := hops("routing.protocol={type: link-state, hello: 10s}"), hops(); !slices.Equal(got, want) || len(want) < 100 {
		t.Errorf("got %v\nwant %v", got, want)
	}
}

// A flow overloads the link that the news must cross.
func TestControlPacketsQueueAndAreLost(t *testing.T) {
	sets := []string{"routing.protocol={detect: signal, dead: 100s}", "links.cables.1={rate: 1Mbps, queue: 50}", "outages=[{link: [n0, n1], start: 5s}]",
		"flows=[{from: n1, to: n2, class: 6, source: {type: poisson, rate: 2Mbps, size: 1000}}]"}
	var lost int64
	full := mustRun(t, cabled(t, 3, ringOf(3), sets...), sim.WithObserver(func(line trace.Record) {
		if line.Flow == trace.ControlFlow && line.Event == trace.Drop {
			lost++
		}
	})).Routing
	if full.ControlLost != lost || lost == 0 {
		t.Errorf("the trace has %d drops: %+v", lost, full)
	}
	for discipline, stuck := range map[string]bool{"drop-tail": true, "priority": false} {
		sentAt, slowest := map[int64]float64{}, 0.0
		for _, line := range observed(t, cabled(t, 3, ringOf(3), append(sets, "duration=6s", "links.cables.1={queue: 9999, discipline: "+discipline+"}")...)) {
			if line.Type == "lsu" && line.Event == trace.Enqueue {
				sentAt[line.ID] = line.Time
			} else if line.Type == "lsu" && line.Event == trace.Dequeue {
				slowest = max(slowest, 1000*(line.Time-sentAt[line.ID]))
				delete(sentAt, line.ID)
			}
		}
		if len(sentAt) > 0 != stuck || slowest > 9 { // a packet of the flow takes 8 ms to send
			t.Errorf("under %s an update waited %g ms, and %d still wait", discipline, slowest, len(sentAt))
		}
	}
}

// Each direction of the link loses its first 4 hellos after one that arrived with a chance of 0.5⁵, in each of 2000 s.
func TestNeighboursThatAreGivenUpWronglyAreCounted(t *testing.T) {
	r := mustRun(t, cabled(t, 2, ringOf(2)[:1], "duration=2000s", "routing.protocol.dead=4.5s", "links.cables.0.loss=0.5")).Routing
	if wantNear(t, "the false alarms", float64(r.FalseAlarms), 2*2000.0/32, 0.25); r.Converged != 0 {
		t.Errorf("%+v", r)
	}
}
