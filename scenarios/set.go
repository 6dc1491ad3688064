package scenarios

import (
	"fmt"
	"strconv"
	"strings"
)

// An override is one --set key=value.
type override struct {
	key   string
	value *node
}

func parseOverrides(sets []string) ([]override, error) {
	overrides := make([]override, len(sets))
	for i, set := range sets {
		from := place{file: fmt.Sprintf("--set %.200s", set), dir: ".", set: i + 1}
		key, text, _ := strings.Cut(set, "=")
		key, text = strings.TrimSpace(key), strings.TrimSpace(text)
		if key == "" || text == "" {
			return nil, from.errorf("write it as key=value, such as duration=60s; the value null removes a key")
		}
		// Only a list, a map or quoted text is YAML. Anything else is taken whole, with its colons and #s.
		value := &node{place: from, kind: scalarNode, text: text}
		if text == "null" || strings.ContainsRune(`[{"'`, rune(text[0])) {
			var err error
			if value, err = parseYAML([]byte(text), from); err != nil {
				return nil, err
			}
		}
		overrides[i] = override{key, value}
	}
	return overrides, nil
}

// apply lays the value over its key in the tree, making the maps on the way to it.
// The number after a list's last item adds one, and null takes an item out.
func (o override) apply(tree *node) error {
	from := o.value.place
	n, path := tree, ""
	for depth, rest := 0, o.key; rest != ""; depth++ {
		var step string
		step, rest = cutKey(rest)
		index, err := strconv.Atoi(step)
		numbered := err == nil
		if n.kind == nullNode {
			n.kind, n.place = mapNode, from
			if numbered {
				n.kind = listNode
			}
		}
		switch {
		case step == "" || depth > maxNesting:
			return from.errorf("a key is up to %d names and numbers between dots, such as flows.0.source.rate", maxNesting)
		case n.kind == scalarNode:
			return from.errorf("%s is %v, which has no keys; set it whole", path, n)
		case n.kind == listNode && !numbered:
			return from.errorf("%s is a list, so a number comes next, as in %s.0.%s", path, path, step)
		case n.kind == listNode && (index < 0 || index > len(n.children)):
			return from.errorf("%s has no item %d: it has %d, numbered from 0", path, index, len(n.children))
		}
		if n.child(step) == nil {
			n.children = append(n.children, &node{place: from, name: step})
		}
		if n.kind == listNode && rest == "" && o.value.kind == nullNode {
			n.children = append(n.children[:index], n.children[index+1:]...)
			return nil
		}
		n, path = n.child(step), joinKey(path, step)
	}
	n.overlay(o.value)
	return nil
}
