package network

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/skyhop/skyhop/constellation"
	"github.com/skyhop/skyhop/constellation/elements"
	"github.com/skyhop/skyhop/constellation/sgp4"
	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/random"
	"github.com/skyhop/skyhop/routing"
	"github.com/skyhop/skyhop/scenarios"
)

var (
	patterns  = map[string]link.Pattern{"grid": link.Grid, "nearest": link.Nearest, "none": link.Listed, "file": link.Listed}
	handovers = map[string]link.Handover{"any": link.Any, "highest": link.Highest, "longest": link.Longest, "follow-plane": link.FollowPlane, "scheduled": link.Scheduled}
	metrics   = map[string]routing.Metric{"delay": routing.Delay, "hops": routing.Hops}
)

// Build returns the network of a checked scenario, at time 0.
func Build(s *scenarios.Scenario, options Options) (*Network, error) {
	n := &Network{
		scenario: s, options: options, terminals: map[string]int{},
		chance:  chance{seed: s.Seed, replication: options.Replication, losses: map[draws]*loss{}, streams: map[streamName]*random.Stream{}},
		timings: timings{waiting: map[way]*waiting{}, downlinks: map[link.Link]bool{}},
		Routing: routing.Options{Metric: metrics[s.Routing.Metric]},
	}
	isl := &s.Links.ISL
	n.layers.isl = plainSettings(isl.Rate, isl.Queue, isl.Loss, isl.Transmission)
	plan := link.Plan{
		CheckEvery: float64(s.Links.CheckEvery), ThroughGateways: options.ThroughGateways,
		ISL: link.ISL{
			Pattern: patterns[isl.Pattern.Name], InPlane: isl.InPlane, CrossSeam: isl.CrossSeam,
			MaxLinks: isl.MaxLinks, MaxLatitude: isl.MaxLatitude, MaxRange: float64(isl.MaxRange),
			AcrossPlanes: isl.AcrossPlanes, SeamLongitude: isl.SeamLongitude,
		},
	}
	if s.Constellation.Repeaters {
		plan.ISL.Pattern = link.Listed
	}
	err := n.buildSky(&plan)
	if err == nil {
		err = n.addOwnLinks(&plan)
	}
	if err == nil {
		plan.Outages, err = n.outages()
	}
	if err == nil {
		n.rates, err = n.newRates()
	}
	if err == nil {
		err = n.addCables(&plan)
	}
	if err == nil {
		err = n.readRates()
	}
	if err == nil {
		err = n.addChooser(&plan)
	}
	if err != nil {
		return nil, err
	}
	n.addShellPatterns(&plan)
	n.addProcessing()
	n.addWeather(&plan)
	if options.SightLinesOnly {
		n.keepSightLines(&plan)
	}
	if options.FreeAntennas {
		n.freeAntennas(&plan)
	}
	n.plan, n.Topology = plan, link.NewTopology(n.Sky, plan)
	if err := n.addBeams(); err != nil {
		return nil, err
	}
	n.addRouter(plan.Outages)
	n.addPlanned()
	n.warnOfRareChecks()
	if !options.SightLinesOnly {
		n.warnOfStaleRoutes(&plan.Slots)
		n.warnOfEndlessHandovers(plan.Slots.Length)
		n.warnOfMissingLinks()
		n.warnOfLooseEnds()
	}
	n.AdvanceTo(0)
	return n, n.Err()
}

