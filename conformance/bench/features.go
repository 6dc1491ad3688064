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
	add := func(name string, ratio, atMost, aim float64, ours cost) {
		rows = append(rows, row{work: "100 CUBIC flows " + name, beside: "without", ratio: ratio, atMost: atMost, aim: aim, noisy: true, ours: ours})
	}
	for _, f := range features {
		c := b.race(5, cubic(seconds), cubic(seconds, f.words...))
		add(f.name+": time", c[1].over(c[0]), f.atMost, f.aim, c[1])
	}
	// Routing by load lets the flows send far more, over longer routes, so the time for a hop is given too.
	c := b.race(5, cubic(seconds), cubic(seconds, "routing.metric=load"))
	add("routed by load: time", c[1].over(c[0]), 2, 1.5, c[1])
	rows = append(rows, row{work: "The same: time for a hop", beside: "without", ratio: c[1].perHopOver(c[0]), ours: c[1]})
	// Drawing the plots takes the same time after any run, so this row has the 200 s of Hypatia's experiments.
	c = b.race(3, cubic(200), cubic(200, "--out="+b.scratch+"/out"))
	add("with --out: time", c[1].over(c[0]), 1.3, 1.1, c[1])
	return rows
}
