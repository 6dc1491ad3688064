package sim_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
	"github.com/skyhop/skyhop/trace"
)

// Packets run ahead only where they are many. An observed run takes each hop in its turn, so it is the plain twin.
func wantSameWhenObserved(t *testing.T, s *scenarios.Scenario) {
	t.Helper()
	got, want := asJSON(t, mustRun(t, s)), asJSON(t, mustRun(t, s, sim.WithObserver(func(trace.Record) {})))
	if !bytes.Equal(got, want) {
		t.Errorf("unobserved, the result is\n%s\nbut observed it is\n%s", got, want)
	}
}

// groundLayers returns whatever may give a ground link a radio, or a rate other than that of links.ground.
func groundLayers(s *scenarios.Scenario) []*scenarios.Direction {
	layers := []*scenarios.Direction{{Radio: s.Links.Ground.Radio}, s.Links.Ground.Up, s.Links.Ground.Down}
	for _, t := range append([]scenarios.Terminal{{Ground: s.Links.Gateway}}, s.Terminals...) {
		if a := t.Ground; a != nil {
			layers = append(layers, &a.Direction, a.Up, a.Down)
		}
	}
	return slices.DeleteFunc(layers, func(d *scenarios.Direction) bool { return d == nil })
}

func TestRunningAheadChangesNothing(t *testing.T) {
	withAndWithoutGround(t, 60, func(t *testing.T, s *scenarios.Scenario) {
		const faster = 100
		s.Links.ISL.Rate *= faster
		s.Links.Ground.Rate *= faster
		for _, layer := range groundLayers(s) {
			layer.Rate *= faster
			if layer.Radio != nil {
				layer.Radio.Bandwidth, layer.Radio.EIRPdBW = faster*layer.Radio.Bandwidth, layer.Radio.EIRPdBW+20
			}
		}
		if s.Links.Cables != nil {
			for i := range *s.Links.Cables {
				(*s.Links.Cables)[i].Rate *= faster
			}
		}
		for i := range s.RateChanges {
			s.RateChanges[i].Rate *= faster
		}
		for i := range s.Flows {
			s.Flows[i].Source.Rate, s.Flows[i].Regulator = faster*s.Flows[i].Source.Rate, nil
		}
		wantSameWhenObserved(t, s)
	})
}

func TestRunningAheadChangesNothingAmongManyFlows(t *testing.T) {
	for _, update := range []string{"packet", "link-change", "7s"} {
		s := builtin(t, "iridium", "duration=300", "routing.update="+update, "links.isl.rate=2M",
			"terminals=[Beijing, Shanghai, Lagos, Lima, Oslo, Perth]", "flows=[{pairs: permutation, source: {type: poisson, rate: 200k, size: 500}}]")
		s.Flows = append(s.Flows, builtin(t, "iridium", "terminals=[Lima, Oslo]", "flows=[{from: Lima, to: Oslo, source: {type: tcp, window: 4}}]").Flows...)
		t.Run(update, func(t *testing.T) {
			t.Parallel()
			wantSameWhenObserved(t, s)
		})
	}
}

// Over the ellipsoid packets run ahead between merges too, answered or not, and through queues.
func TestRunningAheadChangesNothingOnABusyNetwork(t *testing.T) {
	for seed := range 4 {
		s := builtin(t, "oneweb", "duration=3", "warmup=1s", "seed="+strconv.Itoa(seed), "links.isl={rate: 6M, queue: 40}", "links.ground.min_elevation=40",
			"links.check_every=100ms", "routing.update=100ms", "outages=[{satellite: 30, start: 1.55s}]", "rate_changes=[{at: 2.01s, links: isl, rate: 4M}]",
			"terminals=[Beijing, Shanghai, Tokyo, Seoul, Lagos, Lima, Oslo, Rome, Paris, London, Madrid, Chicago, Boston, Delhi]",
			"flows=[{pairs: permutation, source: {type: cbr, rate: 2M, size: 1500}}, {pairs: permutation, source: {type: tcp, algorithm: cubic}}, "+
				"{pairs: permutation, source: {type: poisson, rate: 1M, size: {type: ip-mix}}}]")
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			t.Parallel()
			wantSameWhenObserved(t, s)
		})
	}
}

// Frames and holds let many packets arrive at one instant, however fine the delays are.
func TestRunningAheadChangesNothingAfterFrames(t *testing.T) {
	for _, source := range []string{"{type: tcp, algorithm: bbr}", "{type: cbr, rate: 8M, size: 1500}"} {
		wantSameWhenObserved(t, builtin(t, "starlink-service", "duration=20", "terminals=[London, Paris, Rome, Madrid, Lagos, Cairo, Berlin, Nairobi]",
			"flows=[{pairs: permutation, source: "+source+"}]"))
	}
}

