package page

import (
	"fmt"
	"slices"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/netmap"
	"github.com/skyhop/skyhop/internal/units"
	"github.com/skyhop/skyhop/scenarios"
)

// A Map is the moving map, beside any one of the page's plots over time. A page has one at most.
type Map struct {
	Networks []*netmap.Network `json:"networks"`
	Plot     string            `json:"plot"`     // the name of the figure that is beside it at first
	LostMost []int             `json:"lostMost"` // for each result, the flow that lost the largest share, or -1
}

// MapSection shows once a network that several scenarios share. It has no map if no flow has a route to show.
// The list has the scenario of each network, and is nil for a trace.
func MapSection(list []*scenarios.Scenario, networks []*netmap.Network, plot string) Section {
	section := Section{Title: "Map"}
	var shown []*netmap.Network
	for i, network := range networks {
		if network.Results = []int{i}; len(network.Flows) == 0 {
			continue
		}
		if network.MoreLoad {
			section.Notes = append(section.Notes, "To keep this page small, the map of "+network.Name+" has the load of only its busier links.")
		}
		if same := slices.IndexFunc(shown, network.SameAs); same >= 0 {
			shown[same].Share(network)
			continue
		}
		shown = append(shown, network)
		if list != nil && network.Until < float64(list[i].Duration) {
			section.Notes = append(section.Notes, fmt.Sprintf("To keep this page small, the map of %s and its changes of route end at %s.",
				network.Name, units.FormatDuration(network.Until)))
		}
	}
	if len(shown) == 0 {
		return section
	}
	about := "A trace shows only the nodes that packets passed, and the map has a sample of their routes."
	if list != nil {
		about = "Routes are sampled every " + units.FormatDuration(shown[0].Step) + "."
	}
	if i := slices.IndexFunc(shown[0].Flows, func(f netmap.Flow) bool { return f.Step > 0 }); i >= 0 {
		about += " For a flow that has no curve in the plots, it is every " + units.FormatDuration(shown[0].Flows[i].Step) + "."
	}
	if slices.ContainsFunc(shown, func(n *netmap.Network) bool { return len(n.Loads) > 0 }) {
		about += " A link's colour shows the utilisation of its busier direction. A dot shows that of a node's shared uplink or downlink."
	}
	section.Notes, section.Map = slices.Insert(section.Notes, 0, about), &Map{Networks: shown, Plot: plot}
	return section
}
