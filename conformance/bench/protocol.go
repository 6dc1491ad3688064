//go:build unix

package main

import (
	"fmt"
	"strings"
)

// protocol fails one of starlink-550's satellites every 10 s, under the link-state protocol with its default settings.
func (b *bench) protocol() []row {
	const seconds = 100
	var outages []string
	for at := 5; at < seconds; at += 10 {
		outages = append(outages, fmt.Sprintf("{satellite: %d, start: %ds}", 16*at, at))
	}
	run := []string{
		b.skyhop, "run", "starlink-550", "--brief", fmt.Sprint("--set=duration=", seconds), "--set=terminals.file=" + reference(citiesFile),
		"--set=flows=[{pairs: permutation, source: {type: cbr, rate: 1Mbps, size: 1500}}]", "--set=outages=[" + strings.Join(outages, ", ") + "]",
		"--set=routing.protocol=link-state",
	}
	c := b.race(3, run)[0]
	return []row{
		{work: "Link-state protocol: 1584 satellites, 100 terminals and flows, a failure every 10 s", beside: "real time", ratio: seconds / c.seconds, atLeast: 1, ours: c},
		{work: "The same: memory", beside: "1 GB", ratio: c.peakMB / 1000, atMost: 1, ours: c},
	}
}
