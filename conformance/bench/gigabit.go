//go:build unix

package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/skyhop/skyhop/internal/parallel"
	"github.com/skyhop/skyhop/sim"
)

// gigabit times the busy network on links of 1 Gb/s, where the packets in flight outgrow every cache.
func (b *bench) gigabit() []row {
	const release, seconds = "96210ec", 5
	sets := busySets("{type: tcp, algorithm: cubic, size: 1448, delayed_ack: true}", fmt.Sprint("duration=", seconds),
		"links.isl={rate: 1G, queue: 1000}", "links.ground={rate: 1G, queue: 1000}")
	ours := b.run("kuiper-630", sets...)
	c := b.race(3, onCores(1, ours), onCores(2, ours), onCores(2, slices.Concat([]string{b.build(release)}, ours[1:])))
	gigabits := float64(c[1].result().Total.ThroughputBps) / 1e9 * seconds
	rows := []row{
		{work: "100 CUBIC flows on 1 Gb/s links", beside: "release " + release, ratio: c[2].over(c[1]), atLeast: 2, noisy: true, ours: c[1]},
		{work: "The same: goodput in real time", beside: "1 Gb/s", ratio: gigabits / c[1].seconds, aim: 20, ours: c[1]},
		{work: "The same, on two cores", beside: "one core", ratio: c[0].over(c[1]), atLeast: 1.6, aim: 1.9, noisy: true, ours: c[1]},
	}
	for _, cores := range []int{8, 32} {
		// A process of its own, since the memory that this one uses would count in the peak of every program that it starts later.
		var speedUp float64
		if _, err := fmt.Sscan(string(b.race(1, append([]string{os.Args[0], "balance", fmt.Sprint(cores)}, sets...))[0].output), &speedUp); err != nil {
			log.Fatal(err)
		}
		rows = append(rows, row{work: fmt.Sprintf("The same, on %d cores: an estimate", cores), beside: "one core", ratio: speedUp})
	}
	return rows
}

// build compiles a release from the repository's history, and returns the program's path.
func (b *bench) build(release string) string {
	source := filepath.Join(b.scratch, release)
	b.race(1, []string{"sh", "-c", `mkdir "$0" && git -C ../.. archive "$1" | tar -xC "$0" && go build -C "$0" -o skyhop ./cmd/skyhop`, source, release})
	return filepath.Join(source, "skyhop")
}

// balance returns the speed-up that so many shards would give if each window took as long as its busiest shard's events.
func balance(count string, sets []string) float64 {
	shards, err := strconv.Atoi(count)
	if err != nil {
		log.Fatal(err)
	}
	var usage parallel.Usage
	ctx := parallel.WithShards(context.Background(), parallel.Shards{Fixed: shards, Report: func(u parallel.Usage) { usage = u }})
	if _, err := sim.Run(ctx, busyScenario(sets)); err != nil {
		log.Fatal(err)
	}
	return float64(usage.Events) / float64(usage.CriticalEvents)
}
