//go:build unix

// Bench prints how fast skyhop is beside its peers. Each figure is a ratio of two programs timed in the
// same run. docs/reference/performance.md gives the method. Run it from its own folder, as "make bench" does:
//
//	bench SKYHOP [PART...]
package main

import (
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
	"text/tabwriter"
)

// A row is one line of the table. Without a bound it only informs.
type row struct {
	work, beside         string
	ratio                float64
	atLeast, atMost, aim float64
	noisy                bool // its bound is so close that noise alone could cross it
	ours                 cost
}

// noiseAllowance is the factor by which a noisy row may miss its bound.
const noiseAllowance = 1.25

func (r row) verdict() (text string, passes bool) {
	var miss float64
	switch {
	case r.atLeast > 0:
		text, miss = fmt.Sprintf("at least %g×", r.atLeast), r.atLeast/r.ratio
	case r.atMost > 0:
		text, miss = fmt.Sprintf("at most %g×", r.atMost), r.ratio/r.atMost
	default:
		return "-", true
	}
	switch {
	case miss <= 1:
		return text, true
	case r.noisy && miss <= noiseAllowance:
		return text + " missed, within noise", true
	}
	return text + " MISSED", false
}

// A part makes some rows. It is skipped if what it needs is missing.
type part struct {
	name  string
	needs []string // programs, or files of reference data
	rows  func(*bench) []row
}

var parts = []part{
	{"ns2", []string{"ns"}, (*bench).studies},
	{"ns3", []string{"g++", citiesFile}, (*bench).busy},
	{"features", []string{citiesFile}, (*bench).features},
	{"gigabit", []string{"git", citiesFile}, (*bench).gigabit},
	{"pipe", nil, (*bench).longFatPipe},
	{"analyze", []string{"gawk"}, (*bench).analysis},
	{"paths", []string{citiesFile}, (*bench).allPairs},
	{"designs", nil, (*bench).designs},
	{"starlink", []string{citiesFile, starlinkFile}, (*bench).starlink},
	{"service", nil, (*bench).service},
	{"subscribers", nil, (*bench).subscribers},
	{"optimum", []string{citiesFile}, (*bench).optimum},
	{"passes", []string{starlinkFile}, (*bench).passes},
	{"stores", nil, (*bench).stores},
	{"protocol", []string{citiesFile}, (*bench).protocol},
	{"python", []string{python}, (*bench).environments},
	{"devs", []string{"python3"}, (*bench).devs},
	{"cores", nil, (*bench).cores},
	{"growth", nil, (*bench).growth},
	{"emulate", []string{"iperf3", "unshare"}, (*bench).emulation}, // unshare stands for Linux
}

func main() {
	log.SetFlags(0)
	switch {
	case len(os.Args) < 2:
		log.Fatal("usage: bench SKYHOP [PART...]")
	case os.Args[1] == "gonum-paths":
		fmt.Println(gonumPaths(os.Args[2:]))
	case os.Args[1] == "balance":
		fmt.Println(balance(os.Args[2], os.Args[3:]))
	case !printTable(os.Args[1], os.Args[2:]):
		os.Exit(1)
	}
}

// printTable reports whether every row is within its bound.
func printTable(skyhop string, only []string) (allMet bool) {
	scratch, err := os.MkdirTemp("", "skyhop-bench")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	b, table := &bench{skyhop, scratch}, tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "Work\tBeside\tRatio\tBound\tAim\tSeconds\tPeak MB")
	allMet = true
	for _, p := range parts {
		if len(only) > 0 && !slices.Contains(only, p.name) {
			continue
		}
		if i := slices.IndexFunc(p.needs, isMissing); i >= 0 {
			log.Printf("skipping %s: %s is missing", p.name, p.needs[i])
			continue
		}
		log.Printf("measuring %s", p.name)
		for _, r := range p.rows(b) {
			bound, met := r.verdict()
			allMet = allMet && met
			aim := "-"
			if r.aim > 0 {
				aim = fmt.Sprintf("%g×", r.aim)
			}
			ratio := strings.TrimSuffix(fmt.Sprintf("%#.3g", r.ratio), ".")
			if r.ratio >= 999.5 {
				ratio = fmt.Sprintf("%.0f", r.ratio)
			}
			measured := "-\t-"
			if r.ours.seconds > 0 {
				measured = fmt.Sprintf("%.2f\t%.0f", r.ours.seconds, r.ours.peakMB)
			}
			fmt.Fprintf(table, "%s\t%s\t%s×\t%s\t%s\t%s\n", r.work, r.beside, ratio, bound, aim, measured)
		}
	}
	return table.Flush() == nil && allMet
}
