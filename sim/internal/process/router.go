package process

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/skyhop/skyhop/routing"
)

// A Router is the routing.Policy that stands in for a program, which speaks the line protocol of docs/guides/routing.md.
type Router struct{ Dialogue }

// Start runs the program. It is killed if ctx ends, and the caller must call Close.
func (r *Router) Start(ctx context.Context, command Command) error {
	return r.start(ctx, command, "skyhop routing 1")
}

// Route tells the program of the network, and reads its answer.
func (r *Router) Route(v *routing.View) (routing.Routes, error) {
	r.line("update", v.Time, float64(v.Sky.Satellites()))
	for node, relays := range v.Relays {
		p := v.Sky.Position(node, v.Time)
		r.line("node", float64(node), p.X, p.Y, p.Z, flag(relays))
	}
	for _, e := range v.Links {
		r.line("link", float64(e.From), float64(e.To), e.Delay, e.RateBps, e.Load, float64(e.Queued), float64(e.Dropped))
	}
	for i, d := range v.Demands {
		r.line("demand", float64(i), float64(d.From), float64(d.To), d.Bps)
	}
	a := answer{view: v}
	if err := r.ask(a.take); err != nil {
		return routing.Routes{}, err
	}
	return a.Routes, nil
}

// An answer gathers the lines of one update.
type answer struct {
	routing.Routes
	view *routing.View
	hops map[[2]int]int
}

var errUnknownLine = errors.New(`a line must be "cost FROM TO COST", "next NODE DESTINATION HOP", "path DEMAND NODE NODE…" or "end"`)

func (a *answer) take(words []string) error {
	if len(words) < 4 || words[0] != "path" && len(words) != 4 {
		return errUnknownLine
	}
	if words[0] == "cost" {
		return a.takeCost(words[1:])
	}
	numbers, err := wholeNumbers(words[1:])
	switch {
	case words[0] != "next" && words[0] != "path":
		return errUnknownLine
	case err != nil:
		return err
	case words[0] == "next" && max(numbers[0], numbers[1]) >= len(a.view.Relays):
		return fmt.Errorf("the nodes are numbered from 0 to %d", len(a.view.Relays)-1)
	case words[0] == "next":
		a.takeHop(numbers[0], numbers[1], numbers[2])
	case numbers[0] >= len(a.view.Demands):
		return fmt.Errorf("there are %d demands, numbered from 0", len(a.view.Demands))
	default:
		if a.Paths == nil {
			a.Paths = make([][][]int, len(a.view.Demands))
		}
		a.Paths[numbers[0]] = append(a.Paths[numbers[0]], numbers[1:])
	}
	return nil
}

func (a *answer) takeHop(node, destination, next int) {
	if a.hops == nil {
		hops := map[[2]int]int{}
		a.hops, a.NextHop = hops, func(node, destination int) int {
			if next, given := hops[[2]int{node, destination}]; given {
				return next
			}
			return routing.None
		}
	}
	a.hops[[2]int{node, destination}] = next
}

// takeCost leaves the links that it is not told of at their delay.
func (a *answer) takeCost(words []string) error {
	ends, err := wholeNumbers(words[:2])
	if err != nil {
		return err
	}
	cost, err := strconv.ParseFloat(words[2], 64)
	link := a.view.Find(ends[0], ends[1])
	switch {
	case err != nil || math.IsNaN(cost):
		return fmt.Errorf("%.20q is not a number", words[2])
	case link < 0:
		return errors.New("there is no such link")
	}
	if a.Costs == nil {
		for _, e := range a.view.Links {
			a.Costs = append(a.Costs, max(e.Delay, 1e-9))
		}
	}
	a.Costs[link] = cost
	return nil
}
