//go:build unix

package main

import (
	"cmp"
	"encoding/json"
	"log"
	"os"
	"path/filepath"
	"slices"

	"github.com/skyhop/skyhop/sim"
)

// emulation has Linux's CUBIC fill a path across Kuiper. The faster path only informs.
func (b *bench) emulation() []row {
	// A busy machine can only add to the lateness, so the run with the least counts.
	var runs [3][]row
	for i := range runs {
		runs[i] = b.iperf("200Mbps", 200e6, "1000")
	}
	rows := slices.MinFunc(runs[:], func(a, b []row) int { return cmp.Compare(a[1].ratio, b[1].ratio) })
	rows[0].atLeast, rows[1].atMost = 0.97, 1
	return append(rows, b.iperf("1Gbps", 1e9, "5000")...)
}

func (b *bench) iperf(rate string, bps float64, queue string) []row {
	const payloadShare, toleranceMs = 1448.0 / 1500, 2
	report := filepath.Join(b.scratch, "iperf.json")
	command := b.run("kuiper-630", "links.isl.rate="+rate, "links.ground.rate="+rate, "links.isl.queue="+queue, "links.ground.queue="+queue,
		"--run=London=iperf3 -s -1 > /dev/null", `--run=New York=sleep 0.5; iperf3 -c {London} -C cubic -O 3 -t 10 -J > "$REPORT"`)
	command[1] = "emulate"
	c := b.race(1, append([]string{"env", "REPORT=" + report}, command...))[0]

	var result sim.Result
	var iperf struct {
		End struct {
			Received struct {
				Bps float64 `json:"bits_per_second"`
			} `json:"sum_received"`
		}
	}
	text, err := os.ReadFile(report)
	if err != nil || json.Unmarshal(text, &iperf) != nil || json.Unmarshal(c.output, &result) != nil {
		log.Fatalf("cannot read the emulation's results: %v\n%s%s", err, text, c.output)
	}
	return []row{
		{work: "emulate: iperf3 over kuiper-630 at " + rate + ": goodput", beside: "the full path", ratio: iperf.End.Received.Bps / (bps * payloadShare), ours: c},
		{work: "The same: lateness at the 99th percentile", beside: "2 ms", ratio: float64(result.Emulation.Lateness.P99) / toleranceMs, ours: c},
	}
}
