package scenarios

import (
	"encoding/json"
	"strconv"

	"github.com/google/jsonschema-go/jsonschema"
)

// Schema returns a JSON Schema of scenario files, with which editors complete and check keys.
// It knows each key's form and default. The ranges of values are left to Check.
func Schema() ([]byte, error) {
	s := scenarioKeys.schema()
	s.Schema = "http://json-schema.org/draft-07/schema#"
	s.Title = "skyhop scenario"
	s.Definitions = map[string]*jsonschema.Schema{
		"source": sourceForm.schema(), "size": sizeForm.schema(), "period": periodForm.schema(),
	}
	text, err := json.MarshalIndent(s, "", "  ")
	return append(text, '\n'), err
}

// Any key of a section may come from the file that it extends, and null removes one.
func (s section) schema() *jsonschema.Schema {
	object := record(s).schema()
	object.Required = nil
	for name, p := range object.Properties {
		nullable := anyOf(p, &jsonschema.Schema{Type: "null"})
		nullable.Description, p.Description = p.Description, ""
		nullable.Default, p.Default = p.Default, nil
		object.Properties[name] = nullable
	}
	return object
}

func (r record) schema() *jsonschema.Schema {
	object := &jsonschema.Schema{
		Type:                 "object",
		Properties:           map[string]*jsonschema.Schema{},
		PropertyOrder:        section(r).names(),
		AdditionalProperties: &jsonschema.Schema{Not: &jsonschema.Schema{}}, // false
	}
	for _, k := range r {
		p := k.form.schema()
		p.Description = k.help
		if k.fallback == required {
			object.Required = append(object.Required, k.name)
		} else if k.hasDefault() {
			if p.Default = []byte(k.fallback); !json.Valid(p.Default) {
				p.Default = []byte(strconv.Quote(k.fallback))
			}
		}
		object.Properties[k.name] = p
	}
	return object
}

func (l listOf) schema() *jsonschema.Schema {
	return &jsonschema.Schema{Type: "array", Items: l.item.schema(), MaxItems: &l.most}
}

func (v variant) schema() *jsonschema.Schema {
	var types []*jsonschema.Schema
	for _, t := range v {
		types = append(types, record(v.keysOf(t.name)).schema())
	}
	return anyOf(types...)
}

func (e entry) schema() *jsonschema.Schema {
	forms := []*jsonschema.Schema{e.plain.schema()}
	for _, s := range e.shorthands {
		forms = append(forms, s.schema())
	}
	return anyOf(forms...)
}

func (c choice) schema() *jsonschema.Schema {
	s := &jsonschema.Schema{}
	for _, word := range c {
		s.Enum = append(s.Enum, word)
	}
	return s
}

func (s scalar) schema() *jsonschema.Schema {
	if len(s.words) > 0 {
		return anyOf(s.words.schema(), &jsonschema.Schema{Types: s.types, Pattern: "[0-9]"})
	}
	return &jsonschema.Schema{Types: s.types}
}

func (s shorthand) schema() *jsonschema.Schema { return s.keys().schema() }
func (e either) schema() *jsonschema.Schema    { return anyOf(e.short.schema(), e.long.schema()) }

func (l listOrOne) schema() *jsonschema.Schema { return anyOf(l.list.schema(), l.one.schema()) }

// A defined form is used so often that the schema spells it out once, among its definitions.
type defined struct {
	form
	name string
}

func (d defined) schema() *jsonschema.Schema {
	return anyOf(&jsonschema.Schema{Ref: "#/definitions/" + d.name})
}

func (namedNumbers) schema() *jsonschema.Schema {
	return &jsonschema.Schema{Type: "object", AdditionalProperties: number.schema()}
}

// anyOf joins alternatives into one flat list.
func anyOf(forms ...*jsonschema.Schema) *jsonschema.Schema {
	all := &jsonschema.Schema{}
	for _, f := range forms {
		if f.AnyOf != nil {
			all.AnyOf = append(all.AnyOf, f.AnyOf...)
		} else {
			all.AnyOf = append(all.AnyOf, f)
		}
	}
	return all
}
