package scenarios

import (
	"slices"
	"strings"

	"github.com/google/jsonschema-go/jsonschema"

	"github.com/skyhop/skyhop/internal/yamltree"
)

// A form is what may be written under a key. The loader and the JSON Schema both follow
// from the forms in keys.go, so they cannot drift apart.
type form interface {
	// read returns the node as viper decodes it: a map, a slice or a value of its field's type.
	read(n *node) (any, error)
	schema() *jsonschema.Schema
}

// A key is one entry that a map may have.
type key struct {
	name     string
	form     form
	fallback string // its default as a user would write it, or required, or optional
	help     string
}

const (
	required = "(required)"
	optional = ""
)

func (k key) hasDefault() bool { return k.fallback != required && k.fallback != optional }

// defaultValue reads the key's default as if it were written at the given place.
func (k key) defaultValue(at place) (any, error) {
	return k.form.read(&node{place: at, kind: scalarNode, text: k.fallback})
}

// A section is a map outside any list. Files that extend each other may each give a part of it,
// and viper fills in its defaults.
type section []key

func (s section) names() []string {
	names := make([]string, len(s))
	for i, k := range s {
		names[i] = k.name
	}
	return names
}

func (s section) has(name string) bool {
	return slices.ContainsFunc(s, func(k key) bool { return k.name == name })
}

func (s section) read(n *node) (any, error) { return s.values(n) }

func (s section) values(n *node) (map[string]any, error) {
	if n.kind != mapNode {
		return nil, n.errorf("is %v, but must be a map with keys from: %s", n, strings.Join(s.names(), ", "))
	}
	for _, c := range n.children {
		if !s.has(c.name) {
			return nil, unknownKey(n, c, s.names())
		}
	}
	values := make(map[string]any, len(n.children))
	for _, k := range s {
		var err error
		if c := n.given(k.name); c != nil {
			values[k.name], err = k.form.read(c)
		} else if k.fallback == required {
			err = missingKey(n, k)
		}
		if err != nil {
			return nil, err
		}
	}
	return values, nil
}

func missingKey(parent *node, k key) error {
	nearest, rest := parent.find(k.name)
	return nearest.errorBelow(rest, "is missing: %s", k.help)
}

func unknownKey(parent, n *node, known []string) error {
	where := ""
	if parent.path != "" {
		where = " in " + parent.path
	}
	return n.place.errorf("unknown key %.60q%s%s", n.name, where, yamltree.KeyHint(n.name, n.kind, known))
}

// A record is a map within a list. Viper does not reach there, so it fills in its own defaults.
type record []key

func (r record) read(n *node) (any, error) { return r.values(n) }

func (r record) values(n *node) (map[string]any, error) {
	values, err := section(r).values(n)
	for _, k := range r {
		if err == nil && k.hasDefault() && values[k.name] == nil {
			values[k.name], err = k.defaultValue(n.place)
		}
	}
	return values, err
}

// A listOf is a list whose items have one form.
type listOf struct {
	item form
	most int
}

func (l listOf) read(n *node) (any, error) {
	if n.kind != listNode {
		return nil, n.errorf("is %v, but must be a list: put it in [ ], or start each item with a dash", n)
	}
	if len(n.children) > l.most {
		return nil, n.errorf("has %d items, but the limit is %d", len(n.children), l.most)
	}
	if len(n.children) == 0 {
		return nil, nil // an empty list is the same as none
	}
	items := make([]any, len(n.children))
	for i, c := range n.children {
		var err error
		if items[i], err = l.item.read(c); err != nil {
			return nil, err
		}
	}
	return items, nil
}

// A refined form adds a step of its own to the reading of another.
type refined struct {
	form
	refine func(n *node, value any) (any, error)
}

func (r refined) read(n *node) (any, error) {
	value, err := r.form.read(n)
	if err != nil {
		return nil, err
	}
	return r.refine(n, value)
}

// namedNumbers is a map from any names to numbers.
type namedNumbers struct{}

// read returns a typed map, whose keys viper leaves in their case and does not split at dots.
func (namedNumbers) read(n *node) (any, error) {
	if n.kind != mapNode {
		return nil, n.errorf("is %v, but must be a map from names to numbers", n)
	}
	var numbers map[string]float64
	for _, c := range n.children {
		if c.kind == nullNode {
			if hint := yamltree.CommaHint(c.name); hint != "" {
				return nil, c.errorf("has no value%s", hint)
			}
			continue
		}
		value, err := number.read(c)
		if err != nil {
			return nil, err
		}
		if numbers == nil {
			numbers = map[string]float64{}
		}
		numbers[c.name] = value.(float64)
	}
	return numbers, nil
}
