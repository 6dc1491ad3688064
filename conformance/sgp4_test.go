//go:build conformance

package conformance

import (
	"errors"
	"math"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/skyhop/skyhop/constellation/elements"
	"github.com/skyhop/skyhop/constellation/sgp4"
)

// pythonSGP4 runs a script under the interpreter that Debian's python3-sgp4 is installed for.
func pythonSGP4(t *testing.T, script string, args ...string) string {
	t.Helper()
	python := peer(t, "/usr/bin/python3")
	if exec.Command(python, "-c", "import sgp4").Run() != nil {
		missing(t, "python3-sgp4")
	}
	return strings.TrimSpace(printedBy(t, exec.Command(python, append([]string{"-c", script}, args...)...)))
}

// leadingFloats returns the first n columns of a line.
func leadingFloats(t *testing.T, line string, n int) []float64 {
	t.Helper()
	numbers := make([]float64, n)
	for i, word := range strings.Fields(line)[:n] {
		var err error
		if numbers[i], err = strconv.ParseFloat(word, 64); err != nil {
			t.Fatal(err)
		}
	}
	return numbers
}

func metresApart(p r3.Vec, km []float64) float64 {
	return 1000 * r3.Norm(r3.Sub(p, r3.Vec{X: km[0], Y: km[1], Z: km[2]}))
}

// A valladoCase is a set from SGP4-VER.TLE and its part of tcppver.out.
type valladoCase struct {
	elements.Set
	stop, step float64     // minutes
	states     [][]float64 // minutes, position, velocity
}

func valladoCases(t *testing.T) []valladoCase {
	folder := pythonSGP4(t, "import sgp4; print(sgp4.__path__[0])")
	read := func(name string) string {
		return string(readFile(t, filepath.Join(folder, name)))
	}
	var cases []valladoCase
	previous := ""
	for line := range strings.Lines(read("SGP4-VER.TLE")) {
		if line[0] == '2' {
			// Three sets have wrong checksums, so all are cut off.
			sets, _, err := elements.Parse([]byte(previous[:68]+"\n"+line[:68]), "SGP4-VER.TLE")
			if err != nil {
				t.Fatal(err)
			}
			span := leadingFloats(t, line[69:], 3)
			cases = append(cases, valladoCase{Set: sets[0], stop: span[1], step: span[2]})
		}
		previous = line
	}
	i := -1
	for line := range strings.Lines(read("tcppver.out")) {
		if strings.Contains(line, "xx") {
			i++
		} else {
			cases[i].states = append(cases[i].states, leadingFloats(t, line, 7))
		}
	}
	return cases
}

func TestSGP4AgainstVallado(t *testing.T) {
	// A listing stops short where the reference program met an error; python-sgp4 gives the codes.
	failures := map[int]error{
		22312: sgp4.ErrEccentricity, 28350: sgp4.ErrEccentricity, 33333: sgp4.ErrEccentricity, 33334: sgp4.ErrEccentricity,
		28872: sgp4.ErrDecayed, 29141: sgp4.ErrDecayed, 20413: sgp4.ErrDecayed,
	}
	var worstPosition, worstVelocity float64
	var states, failed int
	cases := valladoCases(t)
	for _, c := range cases {
		orbit, err := sgp4.New(c.Elements)
		if err != nil {
			t.Fatal(err)
		}
		next := c.states[len(c.states)-1][0] + c.step
		if c.Catalog == 33334 {
			// This one fails at its epoch, and its only row is left over from the set before.
			c.states, next = nil, 0
		}
		for _, want := range c.states {
			p, v, err := orbit.At(want[0])
			position, velocity := metresApart(p, want[1:]), metresApart(v, want[4:])
			if err != nil || !(position <= 1 && velocity <= 1e-3) {
				t.Errorf("%d at %g min: off by %g m and %g m/s, error %v", c.Catalog, want[0], position, velocity, err)
			}
			worstPosition, worstVelocity, states = max(worstPosition, position), max(worstVelocity, velocity), states+1
		}
		if next <= c.stop {
			failed++
			if _, _, err := orbit.At(next); err == nil || !errors.Is(err, failures[c.Catalog]) {
				t.Errorf("%d at %g min: got error %v, want %v", c.Catalog, next, err, failures[c.Catalog])
			}
		}
	}
	if failed != len(failures) {
		t.Errorf("%d listings stop short, want %d", failed, len(failures))
	}
	t.Logf("%d sets, %d states, %d errors; worst %.2g m and %.2g m/s", len(cases), states, failed, worstPosition, worstVelocity)
}

// pythonPositions prints "catalog x y z" for each satellite of a file that it can place at a Unix time.
const pythonPositions = `
import sys
from sgp4.api import Satrec
lines = [line for line in open(sys.argv[1]) if line[:2] in ("1 ", "2 ") and len(line) > 60]
days, seconds = divmod(int(sys.argv[2]), 86400)
for first, second in zip(lines[::2], lines[1::2]):
    error, position, _ = Satrec.twoline2rv(first, second).sgp4(2440587.5 + days, seconds / 86400)
    if not error:
        print(first[2:7], *position)
`

func TestPositionsAgainstPython(t *testing.T) {
	for _, name := range []string{"iridium-next.tle", "oneweb.tle", "starlink.tle", "geo.tle"} {
		path := reference(t, filepath.Join("elements", name))
		sets, _, err := elements.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, days := range []int{0, 7} {
			at := elements.Newest(sets).Truncate(time.Second).AddDate(0, 0, days)
			out := printed(t, "positions", path, "--at", at.Format(time.RFC3339))
			ours := strings.Split(strings.TrimSpace(out), "\n")[1:]
			theirs := strings.Split(pythonSGP4(t, pythonPositions, path, strconv.FormatInt(at.Unix(), 10)), "\n")
			if len(ours) != len(theirs) {
				t.Fatalf("%s at %v: %d satellites, want %d", name, at, len(ours), len(theirs))
			}
			worst := 0.0
			for i := range ours {
				got, want := leadingFloats(t, ours[i], 4), leadingFloats(t, theirs[i], 4)
				metres := metresApart(r3.Vec{X: got[1], Y: got[2], Z: got[3]}, want[1:])
				if got[0] != want[0] || math.IsNaN(metres) || metres > 10 {
					t.Errorf("%s at %v: got %s, want %s", name, at, ours[i], theirs[i])
				}
				worst = max(worst, metres)
			}
			t.Logf("%s, %d days after its newest epoch: %d of %d placed, worst %.2g m", name, days, len(ours), len(sets), worst)
		}
	}
}
