package scenarios

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/go-viper/mapstructure/v2"
	"github.com/spf13/viper"

	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/internal/yamltree"
	"github.com/skyhop/skyhop/scenarios/internal/form"
)

// Load reads and checks a scenario: a built-in one by its name, a file by its path,
// or standard input as "-". Each of the sets is a key=value that overrides the files,
// such as "flows.0.source.rate=2Mbps".
func Load(nameOrPath string, sets ...string) (*Scenario, error) {
	d, err := openDocument(nameOrPath, form.Place{Dir: "."})
	if err != nil {
		return nil, err
	}
	return d.load(sets)
}

// Parse is Load for YAML in memory. It is treated as a file of the given name:
// errors cite that name, and paths in the YAML are relative to its folder.
func Parse(name string, yaml []byte, sets ...string) (*Scenario, error) {
	text, err := input.DecodeNamed(yaml, name)
	if err != nil {
		return nil, err
	}
	return document{form.Place{File: name, Dir: filepath.Dir(name)}, baseName(name), "", text}.load(sets)
}

// A document is the text of one scenario, before it is laid over those that it extends.
type document struct {
	form.Place
	name string // the scenario's, unless it gives one
	path string // empty unless it was read from a file
	text []byte
}

// openDocument finds the scenario that is named at the given place.
func openDocument(nameOrPath string, named form.Place) (document, error) {
	if text, err := Builtin(nameOrPath); err == nil {
		return document{form.Place{File: "built-in " + nameOrPath, Dir: "."}, nameOrPath, "", text}, nil
	}
	if nameOrPath == "-" && named.File == "" {
		text, err := readStart("-")
		return document{form.Place{File: input.Name("-"), Dir: "."}, "stdin", "", text}, err
	}
	path := resolve(named.Dir, nameOrPath)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || nameOrPath == "" {
		hint := yamltree.Suggest(baseName(nameOrPath), Builtins(), "the built-in ones are")
		if isFile(path + ".yaml") {
			hint = fmt.Sprintf("; did you mean %q?", nameOrPath+".yaml")
		}
		return document{}, named.Errorf("%q is neither a file nor a built-in scenario%s", nameOrPath, hint)
	}
	text, err := readStart(path)
	return document{form.Place{File: path, Dir: filepath.Dir(path)}, baseName(path), path, text}, err
}

// readStart reads a file, but no more than it takes to see that it is over the limit.
func readStart(path string) ([]byte, error) {
	file, err := input.Open(path)
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	return text, errors.Join(err, file.Close())
}

func (d document) load(sets []string) (*Scenario, error) {
	overrides, err := form.ParseOverrides(sets)
	if err != nil {
		return nil, err
	}
	tree, err := d.parse()
	if err != nil {
		return nil, err
	}
	// A new base goes under the file; every other override goes over it.
	for _, o := range overrides {
		if o.Key == "extends" {
			err = errors.Join(err, o.Apply(tree))
		}
	}
	if err != nil {
		return nil, err
	}
	s := &Scenario{}
	s.origin, err = inherit(tree, []document{d})
	if err != nil {
		return nil, err
	}
	for _, o := range overrides {
		if err := o.Apply(s.origin.tree); err != nil {
			return nil, err
		}
	}
	s.origin.tree.Remove("extends")
	s.origin.tree.SetPaths("")
	s.Name = d.name
	for _, step := range []func() error{s.decode, s.placePrograms, s.expandTerminals, s.addPlanNodes, s.placeStorms, s.expandCables, s.expandFlows, s.Check, s.inclineShells} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	s.warnOfSatelliteEnds()
	return s, nil
}

func (d document) parse() (*form.Node, error) {
	if len(d.text) > maxFileBytes {
		return nil, d.Errorf("a scenario file may hold at most %d MiB; long lists of terminals go in a file of their own", maxFileBytes>>20)
	}
	tree, err := form.ParseYAML(d.text, d.Place)
	switch {
	case err != nil:
		return nil, err
	case tree.Kind == yamltree.Null:
		return nil, d.Errorf("there is no scenario here: the file is empty, or holds only comments")
	case tree.Kind != yamltree.Map:
		return nil, tree.Errorf("is %v, but must be a map, with lines such as \"extends: iridium\"", tree)
	}
	tree.Place = d.Place
	return tree, nil
}

