//go:build unix

package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

// busySets makes kuiper-630 Hypatia's workload: 100 cities in a permutation.
func busySets(source string, more ...string) []string {
	return append([]string{"terminals={file: " + reference(citiesFile) + "}", "flows=[{pairs: permutation, source: " + source + "}]"}, more...)
}

// tcpSource is set as the ns-3 driver is: a window of 512 kB, and an acknowledgement for every segment.
func tcpSource(algorithm string) string {
	return "{type: tcp, algorithm: " + algorithm + ", size: 1448, window: 353}"
}

func (b *bench) busy() (rows []row) {
	const ours, theirs = 50.0, 3.0 // simulated seconds
	driver := filepath.Join(b.scratch, "paths")
	compile := []string{"g++", "-O2", "-std=c++17", "../testdata/paths.cc", "-o", driver}
	for library := range strings.FieldsSeq("core network internet applications point-to-point traffic-control") {
		compile = append(compile, "-lns3-"+library)
	}
	b.race(1, compile)
	for _, w := range []struct {
		work, source, flow, discipline string
		atLeast, aim                   float64
	}{
		{"CBR", "{type: cbr, rate: 8Mbps, size: 1500}", "8000000", "drop-tail", 160, 300},
		{"CUBIC", tcpSource("cubic"), "cubic", "drop-tail", 160, 300},
		{"BBR", tcpSource("bbr"), "bbr", "drop-tail", 0, 0},
		{"CUBIC under FQ-CoDel", tcpSource("cubic"), "cubic", "fq-codel", 70, 150},
	} {
		sets := busySets(w.source, fmt.Sprint("duration=", ours), "links.isl.discipline="+w.discipline, "links.ground.discipline="+w.discipline)
		input := b.writeForNS3(sets, w.flow, w.discipline)
		ns3 := func(seconds float64) []string {
			return []string{"sh", "-c", `exec "$0" "$1" 512000 < "$2"`, driver, fmt.Sprint(seconds), input}
		}
		c := b.race(3, ns3(0.001), ns3(theirs), b.run("kuiper-630", sets...))
		rows = append(rows, row{work: "100 cities over Kuiper: " + w.work, beside: "ns-3", ratio: c[1].less(c[0]).over(c[2]) * ours / theirs, atLeast: w.atLeast, aim: w.aim, noisy: true, ours: c[2]})
	}
	transfers := b.race(1, b.run("kuiper-630", busySets("{type: transfers, per_second: 10, bytes: {type: pareto, mean: 50kB, shape: 1.2}, algorithm: cubic}", "duration=20")...))[0]
	cubic := b.run("kuiper-630", busySets(tcpSource("cubic"), "duration=20")...)
	cores := b.race(3, onCores(1, cubic), onCores(2, cubic))
	return append(rows,
		row{work: "The same: CUBIC on two cores", beside: "one core", ratio: cores[0].over(cores[1]), ours: cores[1]},
		row{work: "The same: short transfers", beside: "real time", ratio: 20 / transfers.seconds, ours: transfers})
}

func busyScenario(sets []string) *scenarios.Scenario {
	s, err := scenarios.Load("kuiper-630", sets...)
	if err != nil {
		log.Fatal(err)
	}
	return s
}

// writeForNS3 writes the driver's input for the routes of time 0, and returns its path.
func (b *bench) writeForNS3(sets []string, flow, discipline string) string {
	s := busyScenario(sets)
	net, err := sim.NewNetwork(s)
	if err != nil {
		log.Fatal(err)
	}
	var links, flows strings.Builder
	made := map[link.Link]bool{}
	for _, f := range s.Flows {
		route := net.Route(net.Terminal(f.From), net.Terminal(f.To))
		for hop := 1; hop < len(route); hop++ {
			if from, to := route[hop-1], route[hop]; !made[link.Between(from, to)] {
				made[link.Between(from, to)] = true
				fmt.Fprintf(&links, "link %d %d %.0f %.9f %d %s 0\n", from, to, s.Links.ISL.Rate, net.Delay(from, to), s.Links.ISL.Queue, discipline)
			}
		}
		if route != nil {
			fmt.Fprintln(&flows, "flow", flow, 0, strings.Trim(fmt.Sprint(route), "[]"))
		}
	}
	path := filepath.Join(b.scratch, "network.txt")
	if err := os.WriteFile(path, []byte(links.String()+flows.String()), 0o600); err != nil {
		log.Fatal(err)
	}
	return path
}

// longFatPipe holds the cost of a packet of one fast flow against that of a slow one.
func (b *bench) longFatPipe() []row {
	pipe := func(rate, duration string) []string {
		return b.run("geostationary", "duration="+duration, "links.ground={queue: 500ms, rate: "+rate+"}", "terminals=[Lagos, Rome]",
			"flows=[{from: Lagos, to: Rome, source: {type: tcp, algorithm: cubic, size: 1448}}]")
	}
	c := b.race(3, pipe("10M", "3000"), pipe("1G", "40"))
	return []row{{work: "A packet of CUBIC at 1 Gb/s over a geostationary link: time", beside: "at 10 Mb/s", ratio: c[1].perHopOver(c[0]), atMost: 2, ours: c[1]}}
}
