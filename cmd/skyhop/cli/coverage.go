package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/experiment"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/coverage"
	"github.com/skyhop/skyhop/sim"
)

func coverageCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "coverage SCENARIO",
		Short: "Print how much of the time each terminal has a satellite",
		Long: `Print how much of the time each terminal has a satellite in view, the gaps in that
coverage, the number of satellites in view, and the handovers. No packets are simulated.

If the scenario has no terminals, skyhop places a grid of terminals over the globe.
With --region it places them over a country or a box.`,
		Example: `  skyhop coverage starlink-550 --set 'terminals=[Oslo, Lagos, Lima]' --set duration=2h
  skyhop coverage iridium --set duration=2h --step 60s --out globe
  skyhop coverage molniya --region Norway --step 5min --out norway
  skyhop coverage iridium --region Chile --step 60s --geojson chile.geojson`,
		Args: cobra.ExactArgs(1),
	}
	flags := newQuestionFlags(cmd, defaultSteps[experiment.Coverage], "report.html, maps, plots and their data")
	grid := cmd.Flags().Float64("grid", sim.DefaultGridDegrees, "for a scenario without terminals, the width of the grid's cells in `DEGREES`, from 1 to 90; or for a region from 0.1, by default to suit its size")
	region := cmd.Flags().String("region", "", "cover this `REGION` with a grid: a country, or a box as SOUTH,WEST,NORTH,EAST")
	throughGateways := cmd.Flags().Bool("through-gateways", false, "count only the satellites that have a way to a gateway")
	geoJSON := newGeoJSONFlag(flags.resultFlags, "the cells or the terminals, with their figures,")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, step, err := flags.start(args[0])
		if err != nil {
			return err
		}
		if err := geoJSON.check(s); err != nil {
			return err
		}
		bar := newProgress("looking")
		options := []sim.Option{sim.WithWarnings(warner(cmd)), sim.WithProgress(bar.set)}
		if *throughGateways {
			options = append(options, sim.ThroughGateways())
		}
		var c *sim.CoverageSummary
		switch hasGrid := cmd.Flags().Changed("grid"); {
		case cmd.Flags().Changed("region"):
			if !hasGrid {
				*grid = 0
			}
			c, err = sim.RegionalCoverage(cmd.Context(), s, step, *region, *grid, options...)
		case hasGrid:
			c, err = sim.GlobalCoverage(cmd.Context(), s, step, *grid, options...)
		default:
			c, err = sim.Coverage(cmd.Context(), s, step, options...)
		}
		bar.close()
		if err != nil {
			return err
		}
		err = saveAnswer(flags.resultFlags, coverage.Save, c, s)
		return cmp.Or(err, printWithGeoJSON(geoJSON, c, coverage.GeoJSON, coverage.Text))
	}
	return cmd
}
