//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

const cbr, pareto, linkChange = "beijing-capetown-cbr", "beijing-capetown-pareto", "routing.update=link-change"

func ns(arguments string) []string {
	return append([]string{"ns", "../testdata/polar.tcl", "source=cbr"}, strings.Fields(arguments)...)
}

func (b *bench) studies() []row {
	nsTraced := func(path string) []string { return ns("duration=61 per_packet_routes=false trace=" + path) }
	traced := func(path string) []string { return b.run(cbr, linkChange, "duration=300", "--trace="+path) }
	// The source starts at 1 s, so a run of 1 s is ns-2's start-up.
	c := b.race(5, ns("duration=1"),
		ns("duration=501 per_packet_routes=false"), b.run(cbr, linkChange), ns("duration=5"), b.run(cbr),
		nsTraced(os.DevNull), traced(os.DevNull), nsTraced(b.trace()), traced(b.trace()))
	speedUp := func(theirs int) float64 { return c[theirs].less(c[0]).over(c[theirs+1]) }
	return []row{
		{work: "CBR study, link-change routes", beside: "ns-2", ratio: speedUp(1) * 4999 / 500, atLeast: 55, aim: 80, noisy: true, ours: c[2]},
		{work: "CBR study, packet routes", beside: "ns-2", ratio: speedUp(3) * 4999 / 4, atLeast: 5000, aim: 8000, noisy: true, ours: c[4]},
		{work: "300 s of it with the trace discarded", beside: "ns-2", ratio: speedUp(5) * 299 / 60, atLeast: 30, noisy: true, ours: c[6]},
		// The time that a system takes to accept so large a file varies fivefold, so this row has no bound.
		{work: "The same, written to a file", beside: "ns-2", ratio: speedUp(7) * 299 / 60, ours: c[8]},
	}
}

func (b *bench) analysis() []row {
	short, long := filepath.Join(b.scratch, "short.tr"), filepath.Join(b.scratch, "long.tr")
	defer func() { _, _ = os.Remove(short), os.Remove(long) }()
	b.race(1, b.run(cbr, "duration=31", "--trace="+short), b.run(cbr, "duration=301", "--trace="+long))
	c := b.race(3, []string{"gawk", "-f", "../testdata/delay.awk", long}, []string{b.skyhop, "analyze", long}, []string{b.skyhop, "analyze", short})
	return []row{
		{work: "analyze, of that trace", beside: "gawk", ratio: c[0].over(c[1]), atLeast: 3, ours: c[1]},
		{work: "analyze, of a tenth of it: time", beside: "all of it", ratio: c[2].over(c[1]), ours: c[2]},
	}
}

func (b *bench) allPairs() []row {
	cities := "terminals={file: " + reference(citiesFile) + "}"
	c := b.race(3, []string{os.Args[0], "gonum-paths", "kuiper-630", cities, "duration=3"},
		[]string{b.skyhop, "paths", "kuiper-630", "--all-pairs", "--set", cities, "--set", "duration=200"})
	return []row{{work: "paths --all-pairs: kuiper-630, 100 cities", beside: "gonum's Dijkstra", ratio: c[0].over(c[1]) * 200 / 3, atLeast: 20, ours: c[1]}}
}

func (b *bench) designs() []row {
	const shell = "--vary=constellation.shells.0."
	c := b.race(1, []string{
		b.skyhop, "sweep", "designs.yaml", "--measure=paths", "--step=5min", "--out", filepath.Join(b.scratch, "designs"),
		shell + "inclination=35,40,45,50,55,60,65,70,80,90", shell + "altitude=400km,500km,600km,800km,1000km", shell + "planes=62,66,70,74",
	})
	return []row{{work: "sweep --measure paths: 200 designs, 100 cities, 20 moments", beside: "a minute", ratio: 60 / c[0].seconds, atLeast: 1, ours: c[0]}}
}

func (b *bench) starlink() []row {
	cities := "terminals={file: " + reference(citiesFile) + "}"
	c := b.race(3, b.run(cbr, linkChange), b.run("cities.yaml", cities))
	live := b.race(1,
		b.run("cities.yaml", cities, "links.check_every=100ms", "routing.update=100ms"),
		b.run("cities.yaml", cities, "links.check_every=100ms", "routing.update=100ms", "links.isl.rate=10M", "links.ground.rate=10M", "flows.0.source={type: tcp}"),
		b.run("real-starlink.yaml", "constellation.elements="+reference(starlinkFile)))
	return []row{
		{work: "A hop on starlink-550, 100 CBR flows: time", beside: "a hop of the CBR study", ratio: c[1].perHopOver(c[0]), atMost: 4, ours: c[1]},
		{work: "The same, renewed every 100 ms", beside: "real time", ratio: 100 / live[0].seconds, atLeast: 1, ours: live[0]},
		{work: "The same, 100 TCP flows on 10 Mb/s links", beside: "real time", ratio: 100 / live[1].seconds, atLeast: 1, ours: live[1]},
		{work: "10,395 real Starlink satellites, renewed every second", beside: "real time", ratio: 600 / live[2].seconds, atLeast: 10, ours: live[2]},
	}
}

