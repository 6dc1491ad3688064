package main

import (
	"cmp"
	"os"

	"github.com/spf13/cobra"

	"github.com/skyhop/skyhop/internal/experiment"
	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/internal/output"
	"github.com/skyhop/skyhop/internal/report"
	"github.com/skyhop/skyhop/sim"
)

// studyFlags are the flags that run and compare share.
type studyFlags struct {
	*loader
	replications    int
	out             string
	json, allowExec bool
}

func newStudyFlags(cmd *cobra.Command) *studyFlags {
	f := &studyFlags{loader: newLoader(cmd)}
	cmd.Flags().IntVar(&f.replications, "replications", 1, "make `N` runs on independent random streams, and give intervals across them")
	cmd.Flags().StringVar(&f.out, "out", "", "write report.html, plots and their data to this `DIR`")
	cmd.Flags().BoolVar(&f.json, "json", false, "print JSON")
	cmd.Flags().BoolVar(&f.allowExec, "allow-exec", false, "let the scenario start the programs that it names")
	return f
}

// settings also checks, before a long run, that its results will have somewhere to go.
func (f *studyFlags) settings(cmd *cobra.Command, bar progress) (experiment.Settings, error) {
	s := experiment.Settings{Replications: f.replications, Curves: f.out != "", Progress: bar.set, Warn: func(text string) { warn(cmd, text) }}
	if f.allowExec {
		s.Options = append(s.Options, sim.AllowExec())
	}
	if f.replications < 1 {
		return s, input.Errorf("", 0, "--replications is %d, but must be 1 or more", f.replications)
	}
	if f.out == "" {
		return s, nil
	}
	return s, cmp.Or(experiment.CheckNoSweep(f.out), output.CheckDir(f.out))
}

// write fills the folder that --out names, if any.
func (f *studyFlags) write(cmd *cobra.Command, study report.Study) error {
	if f.out == "" {
		return nil
	}
	var inputs []string
	for _, s := range study.Scenarios {
		inputs = append(inputs, s.Files()...)
	}
	dir, err := output.CreateDir(f.out, inputs...)
	if err != nil {
		return err
	}
	defer dir.Abort()
	study.Command = append([]string{"skyhop"}, os.Args[1:]...)
	if err := report.Write(cmd.Context(), dir, study); err != nil {
		return err
	}
	return dir.Commit()
}
