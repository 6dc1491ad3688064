package cli

import (
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/export"
	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/sim"
)

var exportFormats = map[string]func(*export.Path, io.Writer) error{
	"csv": (*export.Path).CSV, "mahimahi": (*export.Path).Mahimahi, "netem": (*export.Path).Netem,
}

func exportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export SCENARIO",
		Short: "Print a path's delay, rate and outages over time, for other emulators",
		Long: `Print a path's delay, rate and outages over time, for other emulators.

The export describes one direction. Swap --from and --to for the other direction.
They name terminals, cities or places, as they do for skyhop paths.
Without them, the path is that of the scenario's first flow.`,
		Example: `  skyhop export starlink-550 --from London --to "New York" --set duration=60s
  skyhop export iridium --from Beijing --to "Cape Town" --format mahimahi > uplink.trace
  skyhop export kuiper-630 --from Manila --to Dalian --format netem > path.sh`,
		Args: cobra.ExactArgs(1),
	}
	loader, flags := newLoader(cmd), cmd.Flags()
	from, to := flags.String("from", "", "the terminal or `CITY` that sends"), flags.String("to", "", "the terminal or `CITY` that receives")
	format := flags.String("format", "csv", "the `FORMAT`: csv, mahimahi for a trace for mm-link, or netem for a script of tc commands")
	stepText := flags.String("step", "100ms", "the `TIME` between samples of the path")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		write := exportFormats[*format]
		if write == nil {
			return input.Errorf("", 0, "--format is %q, but must be csv, mahimahi or netem", *format)
		}
		step, err := positiveDuration("--step", *stepText)
		if err != nil {
			return err
		}
		s, err := loader.load(args[0])
		if err != nil {
			return err
		}
		if ofFirstFlow := *from+*to == "" && len(s.Flows) > 0; !ofFirstFlow && (*from == "" || *to == "") {
			return input.Errorf("", 0, "a path has two ends; give --from and --to")
		}
		a, b, err := pathEnds(s, *from, *to)
		if err != nil {
			return err
		}
		if s.Routing.Program != nil || s.Routing.Paths > 1 || s.Routing.Metric == "load" {
			warn(cmd, "the export follows the shortest path, so it leaves out this scenario's routing by load, over several paths or by a program")
		}
		if s.Routing.Protocol != nil {
			warn(cmd, "the export follows each change at once, so it leaves out the packets that routing.protocol loses while it converges")
		}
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
