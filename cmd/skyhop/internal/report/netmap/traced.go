package netmap

import (
	"slices"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/analyze"
	"github.com/skyhop/skyhop/trace"
)

// Traced returns the network that a trace shows: only the routes of the given flows, with the places of their nodes.
// It leaves out a flow whose lines have no places, as wired ones do not.
func Traced(name string, routes []analyze.Route, flows []Flow) *Network {
	network := &Network{Name: name}
	for _, flow := range flows {
		for _, seen := range routes {
			if seen.Flow != flow.Index || !slices.ContainsFunc(seen.Places, func(p trace.Place) bool { return p != trace.Place{} }) {
				continue
			}
			route := Route{Seconds: seen.Seconds, Nodes: seen.Nodes}
			for _, place := range seen.Places {
				route.Places = append(route.Places, placeOf(place.Lat, place.Lon))
			}
			flow.Routes = append(flow.Routes, route)
			flow.Ends = [2]int{seen.Nodes[0], seen.Nodes[len(seen.Nodes)-1]}
			network.Until = max(network.Until, seen.Seconds)
		}
		if len(flow.Routes) > 0 {
			network.Flows = append(network.Flows, flow)
		}
	}
	return network
}