// Small queues that stay full over many updates, with whatever else may put packets out of order.
func TestRunningAheadChangesNothingOnRandomBusyNetworks(t *testing.T) {
	for seed := range uint64(24) {
		random := rand.New(rand.NewPCG(seed, 0))
		pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
		source := func() string {
			return pick("{type: cbr, rate: 3M, size: 1500}", "{type: poisson, rate: 3M, size: {type: ip-mix}}",
				"{type: tcp, algorithm: cubic}", "{type: tcp, algorithm: bbr}", "{type: tcp, window: 100}")
		}
		sets := []string{
			"duration=2.5", "warmup=0.5s", fmt.Sprint("seed=", seed), "links.check_every=50ms", "routing.update=" + pick("20ms", "100ms", "link-change"),
			"links.isl={rate: " + pick("2M", "5M", "10M") + ", queue: " + pick("2", "5", "30", "300") + "}",
			"terminals=[Beijing, Shanghai, Tokyo, Seoul, Lagos, Lima, Rome, Paris, Madrid, Chicago, Boston, Delhi]",
			"flows=[{pairs: permutation, source: " + source() + "}, {pairs: permutation, start: 0.3s, stop: 2s, source: " + source() + "}]",
			pick("links.ground.rate=4M", "links.ground.down={frames: {length: 2ms}}", "links.ground.up={frames: {length: 3ms, share: 0.5}}",
				"links.ground={handover: highest, hold: 20ms}", "links.ground.discipline=codel", "links.ground.loss=0.01", "routing.lag=150ms"),
		}
		s := builtin(t, "kuiper-630", sets...)
		s.Outages = outagesOnRoutes(t, s)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			if wantSameWhenObserved(t, s); t.Failed() {
				t.Log(sets)
			}
		})
	}
}

// outagesOnRoutes fails a satellite half-way along each of a few flows, so that packets on their way must turn.
func outagesOnRoutes(t *testing.T, s *scenarios.Scenario) []scenarios.Outage {
	t.Helper()
	net, err := sim.NewNetwork(s)
	if err != nil {
		t.Fatal(err)
	}
	var outages []string
	for i, f := range s.Flows[:4] {
		if route := net.Route(net.Terminal(f.From), net.Terminal(f.To)); route != nil && route[len(route)/2] < 1156 {
			outages = append(outages, fmt.Sprintf("{satellite: %d, start: %dms}", route[len(route)/2], 900+330*i))
		}
	}
	return builtin(t, "kuiper-630", "outages=["+strings.Join(outages, ", ")+"]").Outages
}

// So many packets split the engine in two. A gateway that sends too, and links that lose packets, put more ports at its edge.
func TestASplitChangesNothingOnRandomBusyNetworks(t *testing.T) {
	for seed, set := range []string{
		"routing.update=20ms", "routing.update=link-change", "routing.update=packet", "routing.lag=150ms", "routing.ttl=9",
		"links.ground.loss=0.01", "links.ground={handover: highest, interruption: 30ms}", "links.ground.shared=false",
		"rate_changes=[{at: 0.73s, links: isl, rate: 9M}]", "links={check_every: 10s, isl: {loss: 0.001}}",
	} {
		s := builtin(t, "kuiper-630", "duration=1.4", "warmup=0.45s", fmt.Sprint("seed=", seed), "links.ground.rate=60M",
			fmt.Sprintf("links.isl={rate: 15M, queue: %d}", []int{3, 30, 300}[seed%3]),
			"terminals=[Beijing, Shanghai, {city: Tokyo, gateway: true}, Seoul, Lagos, Lima, {city: Rome, gateway: true}, Paris, Madrid, Chicago, Boston, Delhi]",
			"flows=[{pairs: permutation, stop: 1.4s, source: {type: cbr, rate: 6M, size: 500}}, {pairs: permutation, stop: 1.4s, source: {type: tcp, algorithm: cubic}}, "+
				"{pairs: permutation, start: 0.3s, stop: 1s, source: {type: transfers, per_second: 30, bytes: 20kB, algorithm: bbr, delayed_ack: true}}]", set)
		s.Outages = outagesOnRoutes(t, s)
		t.Run(set, func(t *testing.T) {
			t.Parallel()
			wantSameWhenObserved(t, s)
		})
	}
}

// Mirrored routes meet in the same picosecond, before a queue that has room for only one of the two packets.
func TestRunningAheadChangesNothingOnMirroredRoutes(t *testing.T) {
	var ring []float64 // so many that the engine splits
	for lon := 7.5; lon < 180; lon += 15 {
		ring = append(ring, -lon, lon, -lon-7.5)
	}
	for inclination, longitudes := range map[string][]float64{"90": {-157.5, -135, 135}, "53": ring[:len(ring)-1]} {
		var terminals, flows string
		for i, lon := range longitudes {
			terminals += fmt.Sprintf(", {name: t%d, lat: 0, lon: %v}", i, lon)
			flows += fmt.Sprintf("{from: t%d, to: hub, source: {type: ping, interval: 1ms, size: 500}}, ", i)
		}
		s := builtin(t, "oneweb", "duration=1", "epoch=null", "constellation.shells=[{planes: 24, per_plane: 24, altitude: 2000, inclination: "+inclination+"}]",
			"links=null", "routing=null", "links.ground={handover: highest, queue: 3}", "links.isl.rate=100M", "terminals=[{name: hub, lat: 0, lon: 180}"+terminals+"]", "flows=["+flows+"]")
		t.Run(inclination, func(t *testing.T) { wantSameWhenObserved(t, s) })
	}
}