func (b *bench) devs() []row {
	const devs, tcp, python = "flows.0.engine=devs", "flows.0.source={type: tcp, size: 120, window: 64}", "../../examples/python/cbr.yaml"
	c := b.race(7, b.run(pareto, linkChange), b.run(pareto, linkChange, devs), b.run(pareto, linkChange, tcp), b.run(pareto, linkChange, tcp, devs))
	p := b.race(1, b.run(cbr, linkChange), b.run(python, linkChange, "duration=101", "--allow-exec"))
	return []row{
		{work: "engine: devs, Pareto study: time", beside: "native", ratio: c[1].over(c[0]), atMost: 1.3, noisy: true, ours: c[1]},
		{work: "engine: devs, a TCP flow: time", beside: "native", ratio: c[3].over(c[2]), atMost: 1.3, noisy: true, ours: c[3]},
		{work: "A CBR sender in Python: time for a hop", beside: "native", ratio: p[1].perHopOver(p[0]), ours: p[1]},
	}
}

func onCores(cores int, command []string) []string {
	return append([]string{"env", fmt.Sprint("GOMAXPROCS=", cores)}, command...)
}

func (b *bench) cores() []row {
	replications := b.run(pareto, "--replications=8")
	c := b.race(10, onCores(1, replications), onCores(2, replications))
	return []row{{work: "8 replications on two cores", beside: "one core", ratio: c[0].over(c[1]), atLeast: 1.8, noisy: true, ours: c[1]}}
}

func (b *bench) growth() []row {
	run := func(s size) []string { return b.run("starlink-550", s.sets()...) }
	c := b.race(5, run(size{planes: 60, perPlane: 50, terminals: 100, flows: 100, seconds: 20}),
		run(size{60, 50, 100, 100, 200}), run(size{60, 50, 100, 1000, 20}), run(size{60, 50, 1000, 100, 20}), run(size{200, 150, 100, 100, 20}))
	rows := []row{{work: "3,000 satellites, 100 terminals and flows, 20 s", beside: "real time", ratio: 20 / c[0].seconds, ours: c[0]}}
	for i, grown := range []string{"duration", "flows", "terminals", "satellites"} {
		rows = append(rows, row{work: "10× the " + grown + ": time", beside: "3,000 satellites", ratio: c[i+1].over(c[0]), atMost: 10, noisy: true, ours: c[i+1]})
	}
	rows = append(rows, b.crowds()...)
	large := b.race(1, run(size{200, 150, 1000, 1000, 20}))[0]
	return append(rows,
		row{work: "30,000 satellites, 1,000 terminals and flows", beside: "real time", ratio: 20 / large.seconds, atLeast: 1.5, aim: 4, ours: large},
		row{work: "The same: memory", beside: "300 MB", ratio: large.peakMB / 300, atMost: 1, ours: large})
}

type size struct{ planes, perPlane, terminals, flows, seconds int }

// sets makes starlink-550 that size. Terminals are spread by the golden angle, so the first hundred stay put.
func (s size) sets() []string {
	var terminals, flows []string
	for i := range s.terminals {
		terminals = append(terminals, fmt.Sprintf("{name: t%d, lat: %d, lon: %.1f}", i, i*37%101-50, float64(i*1375%3600)/10-180))
	}
	for i := range s.flows {
		source := "*cbr"
		if i == 0 {
			source = "&cbr {type: cbr, rate: 1Mbps, size: 1500}"
		}
		from := i % s.terminals
		flows = append(flows, fmt.Sprintf("{from: t%d, to: t%d, start: %dus, source: %s}", from, from/100*100+(from+1+i/s.terminals)%100, 11*i, source))
	}
	return []string{
		fmt.Sprintf("constellation.shells=[{planes: %d, per_plane: %d, altitude: 550, inclination: 53, phasing: alternate}]", s.planes, s.perPlane),
		"terminals=[" + strings.Join(terminals, ",") + "]", "flows=[" + strings.Join(flows, ",") + "]", fmt.Sprint("duration=", s.seconds),
		"links.isl.rate=1G", "links.ground.rate=1G", "links.check_every=1s", "routing.update=1s",
	}
}
