// Package netmap records what the page's map shows: where the nodes were, which links were up, and which routes were
// in use. Its JSON is what the page's script reads, and its size is bounded whatever the run.
package netmap

import (
	"math"
	"reflect"
	"slices"
	"time"

	"github.com/skyhop/skyhop/sim"
)

// A Network is the nodes, links and routes over time.
type Network struct {
	Name    string    `json:"name"`
	Results []int     `json:"results"`        // the places on the page of those that it stands for
	Epoch   time.Time `json:"epoch,omitzero"` // zero for a trace
	// Until is the last time shown, in seconds. It is before the end of a run that is too large to show whole.
	Until float64 `json:"until"`
	// Step is the seconds between samples at the links and routes. It is 0 for a trace.
	Step float64 `json:"step"`
	// Nodes are numbered with the satellites first, and then the terminals, which have names.
	Satellites int      `json:"satellites"`
	Terminals  []string `json:"terminals"`
	// Frames hold the place of each node every FrameStep seconds from 0, for the page to interpolate.
	// A frame leaves out the nodes after the last that has moved since the first frame.
	Frames    [][]Place `json:"frames"`
	FrameStep float64   `json:"frameStep"`
	Links     []Link    `json:"links"`
	Flows     []Flow    `json:"flows"`
	// Names are those that the catalogue gives the satellites on routes and busy links.
	Names map[int]string `json:"names,omitempty"`
	// Loads follow each other through the measured time. MoreLoad says that the less busy links are left out.
	Loads    []Load `json:"loads,omitempty"`
	MoreLoad bool   `json:"-"`
	// Others are the results that have the same network under another load.
	Others []Other `json:"others,omitempty"`
	// Radios are for the plots. MoreRadios says that some are left out.
	Radios     []Radio `json:"-"`
	MoreRadios bool    `json:"-"`
}

// SameAs reports whether two networks differ only in their names, colours, radios and loads.
func (w *Network) SameAs(other *Network) bool {
	plain := func(network Network) Network {
		network.Name, network.Flows, network.Radios, network.MoreRadios = "", slices.Clone(network.Flows), nil, false
		network.Names, network.Loads, network.MoreLoad, network.Others, network.Results = nil, nil, false, nil, nil
		for i := range network.Flows {
			network.Flows[i].Colour = ""
		}
		return network
	}
	return reflect.DeepEqual(plain(*w), plain(*other))
}

// A Place is a latitude and a longitude in hundredths of a degree.
type Place [2]int16

// nowhere is the place of a satellite that has decayed.
var nowhere = Place{math.MaxInt16, 0}

func placeOf(lat, lon float64) Place {
	if !(math.Abs(lat) <= 90 && math.Abs(lon) <= 360) {
		return nowhere
	}
	return Place{int16(math.Round(lat * 100)), int16(math.Round(math.Remainder(lon, 360) * 100))}
}

// A Link is two nodes, followed by the samples, counted from 0, at which it came up and went down in turn.
// Between two terminals it is a cable.
type Link []int

// A Flow is the routes of one flow.
type Flow struct {
	Name   string  `json:"name"`
	Index  int     `json:"index"`  // among the flows of its result
	Colour string  `json:"colour"` // as in the plots
	Ends   [2]int  `json:"ends"`   // nodes
	Routes []Route `json:"routes"`
	// A Coarse flow is one of many, whose routes may be sampled only every Step seconds.
	Coarse bool    `json:"-"`
	Step   float64 `json:"step,omitempty"`
	// Chosen says that the routes are not plain shortest paths, but those in Taken, which the run recorded.
	Chosen  bool             `json:"chosen,omitempty"`
	Taken   []sim.TakenRoute `json:"-"`
	Between []string         `json:"-"` // two terminals, in place of an Index
}

// A Route holds from its time until that of the next.
type Route struct {
	Seconds float64 `json:"t"`
	Nodes   []int   `json:"nodes"` // nil if there is no route
	// Ms is the delay of propagation at that time, and BeforeMs that of the route before, at the sample before.
	// They are 0 where there is no route, and for a trace.
	Ms       float64 `json:"ms,omitempty"`
	BeforeMs float64 `json:"beforeMs,omitempty"`
	Places   []Place `json:"places,omitempty"` // of the nodes, only from a trace
}

// Changes returns the times at which the route was seen to have changed.
func (f Flow) Changes() (seconds []float64) {
	for i := 1; i < len(f.Routes); i++ {
		if !slices.Equal(f.Routes[i].Nodes, f.Routes[i-1].Nodes) {
			seconds = append(seconds, f.Routes[i].Seconds)
		}
	}
	return seconds
}
