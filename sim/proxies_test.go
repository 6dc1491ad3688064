package sim_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
	"github.com/skyhop/skyhop/trace"
)

// proxied has a fast cable of 5 ms, a slow one of 100 ms between two proxies, and a fast one of 1 ms.
func proxied(t *testing.T, sets ...string) *scenarios.Scenario {
	return parseYAML(t, `
duration: 30s
terminals: [{name: server, ground: none}, {name: hub, ground: none, gateway: true}, {name: dish, ground: none, gateway: true}, {name: laptop, ground: none}]
links:
  cables:
    - {between: [server, hub], delay: 5ms, rate: 100Mbps}
    - {between: [hub, dish], delay: 100ms, rate: 10Mbps, queue: 200}
    - {between: [dish, laptop], delay: 1ms, rate: 100Mbps}
flows: [{from: server, to: laptop, source: {type: tcp, algorithm: cubic, size: 1448, proxies: [hub, dish]}}]
`, sets...)
}

func TestAProxyKeepsLossOffTheLongLeg(t *testing.T) {
	lossy := []string{"links.cables.0.loss=0.3%", "warmup=10s"}
	split, whole := firstFlow(t, proxied(t, lossy...)), firstFlow(t, proxied(t, append(lossy, "flows.0.source.proxies=null")...))
	wantNear(t, "the goodput", split.TCP.GoodputBps, 10e6*1448/1500, 0.01)
	wantNear(t, "the propagation delay", split.DelayParts.Propagation, 106, 1e-6)
	wantNear(t, "the sending delay", split.DelayParts.Sending, 1.2+2*0.12, 1e-6)
	// By Little's law, a full buffer holds each segment for this long, up to its acknowledgement. That takes 100 ms to come back.
	wantNear(t, "the delay", split.Delay.Mean, 1000*8*4e6/float64(split.TCP.GoodputBps)-100, 0.02)
	if whole.TCP.GoodputBps > split.TCP.GoodputBps/3 || split.Hops.Mean != 3 || split.Dropped.Link == 0 || split.InFlight != 0 {
		t.Errorf("without proxies %g bit/s; with them %+v", whole.TCP.GoodputBps, split.Summary)
	}
}

func TestAProxysBufferBoundsWhatItHolds(t *testing.T) {
	const segments = 40
	s := proxied(t, "warmup=5s", fmt.Sprintf("flows.0.source.proxies.0={at: hub, buffer: %d}", segments*1448))
	var acknowledged, most int64
	f := firstFlow(t, s, sim.WithObserver(func(line trace.Record) {
		if line.Event == trace.Receive && line.To == 1 && line.Type == "ack" {
			acknowledged = max(acknowledged, line.Seq)
		} else if line.Event == trace.Receive && line.To == 1 {
			most = max(most, line.Seq-acknowledged)
		}
	}))
	// A place in the buffer is used once in the round trips of both legs.
	wantNear(t, "the goodput", f.TCP.GoodputBps, segments*1448*8/(0.2012+0.0101), 0.03)
	if warned := slices.ContainsFunc(f.Notes, func(note string) bool { return strings.Contains(note, "The proxy at hub") }); most > segments || most < segments-3 || !warned {
		t.Errorf("the proxy held %d segments; %q", most, f.Notes)
	}
}

// Each leg's handshake starts when the first data reaches its proxy. The transfer takes two round trips, as it does without proxies.
func TestProxiesDoNotHastenAShortTransfer(t *testing.T) {
	f := firstFlow(t, proxied(t, "flows.0.source.bytes=100"))
	wantNear(t, "the completion", f.TCP.CompletionS, 4*0.106, 0.002)
	if f.PayloadBytes != 100 || f.Sent != 2 || f.Received != 2 {
		t.Errorf("%+v", f.Summary)
	}
}

// Windows close all the time, and the updates that open them are often lost.
func TestProxiedTransfersCompleteUnderHeavyLoss(t *testing.T) {
	for seed := range 24 {
		s := proxied(t, "duration=3000s", fmt.Sprint("seed=", seed), "flows.0.source.bytes=200001", fmt.Sprint("flows.0.source.delayed_ack=", seed%2 == 0),
			"links.cables.0.loss=0.15", "links.cables.1.loss=0.1", "links.cables.2.loss=0.15",
			fmt.Sprintf("flows.0.source.proxies=[{at: hub, buffer: %d, algorithm: bbr}, {at: dish, buffer: %d, algorithm: newreno}]", 1448*(1+seed%4), 1448*(1+seed%3*5)))
		var lost int64
		r := mustRun(t, s, sim.WithObserver(func(line trace.Record) {
			if line.Type == "tcp" {
				lost += map[trace.Event]int64{trace.Enqueue: 1, trace.Receive: -1}[line.Event]
			}
		}))
		const segmentsAndSYN = 200001/1448 + 2
		if f := r.Flows[0]; f.PayloadBytes != 200001 || !f.TCP.CompletionS.Exists() || f.Received != segmentsAndSYN || f.Dropped.Total() != lost || f.Sent != f.Received+lost {
			t.Fatalf("seed %d: the trace lost %d; %+v, %+v", seed, lost, f.Summary, f.TCP)
		}
	}
}

func TestEachLegHasItsOwnAlgorithm(t *testing.T) {
	sets := []string{"links.cables.1.loss=1%", "warmup=10s"}
	cubic, bbr := firstFlow(t, proxied(t, sets...)), firstFlow(t, proxied(t, append(sets, "flows.0.source.proxies.0={at: hub, algorithm: bbr}")...))
	if cubic.TCP.GoodputBps > 2e6 || bbr.TCP.GoodputBps < 8e6 || bbr.TCP.Retransmissions < int64(bbr.Dropped.Link)*9/10 {
		t.Errorf("CUBIC on the lossy leg has %+v, and BBR %+v", cubic.TCP, bbr.TCP)
	}
}

// The nodes are far apart, but all the flow's ends share what they know of its segments.
func TestAProxiedFlowKeepsToOneShard(t *testing.T) {
	wantSameOnShards(t, proxied(t, "duration=3s", "terminals.0={lat: 1, lon: -120}", "terminals.1={lat: 1, lon: -40}", "terminals.2={lat: 1, lon: 40}", "terminals.3={lat: 1, lon: 120}",
		"links.cables.1={delay: 5ms, rate: 100Mbps}", "links.cables.2.delay=5ms", "flows.0.source.algorithm=bbr",
		"flows.0.source.proxies=[hub, dish]", "flows.1={from: laptop, to: server, source: {type: tcp, algorithm: bbr, proxies: [dish, hub]}}"))
}

// The buffer is also the receive window of the leg that ends at the proxy.
func TestAProxysBufferLimitsTheLegBeforeIt(t *testing.T) {
	f := firstFlow(t, proxied(t, "warmup=5s", "flows.0.source.proxies.1={at: dish, buffer: 57920}"))
	wantNear(t, "the goodput", f.TCP.GoodputBps, 57920*8/0.2034, 0.03)
	if notes := strings.Join(f.Notes, " "); !strings.Contains(notes, "The proxy at dish") || strings.Contains(notes, "The proxy at hub") {
		t.Error(notes)
	}
}
