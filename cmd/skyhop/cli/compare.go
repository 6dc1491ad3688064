package cli

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/experiment"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/ranking"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/study"
	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/scenarios"
)

func compareCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compare SCENARIO SCENARIO...",
		Short: "Run several scenarios, and say which differences are statistically significant",
		Long: `Run several scenarios, and say which differences are statistically significant.

Each later scenario is compared with the first, flow by flow. --set applies to all.
If several scenarios are "-", standard input holds them in turn, with a line "---"
between each two.

Scenarios without flows are ranked without simulating packets. They are ranked by
the paths between their terminals, or by coverage if they have fewer than two
terminals. Use --measure to choose.

In place of a scenario, compare takes any file of pings that analyze reads. It
compares the measured pings with each scenario's first ping flow.`,
		Example: `  skyhop compare beijing-capetown-pareto beijing-capetown-cbr --out results
  skyhop compare beijing-capetown-pareto beijing-capetown-cbr --replications 30
  skyhop compare starlink-550 kuiper-630 telesat-1015 --set 'terminals=[Oslo, Lagos, Lima]'`,
		Args: cobra.MinimumNArgs(2),
	}
	flags, measuring := newStudyFlags(cmd), newMeasureFlags(cmd, "")
	measured := newPingFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if done, err := measured.compare(flags, args); done {
			return err
		}
		list, err := flags.loadAll(args)
		if err != nil {
			return err
		}
		if !cmd.Flags().Changed("measure") {
			measuring.name = measureFor(list)
		}
		measure, err := measuring.measure()
		if err != nil {
			return err
		}
		if measure.Question != "" {
			return compareDesigns(cmd, flags, list, measure)
		}
		bar := newProgress("comparing")
		defer bar.close()
		settings, err := flags.settings(bar)
		if err == nil {
			err = flags.series.addTo(&settings, list...)
		}
		if err != nil {
			return err
		}
		c, err := experiment.Compare(bar.showingShards(cmd.Context(), "comparing"), list, settings)
		bar.close()
		if err != nil {
			return err
		}
		err = flags.saveStudy(study.Study{Scenarios: list, Comparison: *c})
		return cmp.Or(err, printResult(cmd.OutOrStdout(), flags.json, c, chooseText(flags, study.ComparisonAnswer, study.ComparisonText)))
	}
	return cmd
}

// measureFor returns the fullest measure that all the scenarios allow. If only some have flows, the run names the others.
func measureFor(list []*scenarios.Scenario) string {
	switch {
	case slices.ContainsFunc(list, func(s *scenarios.Scenario) bool { return len(s.Flows) > 0 }):
		return "run"
	case slices.ContainsFunc(list, func(s *scenarios.Scenario) bool { return len(s.Terminals) < 2 }):
		return string(experiment.Coverage)
	}
	return string(experiment.Paths)
}

func compareDesigns(cmd *cobra.Command, flags *studyFlags, list []*scenarios.Scenario, measure experiment.Measure) error {
	if err := flags.series.refuse(); err != nil {
		return err
	}
	if flags.brief {
		return input.Errorf("", 0, "compare takes --brief only when it simulates packets; leave it out to see the ranking by %s", measure.Question)
	}
	if flags.replications > 1 {
		return input.Errorf("", 0, "compare takes --replications only when it simulates packets; "+
			"to repeat --measure %s with other random failures, use skyhop sweep --measure %[1]s --replications N", measure.Question)
	}
	bar := newProgress("comparing")
	defer bar.close()
	settings, err := flags.settings(bar)
	if err != nil {
		return err
	}
	c, err := experiment.CompareDesigns(cmd.Context(), list, measure, settings)
	bar.close()
	if err != nil {
		return err
	}
	err = saveAnswer(flags.resultFlags, ranking.Save, c, list...)
	return cmp.Or(err, printResult(cmd.OutOrStdout(), flags.json, c, ranking.Text))
}
