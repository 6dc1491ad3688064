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

// A cost is the best wall time of a few runs of a program, start-up included.
type cost struct {
	seconds, peakMB float64
	output          []byte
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
			costs[i] = cost{min(costs[i].seconds, seconds), max(costs[i].peakMB, peakMB(command.ProcessState)), output}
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

// perHop returns the seconds that a run spent on each link crossed by a packet that arrived.
func (c cost) perHop() float64 {
	hops := 0.0
	for _, f := range c.result().Flows {
		if f.Received > 0 {
			hops += float64(f.Received) * float64(f.Hops.Mean)
		}
	}
	return c.seconds / hops
}

func (c cost) result() (result sim.Result) {
	if err := json.Unmarshal(c.output, &result); err != nil {
		log.Fatal(err)
	}
	return result
}
