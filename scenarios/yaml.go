package scenarios

import (
	"errors"

	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/internal/yamltree"
)

var suggest = yamltree.Suggest

// parseYAML reads one YAML document that was written at the given place.
func parseYAML(text []byte, from place) (*node, error) {
	tree, err := yamltree.Parse(text, from.file, "scenario")
	if mistake, ok := errors.AsType[*input.Mistake](err); ok {
		mistake.Line = from.at(mistake.Line).line
	}
	if err != nil {
		return nil, err
	}
	return from.adopt(tree), nil
}

// adopt gives each value of a tree its place.
func (p place) adopt(y *yamltree.Node) *node {
	n := &node{place: p.at(y.Line), kind: y.Kind, name: y.Name, text: y.Text}
	for _, c := range y.Children {
		n.children = append(n.children, p.adopt(c))
	}
	return n
}

// at returns a line of the same file. A --set has no lines.
func (p place) at(line int) place {
	if p.set == 0 {
		p.line = line
	}
	return p
}
