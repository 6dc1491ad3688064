package cli

import (
	"cmp"
	"context"
	"io"
	"iter"
	"math"

	"github.com/spf13/cobra"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/output"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report"
	"github.com/skyhop/skyhop/internal/event"
	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/internal/units"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

func linksCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "links SCENARIO",
		Short: "Print the links that work at one time as CSV, with their lengths, delays and rates",
		Long: `Print the links that work at one time as CSV, with their lengths, delays and rates.

Each direction of a link has a row: from,to,kind,km,delay_ms,rate_bps.
Satellites are named by their numbers. The kind is isl, ground or cable.`,
		Example: `  skyhop links iridium --at 60s
  skyhop links study.yaml --step 10s > network.csv`,
		Args: cobra.ExactArgs(1),
	}
	loader, results := newLoader(cmd), newResultFlags(cmd, "the rows as network.csv and network.json")
	atText := cmd.Flags().String("at", "0", "the `TIME` in the run")
	stepText := cmd.Flags().String("step", "", "also print the links at every `TIME` from then to the end of the run, with a last column time_s")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, err := loader.load(args[0])
		if err := cmp.Or(err, results.checkOut()); err != nil {
			return err
		}
		times, err := timesOfLinks(s, *atText, *stepText)
		if err != nil {
			return err
		}
		warnings := sim.WithWarnings(warner(cmd))
		write := func(w io.Writer, asJSON bool) error {
			net, err := sim.NewNetwork(s, warnings)
			if warnings = silent; err != nil {
				return err
			}
			links := report.NetworkLinks(s, net, untilDone(cmd.Context(), times))
			if asJSON {
				at, _ := units.Duration(*atText) // as timesOfLinks has
				return cmp.Or(report.NetworkJSON(w, s.Name, report.NetworkNodes(s, net, at), links), cmd.Context().Err())
			}
			return cmp.Or(report.NetworkCSV(w, links, *stepText != ""), cmd.Context().Err())
		}
		err = results.save(func(dir *output.Dir) error {
			return cmp.Or(
				dir.WriteFile("network.csv", func(w io.Writer) error { return write(w, false) }),
				dir.WriteFile("network.json", func(w io.Writer) error { return write(w, true) }),
			)
		}, s.Files()...)
		return cmp.Or(err, write(cmd.OutOrStdout(), results.json))
	}
	return cmd
}

// timesOfLinks returns the time of --at and, with a --step, the later ones before the end of the run.
func timesOfLinks(s *scenarios.Scenario, atText, stepText string) (iter.Seq[float64], error) {
	const shortestStep = 1e-6
	at, err := units.Duration(atText)
	if err != nil {
		return nil, input.Errorf("", 0, "--at: %w", err)
	}
	if at < 0 || at > float64(s.Duration) {
		return nil, input.Errorf("", 0, "--at is %s, but the run lasts from 0 to %g s; for a later time, add --set duration=TIME", atText, s.Duration)
	}
	step := math.Inf(1)
	if stepText != "" {
		if step, err = positiveDuration("--step", stepText); err == nil && step < shortestStep {
			err = input.Errorf("", 0, "--step is %s, but must be a microsecond or more", stepText)
		}
	}
	return func(yield func(float64) bool) {
		for i, t := 1, at; yield(t) && stepText != ""; i++ {
			if t = at + event.Multiple(i, step); t >= float64(s.Duration) {
				return
			}
		}
	}, err
}

func untilDone(ctx context.Context, times iter.Seq[float64]) iter.Seq[float64] {
	return func(yield func(float64) bool) {
		times(func(t float64) bool { return ctx.Err() == nil && yield(t) })
	}
}