// buildSky places the nodes, and tells the plan how the satellites are arranged.
func (n *Network) buildSky(plan *link.Plan) (err error) {
	s := n.scenario
	var sets []elements.Set
	if file := s.Constellation.Elements; file != "" {
		sets, n.Warnings, err = elements.ReadFileAt(file, s.Epoch)
		if err != nil {
			return err
		}
	}
	epoch := cmp.Or(s.Epoch, elements.Newest(sets), time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC))
	n.Epoch, n.Elements = epoch, sets
	n.warnOfElements(sets, epoch)
	plan.Slots = n.slots(epoch)
	earth := constellation.WGS84(epoch)
	if s.Earth == "ns2" {
		earth = constellation.NS2()
	}

	var satellites []constellation.Body
	for i, given := range s.Constellation.Shells {
		shell := n.shellOf(given)
		bodies, err := shell.Satellites(earth)
		if err != nil {
			return s.Errorf(key("constellation.shells", i, ""), "is no orbit: %v", err)
		}
		n.addShellSettings(plan, &given, span{len(satellites), len(satellites) + len(bodies) - 1})
		plan.Grids, satellites = append(plan.Grids, shell.Grid(len(satellites))), append(satellites, bodies...)
	}
	for _, lon := range s.Constellation.Geostationary {
		satellites = append(satellites, earth.Geostationary(lon))
	}
	orbits := make([]sgp4.Elements, len(sets))
	for i, set := range sets {
		orbits[i] = set.Elements
	}
	if plan.ISL.Pattern == link.Grid || followsPlanes(s) {
		plan.Grids = append(plan.Grids, constellation.FindGrids(orbits, epoch, len(satellites))...)
	}
	for _, orbit := range orbits {
		body, _ := constellation.Satellite(orbit, epoch) // Vet has warned of those that SGP4 refuses
		satellites = append(satellites, body)
	}
	if plan.ISL.Pattern == link.Grid {
		n.warnOfSpares(plan.Grids, len(satellites)-len(s.Constellation.Geostationary))
	}
	terminals := n.addTerminals(len(satellites))
	n.placeByCables(terminals, len(satellites))
	n.Sky = constellation.NewSky(earth, satellites, terminals)
	plan.Gateways, plan.Users, n.Routing.NonRelays = n.Routing.Gateways, n.users(), plan.NonRelays
	if err := cmp.Or(n.addAntennas(plan), n.checkFlowEnds()); err != nil {
		return err
	}
	return n.checkGroundLinks(*plan, satellites, terminals)
}

func followsPlanes(s *scenarios.Scenario) bool {
	follows := func(a *scenarios.Antenna) bool { return a != nil && handovers[a.Handover] == link.FollowPlane }
	return handovers[s.Links.Ground.Handover] == link.FollowPlane || follows(s.Links.Gateway) ||
		slices.ContainsFunc(s.Terminals, func(t scenarios.Terminal) bool { return follows(t.Ground) })
}

func (n *Network) checkFlowEnds() error {
	for i := range n.scenario.Flows {
		f := &n.scenario.Flows[i]
		for _, to := range f.Destinations() {
			if _, _, err := n.ends(key("flows", i, ""), []string{f.From, to}); err != nil {
				return err
			}
		}
	}
	return nil
}

// addTerminals numbers the scenario's terminals from first.
func (n *Network) addTerminals(first int) (terminals []constellation.Terminal) {
	for i, given := range n.scenario.Terminals {
		t := constellation.Terminal{Lat: given.Lat, Lon: given.Lon, Altitude: float64(given.Altitude)}
		altitude := given.Altitude
		for _, w := range given.Waypoints {
			altitude = *cmp.Or(w.Altitude, &altitude)
			t.Waypoints = append(t.Waypoints, constellation.Waypoint{At: float64(w.At), Lat: w.Lat, Lon: w.Lon, Climb: float64(altitude - given.Altitude)})
		}
		terminals, n.terminals[given.Name] = append(terminals, t), first+i
		if given.Gateway {
			n.Routing.Gateways = append(n.Routing.Gateways, first+i)
		}
	}
	return terminals
}

// users returns the ends of the flows or, without flows, all terminals. Idle ones have no say in others' handovers.
func (n *Network) users() (nodes []int) {
	if len(n.scenario.Flows) == 0 {
		nodes = slices.Collect(maps.Values(n.terminals))
	}
	for i := range n.scenario.Flows {
		f := &n.scenario.Flows[i]
		nodes = append(nodes, n.Terminal(f.From), n.Terminal(f.To))
	}
	nodes = slices.DeleteFunc(nodes, func(node int) bool { return node < n.Sky.Satellites() })
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

// key names an item of one of the scenario's lists, or a key within it.
func key(list string, i int, within string) string { return fmt.Sprintf("%s[%d]%s", list, i, within) }
