//go:build unix

package main

import (
	"cmp"
	"encoding/json"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/skyhop/skyhop/sim"
)

const citiesFile, starlinkFile = "hypatia/top_100_cities.txt", "elements/starlink.tle"

// reference returns the path of a file in the folder of reference data.
func reference(name string) string {
	path, _ := filepath.Abs(filepath.Join(cmp.Or(os.Getenv("SKYHOP_REFERENCE"), "../../../shared"), name))
	return path
}

func isMissing(need string) bool {
	if strings.Contains(need, "/") && need != python {
		need = reference(need)
		_, err := os.Stat(need)
		return err != nil
	}
	_, err := exec.LookPath(need)
	return err != nil
}

type bench struct{ skyhop, scratch string }

// A cost is the wall time of a few runs of a program, start-up included.
type cost struct {
	rounds          []float64 // seconds
	seconds, peakMB float64   // the least and the greatest of any round
	output          []byte
}

// over returns the median, over the rounds of a race, of one program's time divided by another's. Dividing their least
// times would not do, since a quiet spell that only one of them meets can be twice as fast as the rest.
func (c cost) over(other cost) float64 {
	ratios := floats.DivTo(make([]float64, len(c.rounds)), c.rounds, other.rounds)
	slices.Sort(ratios)
	return (ratios[(len(ratios)-1)/2] + ratios[len(ratios)/2]) / 2
}

// less takes a start-up out of each round.
func (c cost) less(startUp cost) cost {
	c.rounds = slices.Clone(c.rounds)
	floats.AddConst(-startUp.seconds, c.rounds)
	return c
}

// race runs the commands in turn, a few times round, so that a noisy spell slows them alike.
func (b *bench) race(rounds int, commands ...[]string) []cost {
	costs := slices.Repeat([]cost{{seconds: math.Inf(1)}}, len(commands))
	for range rounds {
		for i, words := range commands {
			_ = os.Remove(b.trace()) // or the run would pay for freeing the last one's
			var stderr strings.Builder
			command := exec.Command(words[0], words[1:]...)
			command.Stderr = &stderr
			forgetOwnPeak()
			start := time.Now()
			output, err := command.Output()
			seconds := time.Since(start).Seconds()
			if err != nil {
				_ = os.RemoveAll(b.scratch)
				log.Fatalf("%q: %v\n%s", words, err, &stderr)
			}
			costs[i] = cost{append(costs[i].rounds, seconds), min(costs[i].seconds, seconds), max(costs[i].peakMB, peakMB(command.ProcessState)), output}
		}
	}
	return costs
}

// forgetOwnPeak keeps this program's memory out of the next child's peak, which on Linux starts from its parent's.
func forgetOwnPeak() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // other systems have no such file
}

func peakMB(state *os.ProcessState) float64 {
	peak := float64(state.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS == "darwin" { // bytes; elsewhere KiB
		return peak / 1e6
	}
	return peak * 1024 / 1e6
}

func (b *bench) trace() string { return filepath.Join(b.scratch, "out.tr") }

// run returns the command that runs a scenario. A word that starts with "--" is a flag; any other is for --set.
func (b *bench) run(scenario string, words ...string) []string {
	command := []string{b.skyhop, "run", scenario, "--json"}
	for _, word := range words {
		if !strings.HasPrefix(word, "--") {
			word = "--set=" + word
		}
		command = append(command, word)
	}
	return command
}

// perHopOver is over for the time spent on each link crossed by a packet that arrived.
func (c cost) perHopOver(other cost) float64 { return c.over(other) * other.hops() / c.hops() }

func (c cost) hops() (hops float64) {
	for _, f := range c.result().Flows {
		if f.Received > 0 {
			hops += float64(f.Received) * float64(f.Hops.Mean)
		}
	}
	return hops
}

func (c cost) result() (result sim.Result) {
	if err := json.Unmarshal(c.output, &result); err != nil {
		log.Fatal(err)
	}
	return result
}
