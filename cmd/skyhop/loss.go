package main

import (
	"cmp"
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/skyhop/skyhop/analysis/loss"
	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/internal/lossmodel"
	"github.com/skyhop/skyhop/internal/output"
	"github.com/skyhop/skyhop/internal/report"
)

func init() { register(lossCommand) }

type lossFlags struct {
	merge, json bool
	slots       int
	seed        uint64
	out         string
}

func lossCommand() *cobra.Command {
	var flags lossFlags
	cmd := &cobra.Command{
		Use:   "loss MODEL",
		Short: "Analyse and simulate the loss of a buffer fed by ON/OFF sources",
		Long: `Print the share of cells that a multiplexer loses against the size of its buffer,
by Jeong and Hur's analysis and by a slot-by-slot simulation.

MODEL is one of their experiments, jeong-hur-2 to jeong-hur-7, or a file such as:

  capacity: 1            # cells served in a slot
  buffers: [5, 10, 20]   # cells held, those in service included
  classes:
    - sources: 2
      rate: 2            # cells in a slot while ON
      on_period: {type: geometric, mean: 10}
      off_period: {type: uniform, min: 40, max: 120}`,
		Example: `  skyhop loss jeong-hur-6
  skyhop loss model.yaml --slots 100000000 --out plots`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: cobra.FixedCompletions(lossmodel.Builtins(), cobra.ShellCompDirectiveDefault),
		RunE:              func(cmd *cobra.Command, args []string) error { return flags.run(cmd, args[0]) },
	}
	cmd.Flags().BoolVar(&flags.merge, "merge", false, "merge the states of equal total rate even in a small model, as the paper does")
	cmd.Flags().IntVar(&flags.slots, "slots", 0, "simulate `N` slots (default 10000000, or fewer for a large model)")
	cmd.Flags().Uint64Var(&flags.seed, "seed", 1, "seed the simulation with `N`")
	cmd.Flags().StringVar(&flags.out, "out", "", "write the plot, with its data and gnuplot script, to this `DIR`")
	cmd.Flags().BoolVar(&flags.json, "json", false, "print JSON")
	return cmd
}

func (f lossFlags) run(cmd *cobra.Command, name string) error {
	const minSlots, maxSlots = 1000, 1e15
	if cmd.Flags().Changed("slots") && (f.slots < minSlots || f.slots > maxSlots) {
		return input.Errorf("", 0, "--slots is %d, but must be from %d to %g", f.slots, minSlots, maxSlots)
	}
	m, err := lossmodel.Load(name)
	if err != nil {
		return err
	}
	var dir *output.Dir
	if cmd.Flags().Changed("out") {
		if dir, err = output.CreateDir(f.out, name); err != nil {
			return err
		}
		defer dir.Abort()
	}
	result, err := f.study(cmd.Context(), m)
	if tooLarge, ok := errors.AsType[*loss.TooLargeError](err); ok {
		return input.Errorf(input.Name(name), 0, "%w", tooLarge)
	}
	if err == nil && dir != nil {
		err = result.Write(dir)
	}
	if err != nil {
		return err
	}
	for _, note := range result.Notes {
		warn(cmd, note)
	}
	if f.json {
		return printJSON(cmd.OutOrStdout(), result)
	}
	result.Table(cmd.OutOrStdout())
	return nil
}

func (f lossFlags) study(ctx context.Context, m loss.Model) (report.Loss, error) {
	analysed, err := loss.Analyse(ctx, m, f.merge)
	if err != nil {
		return report.Loss{}, err
	}
	slots := cmp.Or(f.slots, m.DefaultSlots())
	simulated, err := loss.Simulate(ctx, m, slots, f.seed)
	if err != nil {
		return report.Loss{}, err
	}
	return report.NewLoss(m, analysed, simulated, slots, f.seed), nil
}
