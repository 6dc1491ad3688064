package export

import (
	"bufio"
	"context"
	"io"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

// A Globe is the file format of a virtual globe.
type Globe struct {
	name        string
	sampleOrbit sampler
	write       func(*scene, io.Writer) error

	// These keep a file to about 100 MB, which a viewer can still open.
	mostSamples    int // positions of nodes
	mostRouteNodes int // in all the spells of all routes

	usualSteps float64 // the most steps into which the default step divides a run
	// linesMove says that a route's line follows its nodes. Otherwise every step needs its own line.
	linesMove bool
}

var (
	// CZML is the format of Cesium.
	CZML = Globe{name: "CZML", sampleOrbit: forLagrange, write: (*scene).czml, mostSamples: 2e6, mostRouteNodes: 1e6, usualSteps: 10_000, linesMove: true}
	// KML is the format of Google Earth.
	KML = Globe{name: "KML", sampleOrbit: forChords, write: (*scene).kml, mostSamples: 1e6, mostRouteNodes: 1e6, usualSteps: 1000}
)

// DefaultStep returns the seconds between looks at the routes: 1, or a round number that suits a long run.
func (g Globe) DefaultStep(duration float64) float64 {
	return figure.RoundStep(max(1, duration/g.usualSteps))
}

// Write writes a scenario's satellites and terminals, and the route between each pair of ends at every step, in seconds.
// It finds any mistake before it writes.
func (g Globe) Write(ctx context.Context, w io.Writer, s *scenarios.Scenario, pairs []Ends, step float64, warn func(string)) error {
	if err := checkStep(step, float64(s.Duration)); err != nil {
		return err
	}
	net, err := sim.NewNetwork(s, sim.WithWarnings(warn))
	if err != nil {
		return err
	}
	sc := &scene{name: s.Name, epoch: net.Epoch(), duration: float64(s.Duration), satellites: net.Sky().Satellites()}
	for _, ends := range pairs {
		from, to, err := ends.nodes(s, net)
		if err != nil {
			return err
		}
		sc.routes = append(sc.routes, route{name: ends.From + " to " + ends.To, from: from, to: to})
	}
	if err := sc.addNodes(ctx, s, net, g, warn); err != nil {
		return err
	}
	if err := sc.followRoutes(ctx, net, step, g, warn); err != nil {
		return err
	}
	buffer := bufio.NewWriter(w)
	if err := g.write(sc, buffer); err != nil {
		return err
	}
	return buffer.Flush()
}
