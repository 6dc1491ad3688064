package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/experiment"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/study"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

func runCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run SCENARIO",
		Short: "Simulate a scenario, and print each flow's delay, jitter, loss and throughput",
		Example: `  skyhop run beijing-capetown-pareto --out results
  skyhop run study.yaml --set duration=60s --replications 10 --json
  skyhop run beijing-capetown-cbr --set duration=60s --trace out.tr --trace-digits 10
  skyhop run beijing-capetown-cbr --set duration=10s --trace - --trace-events r | head`,
		Args: cobra.ExactArgs(1),
	}
	flags, trace := newStudyFlags(cmd), newTraceFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, err := flags.load(args[0])
		if err != nil {
			return err
		}
		result, err := runAndTrace(cmd, s, flags, trace)
		if err != nil {
			return err
		}
		summary := cmd.OutOrStdout()
		if trace.path == "-" {
			summary = cmd.ErrOrStderr()
		}
		err = flags.saveStudy(study.Study{Scenarios: []*scenarios.Scenario{s}, Comparison: experiment.Comparison{Runs: []*sim.Result{result}}})
		return cmp.Or(err, printResult(summary, flags.json, result, chooseText(flags, study.Answer, study.Text)))
	}
	return cmd
}

func runAndTrace(cmd *cobra.Command, s *scenarios.Scenario, flags *studyFlags, trace *traceFlags) (*sim.Result, error) {
	bar := newProgress("running")
	defer bar.close()
	settings, err := flags.settings(bar)
	if err != nil {
		return nil, err
	}
	filter, err := trace.filter(cmd, s.Flows)
	if err := cmp.Or(err, flags.series.addTo(&settings, s)); err != nil {
		return nil, err
	}
	if trace.path != "" {
		settings.Options = append(settings.Options, sim.WithFilter(filter))
	}
	return trace.record(cmd, s, func(options ...sim.Option) (*sim.Result, error) {
		defer bar.close() // before the trace is described
		settings.Options = append(settings.Options, options...)
		return experiment.Run(bar.showingShards(cmd.Context(), "running"), s, settings)
	})
}
