package scenarios

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// parseYAML reads one YAML document into a tree, with its aliases and merge keys expanded.
func parseYAML(text []byte, from place) (*node, error) {
	// Text copied from a web page is often indented with these.
	text = bytes.ReplaceAll(text, []byte(noBreakSpace), []byte(" "))
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	b := treeBuilder{from: from}
	tree := &node{place: from}
	for {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return tree, nil
		case err != nil:
			return nil, b.syntaxError(err, text)
		}
		n, err := b.build(document.Content[0], 0)
		switch {
		case err != nil:
			return nil, err
		case tree.kind == nullNode:
			tree = n
		case n.kind != nullNode:
			return nil, b.at(document.Line).errorf("a second YAML document starts here, but a file holds one scenario")
		}
	}
}

type treeBuilder struct {
	from   place
	values int
}

func (b *treeBuilder) at(line int) place {
	p := b.from
	if p.set == 0 {
		p.line = line
	}
	return p
}

func (b *treeBuilder) build(y *yaml.Node, depth int) (*node, error) {
	n := &node{place: b.at(y.Line)}
	if y.Kind == yaml.AliasNode {
		y = y.Alias
	}
	if b.values++; b.values > maxValues {
		return nil, n.place.errorf("with its aliases expanded, the YAML is over the limit of %d values", maxValues)
	}
	if depth > maxNesting {
		return nil, n.place.errorf("the YAML is nested deeper than the limit of %d levels", maxNesting)
	}
	if y.Style&yaml.TaggedStyle != 0 && !strings.HasPrefix(y.Tag, "!!") {
		return nil, n.place.errorf("the YAML tag %s has no meaning here; put text that starts with ! in quotes", y.Tag)
	}
	switch {
	case y.Kind == yaml.MappingNode:
		n.kind = mapNode
		return n, b.addEntries(n, y, depth)
	case y.Kind == yaml.SequenceNode:
		n.kind = listNode
		for _, item := range y.Content {
			c, err := b.build(item, depth+1)
			if err != nil {
				return nil, err
			}
			n.children = append(n.children, c)
		}
	case y.ShortTag() != "!!null":
		n.kind, n.text = scalarNode, y.Value
	}
	return n, nil
}

func (b *treeBuilder) addEntries(n *node, y *yaml.Node, depth int) error {
	lines := map[string]int{}
	var merged []*node
	for i := 0; i < len(y.Content); i += 2 {
		key := y.Content[i]
		if key.Kind != yaml.ScalarNode {
			return b.at(key.Line).errorf("a key must be a word, not a list, a map or an alias")
		}
		if first, twice := lines[key.Value]; twice {
			return b.at(key.Line).errorf("duplicate key %q; it is also on line %d%s", key.Value, first, commaHint(key.Value))
		}
		lines[key.Value] = key.Line
		c, err := b.build(y.Content[i+1], depth+1)
		switch {
		case err != nil:
			return err
		case key.ShortTag() != "!!merge":
			c.name, c.place = key.Value, b.at(key.Line)
			n.children = append(n.children, c)
		case c.kind == listNode:
			merged = c.children
		default:
			merged = []*node{c}
		}
	}
	for _, m := range merged {
		if m.kind != mapNode {
			return m.place.errorf("<< takes the keys of a map, but this is %v", m)
		}
		for _, c := range m.children {
			if _, own := lines[c.name]; !own {
				lines[c.name] = c.line
				n.children = append(n.children, c)
			}
		}
	}
	return nil
}

// commaHint explains a key that is a number: {lat: 39,9} is the two entries "lat: 39" and "9".
func commaHint(key string) string {
	if key == "" || key[0] < '0' || key[0] > '9' {
		return ""
	}
	return "; between braces a comma ends the value, so write numbers with a decimal point and no commas"
}

var yamlError = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)`)

// syntaxError rewords the library's error, which holds its line only as text.
func (b *treeBuilder) syntaxError(err error, text []byte) error {
	parts := yamlError.FindStringSubmatch(err.Error())
	line, _ := strconv.Atoi(parts[1]) // 0 where the library names none
	cause := parts[2]
	tab := bytes.Index(text, []byte("\n\t"))
	switch {
	case strings.Contains(cause, "max depth"):
		return b.at(line).errorf("the YAML is nested deeper than the limit of %d levels", maxNesting)
	case bytes.HasPrefix(text, []byte("```")):
		return b.at(1).errorf("``` is Markdown, not YAML; take out those lines")
	case tab >= 0 && (strings.Contains(cause, "tab character") || strings.Contains(cause, "cannot start any token")):
		return b.at(bytes.Count(text[:tab], []byte("\n")) + 2).errorf("this line starts with a tab, but YAML is indented with spaces")
	}
	return b.at(line).errorf("this is not valid YAML: %s", cause)
}
