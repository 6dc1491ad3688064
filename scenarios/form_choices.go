package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"github.com/skyhop/skyhop/internal/input"
)

// The forms that may be written in more than one way.

// A variant is a record whose keys depend on its type.
type variant []variantType

type variantType struct {
	name string
	keys record
}

func (v variant) names() []string {
	names := make([]string, len(v))
	for i, t := range v {
		names[i] = t.name
	}
	return names
}

// keysOf returns the keys of the named type, "type" among them, or nil if there is no such type.
func (v variant) keysOf(name string) section {
	i := slices.IndexFunc(v, func(t variantType) bool { return t.name == name })
	if i < 0 {
		return nil
	}
	return append(section{{"type", oneOf(name), required, "which of the other keys apply"}}, v[i].keys...)
}

func (v variant) read(n *node) (any, error) {
	if n.kind != mapNode {
		return nil, n.errorf("is %v, but must be a map such as {type: %s, ...}", n, v[0].name)
	}
	typ := n.given("type")
	if typ == nil {
		for _, c := range n.children {
			if c.name != "type" && input.Nearest(c.name, []string{"type"}) != "" || strings.Contains(c.name, ":") {
				return nil, unknownKey(n, c, []string{"type"})
			}
		}
		return nil, missingKey(n, key{name: "type", help: "one of " + strings.Join(v.names(), ", ")})
	}
	keys := v.keysOf(typ.text)
	if keys == nil {
		return nil, typ.errorf("%s", choice(v.names()).refusal(typ.text))
	}
	for _, c := range slices.Clone(n.children) {
		switch {
		case keys.has(c.name) || !slices.ContainsFunc(v, func(t variantType) bool { return section(t.keys).has(c.name) }):
		case c.kind == nullNode || c.set < typ.set:
			// A --set of the type alone keeps the keys that both types take.
			n.remove(c.name)
		default:
			return nil, c.errorf("%s", doesNotBelong(typ.text, keys))
		}
	}
	n.place = later(n.place, typ.place)
	return record(keys).read(n)
}

func doesNotBelong(typ string, keys section) string {
	return fmt.Sprintf("does not belong to the type %s, whose keys are %s", typ, strings.Join(keys.names(), ", "))
}

// later returns b if a later --set wrote it, and else a.
func later(a, b place) place {
	if b.set > a.set {
		return b
	}
	return a
}

// An either is written short, as a scalar, or long, as a map.
type either struct{ short, long form }

func (e either) read(n *node) (any, error) {
	if n.kind == mapNode {
		return e.long.read(n)
	}
	return e.short.read(n)
}

// A shorthand is a record that stands for others, such as {file: cities.csv}. Its own keys
// are no fields of a Scenario: they are read from the tree when it is expanded.
type shorthand struct {
	own  record // the first marks the shorthand
	rest record
}

func (s shorthand) mark() string { return s.own[0].name }
func (s shorthand) keys() record { return slices.Concat(s.own, s.rest) }

func (s shorthand) read(n *node) (any, error) {
	values, err := s.keys().values(n)
	for _, k := range s.own {
		delete(values, k.name)
	}
	return values, err
}

// An entry of a list is a plain record, or the first shorthand whose mark it has.
type entry struct {
	plain      record
	shorthands []shorthand
}

func (e entry) read(n *node) (any, error) {
	known := section(e.plain).names()
	for _, s := range e.shorthands {
		if n.given(s.mark()) != nil {
			return s.read(n)
		}
		known = append(known, s.mark())
	}
	for _, c := range n.children {
		if n.kind == mapNode && !slices.Contains(known, c.name) {
			return nil, unknownKey(n, c, known)
		}
	}
	return e.plain.read(n)
}

// A listOrOne is a list, or one shorthand that stands for all of it.
type listOrOne struct {
	list listOf
	one  shorthand
}

func (l listOrOne) read(n *node) (any, error) {
	if n.kind != mapNode || n.given(l.one.mark()) == nil {
		return l.list.read(n)
	}
	item, err := l.one.read(n)
	return []any{item}, err
}
