package netmap

import (
	"context"
	"math"
	"slices"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/internal/event"
	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

const (
	mostSamples = 2500 // about as many as a curve has bins
	// A cubic through frames this many seconds apart places the lowest satellite to within 0.05°.
	widestFrameStep = 300
	mostFrames      = 100 // unless the step would be too wide
	// Budget is how many numbers all the networks of a page may hold, with a quarter as many again for their load, and a third for the coarse flows.
	// Each takes about five bytes.
	Budget = 1_200_000
)

// Replay takes the network of a scenario's first replication through time, and records the routes of the given flows,
// which need only their names, indices and any routes taken. It stops early when the network holds about as many numbers as the budget allows.
func Replay(ctx context.Context, s *scenarios.Scenario, flows []Flow, load []sim.LoadPeriod, budget int) (*Network, error) {
	net, err := sim.NewNetwork(s)
	if err != nil {
		return nil, err
	}
	r := recorder{net: net, places: map[link.Link]int{}, shown: map[int]bool{}, budget: budget / 2, Network: Network{
		Name: s.Name, Epoch: net.Epoch().UTC(), Satellites: net.Sky().Satellites(), Flows: slices.Clone(flows), Names: map[int]string{},
	}}
	for _, terminal := range s.Terminals {
		r.Terminals = append(r.Terminals, terminal.Name)
	}
	for i, flow := range r.Flows {
		if flow.Between == nil {
			flow.Between = []string{s.Flows[flow.Index].From, s.Flows[flow.Index].To}
		}
		r.Flows[i].Ends = [2]int{net.Terminal(flow.Between[0]), net.Terminal(flow.Between[1])}
		if r.Flows[i].Chosen = len(flow.Taken) > 0; !flow.Coarse {
			r.shown[r.Flows[i].Ends[0]], r.shown[r.Flows[i].Ends[1]] = true, true
		}
	}
	r.recordLoad(load, budget/4)
	r.lastMs = make([]float64, len(flows))

	affordable := max(budget/2/(2*net.Sky().Nodes()), 3) // frames
	span := knownUntil(flows, min(float64(s.Duration), float64(affordable)*widestFrameStep))
	r.Step = figure.RoundStep(max(span/mostSamples, 1e-6))
	r.setStride(span, budget/3)
	for sample := 0; sample == 0 || event.Multiple(sample, r.Step) <= span && r.budget > 0; sample++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		r.Until = event.Multiple(sample, r.Step)
		net.AdvanceTo(r.Until)
		r.recordLinks(sample)
		r.recordRoutes(sample)
	}
	if r.budget > 0 {
		r.Until = span
	}
	r.recordFrames(max(min(mostFrames, affordable/8), int(math.Ceil(r.Until/widestFrameStep)), 3))
	return &r.Network, nil
}

// A recorder fills a network.
type recorder struct {
	Network
	net    *sim.Network
	budget int               // numbers left for links and routes
	shown  map[int]bool      // the terminals whose ground links are recorded
	up     []link.Link       // at the last sample
	places map[link.Link]int // in Links
	stride int               // the samples from one of the coarse flows' routes to the next
	lastMs []float64         // of each flow, at the last sample
}

// recordLinks records the links that have come or gone, by merging the sorted lists of then and now.
func (r *recorder) recordLinks(sample int) {
	was, now := r.up, r.net.Links()
	if slices.Equal(was, now) {
		return
	}
	r.up = slices.Clone(now)
	for len(was) > 0 || len(now) > 0 {
		switch {
		case len(now) == 0 || len(was) > 0 && was[0] < now[0]:
			r.toggle(was[0], sample)
			was = was[1:]
		case len(was) == 0 || now[0] < was[0]:
			r.toggle(now[0], sample)
			now = now[1:]
		default:
			was, now = was[1:], now[1:]
		}
	}
}

// toggle leaves out the ground links of terminals at which no recorded flow ends, unless their load is shown.
func (r *recorder) toggle(l link.Link, sample int) {
	low, high := l.Ends()
	if low < r.Satellites && high >= r.Satellites && !r.shown[high] {
		return
	}
	place, known := r.places[l]
	if !known {
		place, r.places[l] = len(r.Links), len(r.Links)
		r.Links = append(r.Links, Link{low, high})
		r.budget -= 2
	}
	r.Links[place] = append(r.Links[place], sample)
	r.budget--
}

// setStride samples the coarse flows as often as a budget of numbers allows, and as a second or two of searching for routes does.
func (r *recorder) setStride(span float64, budget int) {
	const numbersPerRoute, mostNodesSearched = 22, 10_000_000
	coarse, destinations := 0, map[int]bool{}
	for _, flow := range r.Flows {
		if flow.Coarse {
			coarse, destinations[flow.Ends[1]] = coarse+1, true
		}
	}
	samples := min(budget/max(numbersPerRoute*coarse, 1), mostNodesSearched/max(r.net.Sky().Nodes()*len(destinations), 1))
	r.stride = int(figure.RoundStep(max(1, span/r.Step/float64(max(samples, 1)))))
	for i, flow := range r.Flows {
		if flow.Coarse && r.stride > 1 {
			r.Flows[i].Step = event.Multiple(r.stride, r.Step)
		}
	}
}

func (r *recorder) recordRoutes(sample int) {
	for i := range r.Flows {
		flow := &r.Flows[i]
		if flow.Coarse && sample%r.stride != 0 {
			continue
		}
		route := Route{Seconds: r.Until, Nodes: r.routeOf(flow), BeforeMs: r.lastMs[i]}
		route.Ms = math.Round(1e6*r.net.Delay(route.Nodes...)) / 1000
		r.lastMs[i] = route.Ms
		if !flow.Coarse {
			r.recordRadios(route.Nodes, sample)
		}
		if last := len(flow.Routes) - 1; last < 0 || !slices.Equal(route.Nodes, flow.Routes[last].Nodes) {
			flow.Routes = append(flow.Routes, route)
			if !flow.Coarse { // those have a budget of their own
				r.budget -= len(route.Nodes) + 10
			}
			r.name(route.Nodes...)
		}
	}
}

// recordFrames divides the time shown into so many steps.
func (r *recorder) recordFrames(steps int) {
	sky := r.net.Sky()
	r.FrameStep = max(r.Until, r.Step) / float64(steps)
	for step := range steps + 1 {
		frame := make([]Place, sky.Nodes())
		for node := range frame {
			lat, lon, _ := sky.Earth.Under(sky.Body(node).At(float64(step) * r.FrameStep))
			frame[node] = placeOf(lat, lon)
		}
		for step > 0 && len(frame) > 0 && frame[len(frame)-1] == r.Frames[0][len(frame)-1] {
			frame = frame[:len(frame)-1]
		}
		r.Frames = append(r.Frames, frame)
	}
}
