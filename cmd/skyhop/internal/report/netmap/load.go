package netmap

import (
	"cmp"
	"math"
	"reflect"
	"slices"

	"github.com/skyhop/skyhop/sim"
)

// A Load is how busy the links were from one time until another, in seconds.
type Load struct {
	Start float64 `json:"start"`
	Stop  float64 `json:"stop"`
	// Links has three numbers for each: from, to and the percentage of the time spent sending. The busiest is first.
	// From and to are the same for the transmitter that a node's ground links share. From is −1 for whichever satellite a terminal has.
	Links []int `json:"links"`
}

// An Other is what a result has of its own, where it shares a network.
type Other struct {
	Name    string         `json:"name"`
	Results []int          `json:"results"`
	Colours []string       `json:"colours"` // of the flows
	Names   map[int]string `json:"names,omitempty"`
	Loads   []Load         `json:"loads"`
}

// Share adds a network that is the SameAs this one, unless its load is the same too.
func (w *Network) Share(same *Network) {
	if reflect.DeepEqual(w.Loads, same.Loads) {
		w.Results = append(w.Results, same.Results...)
		return
	}
	other := Other{Name: same.Name, Results: same.Results, Names: same.Names, Loads: same.Loads}
	for _, flow := range same.Flows {
		other.Colours = append(other.Colours, flow.Colour)
	}
	w.Others = append(w.Others, other)
}

// recordLoad keeps at most so many numbers. Where that is too few, each period keeps its busiest links.
func (r *recorder) recordLoad(periods []sim.LoadPeriod, budget int) {
	all := 0
	for _, period := range periods {
		all += 3 * len(period.Busy)
	}
	kept := min(1, float64(budget)/float64(max(all, 1)))
	r.MoreLoad = kept < 1
	for _, period := range periods {
		load := Load{Start: period.StartS, Stop: period.StopS, Links: []int{}}
		busiest := slices.SortedStableFunc(slices.Values(period.Busy), func(a, b sim.BusyLink) int { return cmp.Compare(b.Seconds, a.Seconds) })
		for _, l := range busiest[:int(kept*float64(len(busiest)))] {
			load.Links = append(load.Links, l.From, l.To, int(math.Round(100*min(1, l.Seconds/(period.StopS-period.StartS)))))
			r.name(l.From, l.To)
			if terminal := max(l.From, l.To); l.From != l.To && terminal >= r.Satellites {
				r.shown[terminal] = true
			}
		}
		r.Loads = append(r.Loads, load)
	}
}

// name notes the catalogue names of some nodes that the page may speak of.
func (r *recorder) name(nodes ...int) {
	for _, node := range nodes {
		if name := r.net.CatalogueName(node); name != "" {
			r.Names[node] = name
		}
	}
}
