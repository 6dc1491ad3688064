package cli

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/scenarios"
)

// A loader reads a command's scenarios, with the overrides from its --set flags.
type loader struct {
	sets   []string
	warn   func(text string)
	warned []string // scenarios that are compared often share their files
}

// newLoader gives a command the --set flag, and completion of its scenario arguments.
func newLoader(cmd *cobra.Command) *loader {
	l := &loader{warn: warner(cmd)}
	// An array, since a slice flag would split values at their commas.
	cmd.Flags().StringArrayVar(&l.sets, "set", nil, "override a scenario's `key=value`, such as flows.0.source.rate=2Mbps; may be repeated")
	cmd.ValidArgsFunction = completeScenario
	return l
}

// load reads a built-in scenario, a file, or standard input for "-".
func (l *loader) load(nameOrPath string) (*scenarios.Scenario, error) {
	s, err := scenarios.Load(nameOrPath, l.sets...)
	if err != nil {
		return nil, err
	}
	l.showWarnings(s)
	return s, nil
}

// loadAll is load for several. If more than one is "-", standard input has as many YAML documents.
func (l *loader) loadAll(names []string) (list []*scenarios.Scenario, err error) {
	var documents [][]byte
	if piped := len(names) - len(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "-" })); piped > 1 {
		text, err := input.ReadFile("-")
		if err != nil {
			return nil, err
		}
		for _, document := range documentMarker.Split(string(text), -1) {
			if strings.TrimSpace(document) != "" {
				documents = append(documents, []byte(document))
			}
		}
		if len(documents) != piped {
			return nil, input.Errorf(input.Name("-"), 0, `%d of the scenarios are "-", but it has %d; put a line "---" between each two`, piped, len(documents))
		}
	}
	for _, name := range names {
		var s *scenarios.Scenario
		if name != "-" || documents == nil {
			s, err = scenarios.Load(name, l.sets...)
		} else {
			s, err = scenarios.Parse(fmt.Sprint("scenario-", len(list)+1), documents[0], l.sets...)
			documents = documents[1:]
		}
		if err != nil {
			return nil, err
		}
		l.showWarnings(s)
		list = append(list, s)
	}
	return list, nil
}

var documentMarker = regexp.MustCompile(`(?m)^---[ \t\r]*$`)

// showWarnings passes on those of a scenario's warnings that the user has not seen.
func (l *loader) showWarnings(s *scenarios.Scenario) {
	for _, warning := range s.Warnings() {
		if !slices.Contains(l.warned, warning) {
			l.warn(warning)
			l.warned = append(l.warned, warning)
		}
	}
}

// completeScenario offers the built-in names. Where none fits, the shell offers files.
func completeScenario(_ *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	names := slices.DeleteFunc(scenarios.Builtins(), func(name string) bool { return !strings.HasPrefix(name, typed) })
	return names, cobra.ShellCompDirectiveDefault
}
