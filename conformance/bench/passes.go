//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// passes gives skyfield every hundredth satellite, and does not narrow its times.
func (b *bench) passes() []row {
	const start, part, mask = "2026-05-20T00:00:00Z", 100, 25
	type site struct {
		Lat  float64 `json:"lat"`
		Lon  float64 `json:"lon"`
		Mask float64 `json:"mask"`
	}
	epoch, _ := time.Parse(time.RFC3339, start)
	job := struct {
		TLE     string `json:"tle"`
		Start   int64  `json:"start"`
		Seconds int    `json:"seconds"`
		Sites   []site `json:"sites"`
		Exact   bool   `json:"exact"`
	}{Start: epoch.Unix(), Seconds: 86_400}
	terminals := list("terminals", 10, func(i int) string {
		job.Sites = append(job.Sites, site{float64(i*37%101 - 50), float64(i*137%360 - 180), mask})
		return fmt.Sprintf("{name: t%d, lat: %g, lon: %g}", i, job.Sites[i].Lat, job.Sites[i].Lon)
	})
	sets, err := os.ReadFile(reference(starlinkFile))
	if err != nil {
		log.Fatal(err)
	}
	lines := strings.SplitAfter(string(sets), "\n")
	for first := 0; first+3 <= len(lines); first += 3 * part {
		job.TLE += strings.Join(lines[first:first+3], "")
	}
	text, _ := json.Marshal(job)
	jobPath, partPath := filepath.Join(b.scratch, "job.json"), filepath.Join(b.scratch, "part.tle")
	b.write(jobPath, text)
	b.write(partPath, []byte(job.TLE))
	ours := func(elements string) []string {
		return []string{
			b.skyhop, "passes", "geostationary", "--format=csv", "--set=constellation={geostationary: null, elements: " + elements + "}",
			"--set=epoch=" + start, "--set=duration=24h", fmt.Sprint("--set=links.ground.min_elevation=", mask), "--set=" + terminals,
		}
	}
	c := b.race(2, ours(reference(starlinkFile)), ours(partPath), []string{"/usr/bin/python3", "../testdata/passes.py", jobPath})
	return []row{
		{work: "passes: a day of the real Starlink over 10 stations", beside: "20 s", ratio: 20 / c[0].seconds, atLeast: 1, ours: c[0]},
		{work: "The same, of every hundredth satellite", beside: "skyfield", ratio: c[2].over(c[1]), atLeast: 50, ours: c[1]},
	}
}
