package scenarios

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/internal/yamltree"
)

// A place is where a value was written.
type place struct {
	file string // or the --set argument
	line int
	dir  string // what paths written here are relative to
	set  int    // which --set, from 1; 0 in a file
}

func (p place) errorf(format string, args ...any) error {
	return input.Errorf(p.file, p.line, format, args...)
}

const (
	nullNode   = yamltree.Null
	scalarNode = yamltree.Scalar
	listNode   = yamltree.List
	mapNode    = yamltree.Map
)

// A node is a YAML value that knows where it was written. A scalar stays text until its key
// says what it must be, so YAML's own guesses (010 is eight, NO is false) never apply.
type node struct {
	place
	kind     yamltree.Kind
	name     string // its key in the map that holds it
	path     string // the whole key, as in flows[0].source
	text     string
	children []*node // a list's items or a map's entries
}

// errorf returns a mistake whose text follows the node's key.
func (n *node) errorf(format string, args ...any) error {
	return n.errorBelow("", format, args...)
}

// errorBelow is errorf for a key within n, which need not have been written.
func (n *node) errorBelow(key, format string, args ...any) error {
	subject := joinKey(n.path, key)
	if subject == "" {
		subject = "the scenario"
	}
	return n.place.errorf("%s %w", subject, fmt.Errorf(format, args...))
}

// String describes the value for a message.
func (n *node) String() string { return yamltree.Describe(n.kind, n.text) }

// child returns a map's entry by name or a list's item by number, or nil.
func (n *node) child(step string) *node {
	if n.kind == listNode {
		if i, err := strconv.Atoi(step); err == nil && i >= 0 && i < len(n.children) {
			return n.children[i]
		}
		return nil
	}
	for _, c := range n.children {
		if c.name == step {
			return c
		}
	}
	return nil
}

// given is child, except that a key set to null counts as left out.
func (n *node) given(name string) *node {
	if c := n.child(name); c != nil && c.kind != nullNode {
		return c
	}
	return nil
}

// remove takes an entry out of a map.
func (n *node) remove(name string) {
	n.children = slices.DeleteFunc(n.children, func(c *node) bool { return c.name == name })
}

// find follows a key as far as it was written, and returns what is left of it.
func (n *node) find(key string) (nearest *node, rest string) {
	for key != "" {
		step, after := cutKey(key)
		c := n.child(step)
		if c == nil {
			break
		}
		n, key = c, after
	}
	return n, key
}

// label gives n and everything in it their whole keys.
func (n *node) label(path string) {
	n.path = path
	for i, c := range n.children {
		if n.kind == listNode {
			c.label(itemKey(path, i))
		} else {
			c.label(joinKey(path, c.name))
		}
	}
}

// overlay changes n by over: maps merge, and anything else, or a map of another type, replaces.
func (n *node) overlay(over *node) {
	was, now := n.given("type"), over.given("type")
	if n.kind != mapNode || over.kind != mapNode || was != nil && now != nil && was.text != now.text {
		over.name = n.name
		*n = *over
		return
	}
	n.place = over.place
	entries := make(map[string]*node, len(n.children))
	for _, c := range n.children {
		entries[c.name] = c
	}
	for _, c := range over.children {
		if old := entries[c.name]; old != nil {
			old.overlay(c)
		} else {
			n.children = append(n.children, c)
		}
	}
}

// checkNotWiped refuses a key of over with nothing after its colon, where n has a value.
// That is null to YAML, but more often its children are commented out, or not indented.
func (n *node) checkNotWiped(over *node, path string) error {
	if n.kind != mapNode {
		return nil
	}
	for _, c := range over.children {
		switch old := n.given(c.name); {
		case old == nil:
		case c.kind == nullNode && c.text == "":
			return c.place.errorf("%s has no value; take the line out to keep what it inherits, or write null to remove that", joinKey(path, c.name))
		default:
			if err := old.checkNotWiped(c, joinKey(path, c.name)); err != nil {
				return err
			}
		}
	}
	return nil
}

// cutKey takes the first step off a key, which may index a list as flows[0] or as flows.0.
func cutKey(key string) (step, rest string) {
	if inner, ok := strings.CutPrefix(key, "["); ok {
		step, rest, _ = strings.Cut(inner, "]")
	} else if i := strings.IndexAny(key, ".["); i >= 0 {
		step, rest = key[:i], key[i:]
	} else {
		step = key
	}
	return step, strings.TrimPrefix(rest, ".")
}

func joinKey(parent, child string) string {
	if parent == "" || child == "" || child[0] == '[' {
		return parent + child
	}
	return parent + "." + child
}

func itemKey(list string, i int) string { return list + "[" + strconv.Itoa(i) + "]" }