// inherit lays the tree of the chain's last document over that of the scenario it extends.
func inherit(tree *form.Node, chain []document) (origin, error) {
	var o origin
	if extends := tree.Given("extends"); extends == nil {
		o.tree = tree
	} else {
		base, err := openBase(extends, chain)
		if err != nil {
			return o, err
		}
		baseTree, err := base.parse()
		if err != nil {
			return o, err
		}
		o, err = inherit(baseTree, append(chain, base))
		if err != nil {
			return o, err
		}
		o.tree.Remove("name")
		o.tree.Remove("description")
		if err := o.tree.CheckNotBlanked(tree, ""); err != nil {
			return o, err
		}
		o.tree.Overlay(tree)
	}
	if path := chain[len(chain)-1].path; path != "" {
		o.files = slices.Insert(o.files, 0, path)
	}
	// A newer file may mean something else by any of its keys, so this comes before they are read.
	if version := tree.Given("version"); version != nil {
		version.SetPaths("version")
		if v, err := wholeNumber.Read(version); err == nil && v.(int64) > 1 {
			return o, version.Errorf(newerVersion, v)
		}
	}
	return o, nil
}

const newerVersion = "is %d, but this skyhop reads only version 1; the file needs a newer skyhop"

func openBase(extends *form.Node, chain []document) (document, error) {
	extends.SetPaths("extends")
	if extends.Kind != yamltree.Scalar {
		return document{}, extends.Errorf("is %v, but must be one built-in scenario or path", extends)
	}
	if len(chain) >= maxExtends {
		return document{}, extends.Errorf("makes a chain of more files than the limit of %d", maxExtends)
	}
	base, err := openDocument(extends.Text, extends.Place)
	if err != nil {
		return document{}, err
	}
	if start := slices.IndexFunc(chain, base.sameFile); start >= 0 {
		var loop []string
		for _, d := range chain[start:] {
			loop = append(loop, d.File)
		}
		return document{}, extends.Errorf("makes a loop: %s extends %s", strings.Join(loop, " extends "), base.File)
	}
	return base, nil
}

func (d document) sameFile(other document) bool {
	a, errA := os.Stat(d.path)
	b, errB := os.Stat(other.path)
	return errA == nil && errB == nil && os.SameFile(a, b)
}

// decode reads the tree by the forms of its keys, and has viper add the defaults and fill in s.
func (s *Scenario) decode() error {
	values, err := scenarioKeys.Values(s.origin.tree)
	if err != nil {
		return err
	}
	delete(values, "climate") // the terminals take it from the tree
	moveToFields(values)
	v := viper.New()
	return errors.Join(
		setDefaults(v, "", key{Form: scenarioKeys}),
		v.MergeConfigMap(values),
		v.UnmarshalExact(s, decodeByTags),
	)
}

// decodeByTags has a decoder take values as they are, since the forms have given each its field's type.
func decodeByTags(c *mapstructure.DecoderConfig) {
	c.TagName, c.WeaklyTypedInput, c.DecodeHook = "yaml", false, nil
	c.SquashTagOption = "inline"
}

// resolve returns the path, from the working folder, of one that was written in dir.
func resolve(dir, path string) string {
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	if path == "-" { // a file of that name, not standard input
		return "./-"
	}
	return path
}

// baseName is a file's name without its folder and endings: "study" for runs/study.yaml.gz.
func baseName(path string) string {
	name := filepath.Base(path)
	for _, ending := range []string{".gz", ".zst", ".yaml", ".yml", ".json"} {
		name = strings.TrimSuffix(name, ending)
	}
	return name
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// setDefaults gives viper the default of the key at path, or those of all the keys in its section.
func setDefaults(v *viper.Viper, path string, k key) error {
	if form.HasDefault(k) {
		value, err := form.DefaultValue(k, form.Place{})
		v.SetDefault(path, value)
		return err
	}
	var err error
	switch f := k.Form.(type) {
	case checked:
		err = setDefaults(v, path, key{Form: f.Form})
	case section:
		for _, inner := range f {
			err = errors.Join(err, setDefaults(v, form.JoinKey(path, inner.Name), inner))
		}
	}
	return err
}
