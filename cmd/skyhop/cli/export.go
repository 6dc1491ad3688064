package cli

import (
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/export"
	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

var exportFormats = map[string]func(*export.Path, io.Writer) error{
	"csv": (*export.Path).CSV, "mahimahi": (*export.Path).Mahimahi, "netem": (*export.Path).Netem,
}

var globeFormats = map[string]export.Globe{"czml": export.CZML, "kml": export.KML}

func exportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export SCENARIO",
		Short: "Print a path for other emulators, or the network for Cesium or Google Earth",
		Long: `Print a path for other emulators, or the network for Cesium or Google Earth.

The formats csv, mahimahi and netem give a path's delay, rate and outages over time.
They describe one direction. Swap --from and --to for the other direction.
These flags name terminals, cities or places, as they do for skyhop paths.
Without them, the path is that of the scenario's first flow.

The formats czml, for Cesium, and kml, for Google Earth, give the satellites, the
terminals and the routes over time. Without --from and --to, the routes are those
of the scenario's flows, up to 20. --step is the time between samples of the routes,
and is 1s by default, or longer for a long run. skyhop chooses how often to sample
the positions.`,
		Example: `  skyhop export starlink-550 --from London --to "New York" --set duration=60s
  skyhop export iridium --from Beijing --to "Cape Town" --format mahimahi > uplink.trace
  skyhop export kuiper-630 --from Manila --to Dalian --format netem > path.sh
  skyhop export iridium --from Beijing --to "Cape Town" --format czml > iridium.czml`,
		Args: cobra.ExactArgs(1),
	}
	loader, flags := newLoader(cmd), cmd.Flags()
	from, to := flags.String("from", "", "the terminal or `CITY` that sends"), flags.String("to", "", "the terminal or `CITY` that receives")
	format := flags.String("format", "csv", "the `FORMAT`: csv, mahimahi for a trace for mm-link, netem for a script of tc commands, czml or kml")
	stepText := flags.String("step", "100ms", "the `TIME` between samples of the path; czml and kml have a longer default")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		write := exportFormats[*format]
		globe, isGlobe := globeFormats[*format]
		if write == nil && !isGlobe {
			return input.Errorf("", 0, "--format is %q, but must be csv, mahimahi, netem, czml or kml", *format)
		}
		step, err := positiveDuration("--step", *stepText)
		if err != nil {
			return err
		}
		s, err := loader.load(args[0])
		if err != nil {
			return err
		}
		if isGlobe {
			if !cmd.Flags().Changed("step") {
				step = globe.DefaultStep(float64(s.Duration))
			}
			return exportGlobe(cmd, globe, s, *from, *to, step)
		}
		if ofFirstFlow := *from+*to == "" && len(s.Flows) > 0; !ofFirstFlow && (*from == "" || *to == "") {
			return input.Errorf("", 0, "a path has two ends; give --from and --to")
		}
		a, b, err := pathEnds(s, *from, *to)
		if err != nil {
			return err
		}
		warnOfRouting(cmd, s)
		path, err := export.Sample(cmd.Context(), s, a, b, step, sim.WithWarnings(warner(cmd)))
		if err != nil {
			return err
		}
		if err := write(path, cmd.OutOrStdout()); err != nil {
			return err
		}
		if math.IsNaN(path.MeanDelay()) {
			warn(cmd, "there is never a route between the two ends; run skyhop paths with the same arguments to see why")
		} else if *format == "mahimahi" {
			fmt.Fprintf(cmd.ErrOrStderr(), "skyhop: a Mahimahi trace holds neither the delay nor the queue. To add the mean delay and the queue, run:\n%s\n", path.MahimahiCommand())
		}
		return nil
	}
	return cmd
}

func exportGlobe(cmd *cobra.Command, globe export.Globe, s *scenarios.Scenario, from, to string, step float64) error {
	var pairs []export.Ends
	switch {
	case from+to == "":
		pairs = export.EndsOfFlows(s.Flows, warner(cmd))
	case from == "" || to == "":
		return input.Errorf("", 0, "a path has two ends; give both --from and --to")
	default:
		a, b, err := pathEnds(s, from, to)
		if err != nil {
			return err
		}
		pairs = []export.Ends{{From: a, To: b}}
	}
	if len(pairs) > 0 {
		warnOfRouting(cmd, s)
	}
	return globe.Write(cmd.Context(), cmd.OutOrStdout(), s, pairs, step, warner(cmd))
}

func warnOfRouting(cmd *cobra.Command, s *scenarios.Scenario) {
	if s.Routing.Program != nil || s.Routing.Paths > 1 || s.Routing.Metric == "load" {
		warn(cmd, "the export follows the shortest path, so it leaves out this scenario's routing by load, over several paths or by a program")
	}
	if s.Routing.Protocol != nil {
		warn(cmd, "the export follows each change at once, so it leaves out the packets that routing.protocol loses while it converges")
	}
}
