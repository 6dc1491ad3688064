package export

import (
	"context"
	"fmt"
	"slices"

	"github.com/skyhop/skyhop/internal/event"
	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/internal/units"
	"github.com/skyhop/skyhop/sim"
)

// A route is the way between two nodes over time.
type route struct {
	name     string
	from, to int
	spells   []spell // in order; the times without a route are left out
}

// A spell is a time for which a route passes the same nodes.
type spell struct {
	start, stop float64
	nodes       []int // those that have a place, and so can be drawn
}

// followRoutes looks at the routes at every step, and takes each to hold until the next step.
func (sc *scene) followRoutes(ctx context.Context, net *sim.Network, step float64, g Globe, warn func(string)) error {
	routeNodes, found := 0, make([]bool, len(sc.routes))
	for i := 0; len(sc.routes) > 0 && event.Multiple(i, step) < sc.duration; i++ {
		start, stop := event.Multiple(i, step), min(event.Multiple(i+1, step), sc.duration)
		net.AdvanceTo(start)
		for k := range sc.routes {
			r := &sc.routes[k]
			nodes := net.Route(r.from, r.to)
			found[k] = found[k] || nodes != nil
			nodes = slices.DeleteFunc(slices.Clone(nodes), func(node int) bool { return sc.nodes[node].track == nil })
			switch last := len(r.spells) - 1; {
			case len(nodes) < 2 || slices.ContainsFunc(nodes, func(node int) bool { return sc.nodes[node].goneAt(start) }):
			case g.linesMove && last >= 0 && r.spells[last].stop == start && slices.Equal(r.spells[last].nodes, nodes):
				r.spells[last].stop = stop
			default:
				r.spells, routeNodes = append(r.spells, spell{start, stop, nodes}), routeNodes+len(nodes)
			}
		}
		if routeNodes > g.mostRouteNodes {
			return input.Errorf("", 0, "with a step of %s, the routes need more than the %d points that a %s file may hold; give a longer --step, or shorten the time with --set duration=TIME",
				units.FormatDuration(step), g.mostRouteNodes, g.name)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	for k, r := range sc.routes {
		if !found[k] {
			warn(fmt.Sprintf("there is never a route from %s; run skyhop paths with these ends to see why", r.name))
		}
	}
	return nil
}

// goneAt reports whether a satellite has decayed by time t. Its links last until they are next checked.
func (n *node) goneAt(t float64) bool { return len(n.track) > 1 && n.track[len(n.track)-1].t < t }

// isCable reports whether a hop runs along the ground. A straight line would take it through the Earth.
func (sc *scene) isCable(from, to int) bool { return !sc.isSatellite(from) && !sc.isSatellite(to) }

// colourOf returns the red, green and blue of the route with a number.
func colourOf(route int) [3]int {
	colours := [...][3]int{{255, 170, 0}, {0, 220, 255}, {255, 90, 200}, {120, 255, 120}, {255, 90, 70}}
	return colours[route%len(colours)]
}
