package cli

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/experiment"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/pings"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/study"
	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/internal/units"
	"github.com/skyhop/skyhop/scenarios"
)

// pingFlags say how analyze and compare read measured round trips.
type pingFlags struct {
	cmd      *cobra.Command
	interval string
}

func newPingFlags(cmd *cobra.Command) *pingFlags {
	f := &pingFlags{cmd: cmd}
	cmd.Flags().StringVar(&f.interval, "interval", "", "the `TIME` between pings, for a log or table of pings that has no times")
	return f
}

func (f *pingFlags) settings() (s pings.Settings, err error) {
	s.Warn = warner(f.cmd)
	if !f.cmd.Flags().Changed("interval") {
		return s, nil
	}
	if s.Interval, err = units.Duration(f.interval); err != nil || !(s.Interval >= 1e-6 && s.Interval <= 3600) {
		return s, input.Errorf("", 0, "--interval is %.40q, but must be a time from 1us to 1h, such as 10ms", f.interval)
	}
	return s, nil
}

// compare does the whole command if any of its arguments is a file of round trips.
func (f *pingFlags) compare(flags *studyFlags, args []string) (done bool, err error) {
	reading, err := f.settings()
	if err != nil {
		return true, err
	}
	sources := make([]experiment.PingSource, len(args))
	var files []string
	for i, name := range args {
		if slices.Contains(scenarios.Builtins(), name) {
			continue
		}
		if sources[i].Measured, err = pings.File(f.cmd.Context(), name, reading); err != nil {
			return true, err
		} else if sources[i].Measured != nil {
			files = append(files, name)
		}
	}
	if files == nil {
		return false, nil
	}
	if measure := f.cmd.Flags().Lookup("measure"); measure.Changed && measure.Value.String() != "run" {
		return true, input.Errorf("", 0, "--measure %s is for scenarios, but %s holds measured pings", measure.Value, files[0])
	}
	var list []*scenarios.Scenario
	for i, name := range args {
		if sources[i].Measured != nil {
			continue
		}
		if sources[i].Scenario, err = flags.load(name); err != nil {
			return true, err
		}
		list = append(list, sources[i].Scenario)
	}
	if err := flags.series.refuse(); err != nil {
		return true, err
	}
	for _, name := range []string{"set", "replications"} {
		if list == nil && f.cmd.Flags().Changed(name) {
			warn(f.cmd, "--"+name+" is ignored, because it is for scenarios and all the files hold measured pings")
		}
	}
	bar := newProgress("comparing")
	defer bar.close()
	settings, err := flags.settings(bar)
	if err != nil {
		return true, err
	}
	c, err := experiment.ComparePings(f.cmd.Context(), sources, settings)
	bar.close()
	if err != nil {
		return true, err
	}
	err = flags.saveStudy(study.Study{Scenarios: list, Comparison: *c}, files...)
	return true, cmp.Or(err, printResult(f.cmd.OutOrStdout(), flags.json, c, chooseText(flags, study.PingAnswer, study.PingText)))
}
