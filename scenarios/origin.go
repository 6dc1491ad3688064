package scenarios

import (
	"fmt"
	"slices"

	"github.com/skyhop/skyhop/scenarios/internal/form"
)

// An origin is what a loaded scenario remembers of its files. Nothing changes it after
// loading, so copies of a Scenario share it.
type origin struct {
	tree  *form.Node // with an item for each terminal and each flow, shorthands expanded
	files []string   // those read while loading

	flowFiles []string // the lists of flows among them

	warnings  []string
	namesakes map[string][]string // the terminals that shared a name, by that name folded

	populations map[int]float64 // of the terminals, as the list of cities or their files give them
}

// Warnings returns what the user should know about the files that Load read, such as names that it changed.
func (s *Scenario) Warnings() []string { return slices.Clone(s.origin.warnings) }

// listPath returns the path that a {file: ...} of terminals or flows names, and counts it among the files.
func (s *Scenario) listPath(file *form.Node) (string, error) {
	path := resolve(file.Dir, file.Text)
	if problem := fileProblem(path); problem != "" {
		return "", file.Errorf("%s", problem)
	}
	s.origin.files = append(s.origin.files, path)
	return path, nil
}

// Errorf returns a mistake in the input, at the file and line of a key such as
// "flows[0].source.model", or of its nearest parent that was written. The message starts
// with the key, and the format goes on from there:
//
//	s.Errorf("outages[2].satellite", "is %d, but there are only %d satellites", i, n)
//
// For a terminal or a flow that came from a shorthand, the key is that of the shorthand.
func (s *Scenario) Errorf(key, format string, args ...any) error {
	n, rest := s.find(key)
	return n.ErrorBelow(rest, format, args...)
}

func (s *Scenario) find(key string) (nearest *form.Node, rest string) {
	if s.origin.tree == nil {
		return &form.Node{}, key
	}
	return s.origin.tree.Find(key)
}

// where names the place of a key for a message, or gives the key where it has no line.
func (s *Scenario) where(key string) string {
	if n, _ := s.find(key); n.Line > 0 {
		return fmt.Sprintf("%s:%d", n.File, n.Line)
	}
	return key
}

// Files returns, once each, the path of every file that the scenario was read from or names.
// Programs and their arguments count where they are files in its folder.
func (s *Scenario) Files() []string {
	files := append(slices.Clone(s.origin.files), s.Constellation.Elements, s.Links.ISL.Pattern.File)
	addFiles := func(dir string, words []string) {
		for _, word := range words {
			if path := resolve(dir, word); isFile(path) {
				files = append(files, path)
			}
		}
	}
	for i := range s.Flows {
		source := &s.Flows[i].Source
		files = append(files, source.File)
		addFiles(source.Dir, slices.Concat(source.Sender, source.Receiver))
	}
	if s.Routing.Program != nil {
		addFiles(s.Routing.Dir, *s.Routing.Program)
	}
	if p := s.Handover; p != nil {
		addFiles(p.Dir, p.Program)
	}
	if p := s.Congestion; p != nil {
		addFiles(p.Dir, p.Program)
	}
	files = append(files, s.measuredFiles()...)
	if plan := s.Links.Contacts; plan != nil {
		files = append(files, plan.File)
	}
	for _, given := range s.Subscribers {
		files = append(files, given.Cells)
	}
	seen := map[string]bool{"": true}
	return slices.DeleteFunc(files, func(path string) bool {
		twice := seen[path]
		seen[path] = true
		return twice
	})
}

// measuredFiles lists the files of the links' rates and delays, and "" for each link that has none.
func (s *Scenario) measuredFiles() []string {
	ground := &s.Links.Ground
	files := []string{s.Links.ISL.RateFile.File, ground.RateFile.File}
	directions := []*Direction{ground.Up, ground.Down}
	antennas := []*Antenna{s.Links.Gateway}
	for i := range s.Terminals {
		antennas = append(antennas, s.Terminals[i].Ground)
	}
	for _, a := range antennas {
		if a != nil {
			directions = append(directions, &a.Direction, a.Up, a.Down)
		}
	}
	for _, d := range directions {
		if d != nil {
			files = append(files, d.RateFile.File)
		}
	}
	if s.Links.Cables != nil {
		for _, c := range *s.Links.Cables {
			files = append(files, c.RateFile.File, c.DelayFile.File)
		}
	}
	return files
}
