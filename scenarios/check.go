package scenarios

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Check returns the first mistake in the scenario's values, or nil. Load has already checked
// what it returns; Check is for a Scenario that was edited or built in Go, where no default
// is filled in. It leaves the contents of element, link and replay files to their readers.
func (s *Scenario) Check() error {
	c := &checker{s: s, files: map[string]bool{}}
	c.run()
	c.constellation()
	c.links()
	c.routing()
	c.terminals()
	c.flows()
	c.outages()
	c.rateChanges()
	return c.err
}

// A checker keeps the first mistake. Its conditions state what must hold, so NaN fails them.
type checker struct {
	s          *Scenario
	err        error
	satellites int             // in the shells
	terminal   map[string]int  // by name
	files      map[string]bool // those found to exist
}

func (c *checker) fail(key, format string, args ...any) {
	if c.err == nil {
		c.err = c.s.Errorf(key, format, args...)
	}
}

// clash is fail for a key that is wrong only given another, and names the --set that gave the other.
func (c *checker) clash(key, other, format string, args ...any) {
	n, _ := c.s.find(key)
	if o, _ := c.s.find(other); o.set > n.set {
		format, args = format+" (with %s)", append(args, o.file)
	}
	c.fail(key, format, args...)
}

// within checks that least ≤ value ≤ most.
func within[T ~int | ~int64 | ~float64](c *checker, key string, value, least, most T) {
	if least <= value && value <= most {
		return
	}
	c.fail(key, "is %s, but must be from %s to %s", show(value), show(least), show(most))
}

// positive checks that 0 < value ≤ most.
func positive[T ~float64](c *checker, key string, value, most T) {
	if 0 < value && value <= most {
		return
	}
	c.fail(key, "is %s, but must be above 0 and at most %s", show(value), show(most))
}

func (c *checker) time(key string, t Duration) { within(c, key, t, 0, maxTime) }
func (c *checker) rate(key string, r Rate)     { within(c, key, r, minRate, maxRate) }

// span checks a start and a stop, where a stop of 0 is none.
func (c *checker) span(key string, start, stop Duration) {
	c.time(key+".start", start)
	c.time(key+".stop", stop)
	if stop != 0 && stop <= start {
		c.clash(key+".stop", key+".start", "is %s, but must be after the start, %s", show(stop), show(start))
	}
}

func (c *checker) choice(key, value string, choices choice) {
	if !slices.Contains(choices, value) {
		c.fail(key, "%s", choices.refusal(value))
	}
}

// name checks text that is printed on one line of a table or a plot.
func (c *checker) name(key, name string) {
	switch {
	case strings.TrimSpace(name) == "":
		c.fail(key, "is empty")
	case !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl):
		c.fail(key, "is %.60q, but may not hold a line break, a tab or another control character", name)
	case utf8.RuneCountInString(name) > maxNameLength:
		c.fail(key, "is longer than the limit of %d characters", maxNameLength)
	}
}

func (c *checker) file(key, path string) {
	if c.files[path] || c.err != nil {
		return
	}
	c.files[path] = true
	if problem := fileProblem(path); problem != "" {
		c.fail(key, "%s", problem)
	}
}

// fileProblem says why a key cannot name this file, or returns "".
func fileProblem(path string) string {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Sprintf("names %q, but there is no such file; a path is relative to the file that holds it", path)
	case err != nil:
		return fmt.Sprintf("names %q, which cannot be read: %v", path, errors.Unwrap(err))
	case info.IsDir():
		return fmt.Sprintf("names %q, which is a folder, not a file", path)
	}
	return ""
}

// ns2SeedLimit is the smaller modulus of MRG32k3a. ns-2 sets all six words of its state to the seed.
const ns2SeedLimit = 4294944443

func (c *checker) run() {
	s := c.s
	if s.Version > 1 {
		c.fail("version", newerVersion, s.Version)
	} else if s.Version != 1 {
		c.fail("version", "is %d, but must be 1", s.Version)
	}
	c.name("name", s.Name)
	positive(c, "duration", s.Duration, maxTime)
	c.time("warmup", s.Warmup.Time)
	if s.Warmup.Time >= s.Duration {
		c.clash("warmup", "duration", "is %s, which leaves nothing of a duration of %s", show(s.Warmup.Time), show(s.Duration))
	}
	if s.Warmup.Auto && s.Warmup.Time != 0 {
		c.fail("warmup", "is both auto and a time")
	}
	c.choice("seeding", s.Seeding, seedings)
	if s.Seeding == "ns2" && (s.Seed == 0 || s.Seed >= ns2SeedLimit) {
		c.clash("seed", "seeding", "is %d, but under seeding: ns2 it must be from 1 to %d", s.Seed, ns2SeedLimit-1)
	}
	c.choice("earth", s.Earth, earths)
	if year := s.Epoch.UTC().Year(); !s.Epoch.IsZero() && (year < 1957 || year > 2200) {
		c.fail("epoch", "is in the year %d, but must be from 1957 to 2200", year)
	}
}
