package cli

import (
	"cmp"
	"os"

	"github.com/spf13/cobra"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/experiment"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/output"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/study"
	"github.com/skyhop/skyhop/sim"
)

// studyFlags are the flags that run and compare share.
type studyFlags struct {
	*loader
	*resultFlags
	series       *seriesFlags
	replications int
	allowExec    bool
	brief        bool
}

func newStudyFlags(cmd *cobra.Command) *studyFlags {
	f := &studyFlags{loader: newLoader(cmd), resultFlags: newPageFlags(cmd, "report.html, plots and their data"), series: newSeriesFlags(cmd)}
	cmd.Flags().IntVar(&f.replications, "replications", 1, "make `N` runs on independent random streams, and give confidence intervals across them")
	cmd.Flags().BoolVar(&f.allowExec, "allow-exec", false, "let the scenario start the programs that it names")
	cmd.Flags().BoolVar(&f.brief, "brief", false, "print only the answer in words, without the tables")
	return f
}

// chooseText returns the way of writing a result that --brief asks for.
func chooseText[T any](f *studyFlags, brief, full func(T) string) func(T) string {
	if f.brief {
		return brief
	}
	return full
}

// settings also checks the flags.
func (f *studyFlags) settings(bar progress) (experiment.Settings, error) {
	s := experiment.Settings{Replications: f.replications, Curves: f.saving(), Progress: bar.set, Warn: warner(f.cmd), Options: withOwn(f.cmd.Context())}
	s.OwnCode = len(s.Options) > 0
	if f.allowExec {
		s.Options = append(s.Options, sim.AllowExec())
	}
	return s, cmp.Or(checkReplications(f.replications), f.checkOut())
}

// saveStudy saves the page, the plots and the JSON of a study. Its scenarios' files count among the inputs.
func (f *resultFlags) saveStudy(found study.Study, inputs ...string) error {
	for _, s := range found.Scenarios {
		inputs = append(inputs, s.Files()...)
	}
	found.Command = append([]string{"skyhop"}, os.Args[1:]...)
	return f.save(func(dir *output.Dir) error { return study.Save(f.cmd.Context(), dir, found) }, inputs...)
}
