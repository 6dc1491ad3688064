package export

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

// Ends are those of a route. Each is a terminal's name or a satellite's number.
type Ends struct{ From, To string }

// EndsOfFlows returns each pair of ends once, whichever way its flows go. It warns if it leaves some out.
func EndsOfFlows(flows []scenarios.Flow, warn func(string)) (pairs []Ends) {
	const mostRoutes = 20
	seen := map[Ends]bool{}
	for _, flow := range flows {
		for _, to := range flow.Destinations() {
			if !seen[Ends{flow.From, to}] && !seen[Ends{to, flow.From}] && to != flow.From {
				seen[Ends{flow.From, to}] = true
				pairs = append(pairs, Ends{flow.From, to})
			}
		}
	}
	if len(pairs) > mostRoutes {
		warn(fmt.Sprintf("the flows join %d pairs of ends, but the export has the routes of only the first %d; give --from and --to for any other route", len(pairs), mostRoutes))
	}
	return pairs[:min(len(pairs), mostRoutes)]
}

func (e Ends) nodes(s *scenarios.Scenario, net *sim.Network) (from, to int, err error) {
	if e.From == e.To {
		return 0, 0, input.Errorf("", 0, "both ends of the path are %q", e.From)
	}
	for _, name := range []string{e.From, e.To} {
		node, satellites := net.Terminal(name), net.Sky().Satellites()
		isSatellite := node >= 0 && node < satellites && strconv.Itoa(node) == name
		if !isSatellite && !slices.ContainsFunc(s.Terminals, func(t scenarios.Terminal) bool { return t.Name == name }) {
			return 0, 0, input.Errorf("", 0, "there is no terminal %s, and the satellites are numbered from 0 to %d", name, satellites-1)
		}
	}
	return net.Terminal(e.From), net.Terminal(e.To), nil
}
