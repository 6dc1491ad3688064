//go:build unix

package main

import "fmt"

// features times what each adds to the busy network.
func (b *bench) features() (rows []row) {
	cubic := func(seconds int, words ...string) []string {
		return b.run("kuiper-630", busySets(tcpSource("cubic"), append(words, fmt.Sprint("duration=", seconds))...)...)
	}
	everyLink := func(setting string) []string { return []string{"links.isl." + setting, "links.ground." + setting} }
	first := busyScenario(busySets(tcpSource("cubic"))).Flows[0]
	features := []struct {
		name        string
		words       []string
		atMost, aim float64
	}{
		{"with a cable", []string{fmt.Sprintf("links.cables=[{between: [%q, %q], rate: 10M, delay: 5ms}]", first.From, first.To)}, 1.3, 1.1},
		{"with a geostationary satellite", []string{"constellation.geostationary=[20]"}, 1.3, 1.1},
		{"with a loss of 1e-12", everyLink("loss=1e-12"), 1.3, 1.1},
		{"with queues in bytes", everyLink("queue=150kB"), 1.3, 1.1},
		{"under CoDel", everyLink("discipline=codel"), 2, 1.5},
		{"over 8 paths", []string{"routing.paths=8"}, 2, 1.5},
	}
	const seconds = 30
	commands := [][]string{cubic(seconds), cubic(seconds, "routing.metric=load")}
	for _, f := range features {
		commands = append(commands, cubic(seconds, f.words...))
	}
	c := b.race(5, commands...)
	without, byLoad := c[0], c[1]
	add := func(name string, ratio, atMost, aim float64, ours cost) {
		rows = append(rows, row{work: "100 CUBIC flows " + name, beside: "without", ratio: ratio, atMost: atMost, aim: aim, noisy: true, ours: ours})
	}
	for i, f := range features {
		add(f.name+": time", c[2+i].seconds/without.seconds, f.atMost, f.aim, c[2+i])
	}
	// Routing by load lets the flows send far more, over longer routes, so the time for a hop is given too.
	rows = append(rows,
		row{work: "100 CUBIC flows routed by load: time", beside: "without", ratio: byLoad.seconds / without.seconds, atMost: 2, aim: 1.5, noisy: true, ours: byLoad},
		row{work: "The same: time for a hop", beside: "without", ratio: byLoad.perHop() / without.perHop(), ours: byLoad})
	// Drawing the plots takes the same time after any run, so this row has the 200 s of Hypatia's experiments.
	c = b.race(3, cubic(200), cubic(200, "--out="+b.scratch+"/out"))
	add("with --out: time", c[1].seconds/c[0].seconds, 1.3, 1.1, c[1])
	return rows
}
