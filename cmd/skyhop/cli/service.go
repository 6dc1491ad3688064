package cli

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/experiment"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/service"
	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/internal/lists"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

func serviceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "service SCENARIO",
		Short: "Print what the subscribers of a country or some cells get",
		Long: `Print what the subscribers of a country or some cells get, and what limits it.

No packets are simulated. At each step the network carries as much of the active
subscribers' demand as its beams, inter-satellite links and gateways allow, and shares
that max-min fairly. Without gateways, only the beams are counted.`,
		Example: `  skyhop service starlink-service --set 'subscribers=[{country: Ghana, count: 200000, demand: 100Mbps}]' --out ghana
  skyhop service starlink-service --set 'subscribers=[{country: Tonga, demand: 25Mbps, active: 10%}]' --most 95%`,
		Args: cobra.ExactArgs(1),
	}
	flags := newQuestionFlags(cmd, defaultSteps[experiment.Service], "report.html, maps, plots and cells.csv")
	most := cmd.Flags().String("most", "", "find the greatest number of subscribers of whom this `SHARE`, such as 95%, get all their demand")
	sites := cmd.Flags().String("site", "", "rank the places in this `FILE` by what one more gateway there would add")
	geoJSON := newGeoJSONFlag(flags.resultFlags, "the cells, with their figures,")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, step, err := flags.start(args[0])
		if err != nil {
			return err
		}
		options := []sim.Option{sim.WithWarnings(warner(cmd)), curvesIf(flags.json || flags.saving())}
		if cmd.Flags().Changed("most") {
			served, err := shareOf("--most", *most)
			if err != nil {
				return err
			}
			options = append(options, sim.WithMostServed(served))
		}
		if cmd.Flags().Changed("site") {
			places, err := readSites(*sites, warner(cmd))
			if err != nil {
				return err
			}
			options, flags.inputs = append(options, sim.WithSites(places)), []string{*sites}
		}
		if err := geoJSON.check(s); err != nil {
			return err
		}
		bar := newProgress("serving")
		summary, err := sim.Serve(cmd.Context(), s, step, append(options, sim.WithProgress(bar.set))...)
		bar.close()
		if err != nil {
			return err
		}
		err = saveAnswer(flags.resultFlags, service.Save, summary, s)
		return cmp.Or(err, printWithGeoJSON(geoJSON, summary, service.GeoJSON, service.Text))
	}
	return cmd
}

// readSites reads a file of terminals.
func readSites(path string, warn func(string)) (sites []scenarios.Terminal, err error) {
	const mostSites = 1000
	list, err := lists.ReadStations(path)
	if err != nil {
		return nil, err
	}
	if len(list.Stations) > mostSites {
		return nil, input.Errorf(path, 0, "the file has %d sites, but the limit is %d", len(list.Stations), mostSites)
	}
	if i := slices.IndexFunc(list.Stations, func(s lists.Station) bool { return max(s.Lat, -s.Lat) > 90 || max(s.Lon, -s.Lon) > 180 }); i >= 0 {
		s := list.Stations[i]
		return nil, input.Errorf(path, s.Line, "the site at %g, %g is off the Earth; a latitude must be from -90 to 90, and a longitude from -180 to 180", s.Lat, s.Lon)
	}
	for _, warning := range list.Warnings {
		warn(warning)
	}
	for _, s := range list.Stations {
		sites = append(sites, scenarios.Terminal{Name: cmp.Or(s.Name, fmt.Sprintf("%.6g,%.6g", s.Lat, s.Lon)), Lat: s.Lat, Lon: s.Lon, Altitude: scenarios.Length(s.AltitudeKm)})
	}
	return sites, nil
}
