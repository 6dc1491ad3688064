//go:build unix

package main

import (
	"fmt"
	"strings"
)

// crowds times the jobs in which many things meet in one place, where a search of them all would cost their square.
// The bound leaves room for the larger job to outgrow the cache.
func (b *bench) crowds() (rows []row) {
	for _, job := range []struct {
		grown string
		sets  func(scale int) []string
	}{{"transfers in a full FQ-CoDel", fullFQCoDel}, {"storms and duration", storms}, {"terminals under Aloha", alohaTerminals}} {
		c := b.race(3, b.run("geostationary", job.sets(1)...), b.run("geostationary", job.sets(10)...))
		rows = append(rows, row{work: "10× the " + job.grown + ": time", beside: "a tenth of it", ratio: c[1].over(c[0]), atMost: 15, noisy: true, ours: c[1]})
	}
	return rows
}

func fullFQCoDel(scale int) []string {
	return []string{
		"duration=3", "terminals=[{name: a, ground: none}, {name: b, ground: none}]",
		fmt.Sprintf("links.cables=[{between: [a, b], delay: 20ms, rate: %dMbps, queue: %d, discipline: fq-codel}]", 60*scale, 1000*scale),
		fmt.Sprintf("flows=[{from: a, to: b, source: {type: transfers, per_second: %d, bytes: 10kB, algorithm: cubic}}]", 1000*scale),
	}
}

func storms(scale int) []string {
	return []string{
		fmt.Sprint("duration=", 2000*scale), "terminals=[{name: a, lat: 0, lon: 0}]",
		"links.ground.radio={frequency: 20GHz, bandwidth: 36MHz, eirp_dbw: 52, gt_db: 14}", "flows=[{from: 0, to: a, source: {type: ping, interval: 100ms}}]",
		list("rain", 200*scale, func(i int) string {
			return fmt.Sprintf("{terminal: a, start: %d, stop: %d, mm_per_hour: 5}", 10*i, 10*i+5)
		}),
	}
}

func alohaTerminals(scale int) []string {
	n := 150 * scale
	return []string{
		"duration=100", "links.ground.access=aloha", fmt.Sprintf("links.ground.rate=%dkbps", 40*n),
		list("terminals", n, func(i int) string { return fmt.Sprintf("{name: t%d, lat: %d, lon: %d}", i, i%80-40, i/80) }),
		list("flows", n, func(i int) string {
			return fmt.Sprintf("{from: t%d, to: 0, source: {type: poisson, rate: 2kbps, size: 100}}", i)
		}),
	}
}

// list returns the word for --set that gives a key a list of n items.
func list(key string, n int, item func(int) string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = item(i)
	}
	return key + "=[" + strings.Join(items, ",") + "]"
}
