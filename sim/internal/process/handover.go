package process

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Chooser stands in for a program that hands terminals over, by the line protocol of docs/guides/policies.md.
type Chooser struct{ Dialogue }

// A Terminal is one that holds one satellite at a time. A satellite's number is -1 where there is none.
type Terminal struct {
	Node, Held int
	Next       int // its own policy's choice, which the program may change
	InView     []Candidate
}

// A Candidate is a satellite in a terminal's view.
type Candidate struct {
	Satellite                        int
	ElevationDeg, RangeKm, TimeLeftS float64
	OtherTerminals                   int     // that hold it
	Load                             float64 // the share of the last step for which its busiest downlink was sending
}

// Start runs the program. It is killed if ctx ends, and the caller must call Close.
func (c *Chooser) Start(ctx context.Context, command Command) error {
	return c.start(ctx, command, "skyhop handover 1")
}

// Choose tells the program what the terminals see, and sets the Next of those that it names.
func (c *Chooser) Choose(now float64, terminals []Terminal) error {
	c.line("step", now)
	for _, t := range terminals {
		c.line("terminal", float64(t.Node), float64(t.Held), float64(t.Next))
		for _, s := range t.InView {
			c.line("candidate", float64(t.Node), float64(s.Satellite), short(s.ElevationDeg), short(s.RangeKm), short(s.TimeLeftS), float64(s.OtherTerminals), short(s.Load))
		}
	}
	return c.ask(func(words []string) error {
		if len(words) != 3 || words[0] != "choose" {
			return errors.New(`a line must be "choose TERMINAL SATELLITE" or "end"`)
		}
		numbers, err := wholeNumbers(words[1:])
		if err != nil {
			return err
		}
		i, found := slices.BinarySearchFunc(terminals, numbers[0], func(t Terminal, node int) int { return t.Node - node })
		switch {
		case !found:
			return fmt.Errorf("node %d is not among the terminals of this step", numbers[0])
		case !slices.ContainsFunc(terminals[i].InView, func(s Candidate) bool { return s.Satellite == numbers[1] }):
			return fmt.Errorf("satellite %d is not among that terminal's candidates", numbers[1])
		}
		terminals[i].Next = numbers[1]
		return nil
	})
}

// short rounds to four decimals, since Python takes several times as long to read all seventeen digits.
func short(x float64) float64 { return math.Round(x*1e4) / 1e4 }
