package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/skyhop/skyhop/internal/analyze"
	"github.com/skyhop/skyhop/internal/experiment"
	"github.com/skyhop/skyhop/internal/output"
	"github.com/skyhop/skyhop/internal/report"
	"github.com/skyhop/skyhop/sim"
)

func init() { register(analyzeCommand) }

func analyzeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "analyze TRACE",
		Aliases: []string{"analyse"},
		Short:   "Measure the flows in a trace of skyhop's or ns-2's",
		Long: `Measure the delay, jitter, loss and throughput of each flow in a packet trace.

The trace may hold ns-2's satellite lines, its wired lines, or both. It may be
compressed with gzip or zstd, and "-" reads standard input. The flows are found
by their ids and addresses, and their ends are named as the trace names them.`,
		Example: `  skyhop analyze out.tr.gz --out results
  skyhop run beijing-capetown-cbr --set duration=60s --trace - | skyhop analyze -`,
		Args: cobra.ExactArgs(1),
	}
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	out := cmd.Flags().String("out", "", "write the results, plots and report.html to this `DIR`")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		var dir *output.Dir
		if cmd.Flags().Changed("out") {
			if err := experiment.CheckNoSweep(*out); err != nil {
				return err
			}
			if dir, err = output.CreateDir(*out, args[0]); err != nil {
				return err
			}
			defer dir.Abort()
		}
		settings := analyze.Settings{Pictures: dir != nil, Warn: func(text string) { warn(cmd, text) }}
		result, routes, err := analyze.File(cmd.Context(), args[0], settings)
		if err != nil {
			return err
		}
		if dir != nil {
			study := report.Study{Command: append([]string{"skyhop"}, os.Args[1:]...), Results: []*sim.Result{result}, Routes: routes}
			if err := report.Write(cmd.Context(), dir, study); err != nil {
				return err
			}
			if err := dir.Commit(); err != nil {
				return err
			}
		}
		if *asJSON {
			return printJSON(cmd.OutOrStdout(), result)
		}
		return report.Table(cmd.OutOrStdout(), result)
	}
	return cmd
}
