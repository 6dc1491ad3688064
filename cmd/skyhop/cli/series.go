package cli

import (
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/experiment"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/output"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/study"
	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

// seriesFlags ask for every flow's figures over time.
type seriesFlags struct{ path, step string }

func newSeriesFlags(cmd *cobra.Command) *seriesFlags {
	f := new(seriesFlags)
	cmd.Flags().StringVar(&f.path, "series", "", "write the delay, jitter, throughput and loss of every flow and replication over time to this CSV `FILE`")
	cmd.Flags().StringVar(&f.step, "series-step", "", "the `TIME` that each row of --series covers (default: a round time that gives at most 500 rows for each flow)")
	return f
}

const maxSeriesRows = 20_000_000

// refuse is for a comparison that has no series.
func (f *seriesFlags) refuse() error {
	if f.path != "" {
		return input.Errorf("", 0, "--series is only for scenarios whose packets are simulated; leave it out")
	}
	return nil
}

// addTo has the runs of the scenarios keep their series, and write them at their end.
func (f *seriesFlags) addTo(settings *experiment.Settings, list ...*scenarios.Scenario) (err error) {
	switch {
	case f.path == "" && f.step != "":
		return input.Errorf("", 0, "--series-step goes with --series FILE")
	case f.path == "":
		return nil
	case output.IsStandardStream(f.path):
		return input.Errorf("", 0, "--series needs a file, since the summary goes to standard output")
	}
	var longest, flowSeconds float64
	var inputs []string
	for _, s := range list {
		longest, flowSeconds = max(longest, float64(s.Duration)), flowSeconds+float64(s.Duration)*float64(len(s.Flows)*settings.Replications)
		inputs = append(inputs, s.Files()...)
	}
	step := roundUp(max(longest/500, min(longest, flowSeconds/1e6)))
	if f.step != "" {
		if step, err = positiveDuration("--series-step", f.step); err != nil {
			return err
		}
	}
	if rows := flowSeconds / step; rows > maxSeriesRows {
		return input.Errorf("", 0, "--series would have %.3g rows, but the limit is %d; choose a longer --series-step", rows, maxSeriesRows)
	}
	settings.Options = append(settings.Options, sim.WithSeries(step))
	settings.Finished = func(runs [][]*sim.Result) error {
		return output.WriteFile(f.path, func(w io.Writer) error { return study.WriteSeries(w, runs) }, inputs...)
	}
	return output.CheckFile(f.path, inputs...)
}

// roundUp returns the least of 1, 2 and 5 times a power of ten that is not below x.
func roundUp(x float64) float64 {
	const rounding = 1 - 1e-9
	power := int(math.Floor(math.Log10(x)))
	for _, digit := range []float64{1, 2, 5} {
		round := digit * math.Pow10(power)
		if power < 0 {
			round = digit / math.Pow10(-power) // which is the nearest number to the decimal
		}
		if round >= x*rounding {
			return round
		}
	}
	return math.Pow10(power + 1)
}
