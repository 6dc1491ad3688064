package experiment

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/internal/output"
	"github.com/skyhop/skyhop/sim"
)

const (
	// format is that of the manifest, the stored runs and results.csv. Adding a key or a last column does not change it.
	format       = 1
	manifestName = "sweep.json"
	runsName     = "runs"
)

// A manifest says which sweep a folder holds. It has what the user gave, and not the scenarios made of that,
// since those gain keys from one release to the next.
type manifest struct {
	Format       int      `json:"format"`
	ID           string   `json:"id"`     // which each stored run repeats
	Skyhop       string   `json:"skyhop"` // the version that began it
	Builtin      string   `json:"builtin,omitempty"`
	Sets         []string `json:"set,omitempty"`
	Vary         []Axis   `json:"vary"`
	Replications int      `json:"replications"`
	Files        []digest `json:"files,omitempty"`
}

// A digest stands for a file's contents. Its path is only for messages, so the file may move.
type digest struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

func digestBytes(path string, contents []byte) digest {
	sum := sha256.Sum256(contents)
	return digest{path, hex.EncodeToString(sum[:])}
}

// digestFiles takes each path once, in order.
func digestFiles(paths []string) (digests []digest, err error) {
	seen := map[string]bool{}
	for _, path := range paths {
		if seen[path] {
			continue
		}
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			return nil, input.Errorf(path, 0, "a sweep reads this for each run, so it must be a plain file")
		}
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		sum := sha256.New()
		_, err = io.Copy(sum, file)
		if err = errors.Join(err, file.Close()); err != nil {
			return nil, err
		}
		digests, seen[path] = append(digests, digest{path, hex.EncodeToString(sum.Sum(nil))}), true
	}
	return digests, nil
}

// identity is a digest of all that difference looks at.
func (m manifest) identity() string {
	text := fmt.Appendf(nil, "%q %q %q %d", m.Builtin, m.Sets, m.Vary, m.Replications)
	for _, file := range m.Files {
		text = append(text, file.SHA256...)
	}
	return digestBytes("", text).SHA256[:16]
}

// difference says how the stored sweep m differs from the one asked for. It is empty if they are the same.
func (m manifest) difference(asked manifest) string {
	switch {
	case m.Builtin != asked.Builtin && m.Builtin != "":
		return "its scenario is the built-in " + m.Builtin
	case m.Builtin != asked.Builtin:
		return "its scenario is a file"
	case !slices.Equal(m.Sets, asked.Sets) && len(m.Sets) == 0:
		return "it has no --set"
	case !slices.Equal(m.Sets, asked.Sets):
		return "it has --set " + strings.Join(m.Sets, " --set ")
	case m.lists() != asked.lists():
		return "it has" + m.lists()
	case m.Replications != asked.Replications:
		return fmt.Sprintf("it has --replications %d", m.Replications)
	}
	for i, file := range asked.Files[:min(len(m.Files), len(asked.Files))] {
		if file.SHA256 != m.Files[i].SHA256 {
			return fmt.Sprintf("%s is not what %s was then", file.Path, m.Files[i].Path)
		}
	}
	if len(m.Files) != len(asked.Files) {
		return fmt.Sprintf("it reads %d files, not %d", len(m.Files), len(asked.Files))
	}
	return ""
}

func (m manifest) lists() (text string) {
	for _, axis := range m.Vary {
		text += " --vary " + axis.String()
	}
	return text
}

// A store is a sweep's folder. Each file in it appears whole, so any number of shards may share it.
type store struct {
	dir      string
	manifest manifest
	exists   bool
}

// openStore checks that a folder holds the sweep that is asked for, or no results at all.
func openStore(dir string, asked manifest) (store, error) {
	asked.Format, asked.ID = format, asked.identity()
	// These are looked for first, since another shard may be making the manifest and then them.
	results := []string{runsName, "results.csv", "summary.csv", "report.html"}
	results = slices.DeleteFunc(results, func(name string) bool {
		_, err := os.Lstat(filepath.Join(dir, name))
		return err != nil
	})
	path := filepath.Join(dir, manifestName)
	if _, err := os.Lstat(path); err != nil || dir == "" {
		if len(results) > 0 && dir != "" {
			return store{}, input.Errorf(dir, 0, "this folder holds %s but no %s, so its results are not this sweep's; choose another folder", results[0], manifestName)
		}
		return store{dir, asked, false}, output.CheckDir(dir)
	}
	text, err := input.ReadFile(path)
	if err != nil {
		return store{}, err
	}
	stored, err := parseManifest(path, text)
	if err != nil {
		return store{}, err
	}
	if difference := stored.difference(asked); difference != "" {
		return store{}, input.Errorf(dir, 0, "this folder holds a different sweep: %.1000s; choose another folder", difference)
	}
	return store{dir, stored, true}, output.CheckDir(dir)
}

func parseManifest(path string, text []byte) (m manifest, err error) {
	// Unmarshal goes on past a value of the wrong type, so a later format's number is still read.
	err = json.Unmarshal(text, &m)
	switch {
	case m.Format > format:
		return m, input.Errorf(path, 0, "this sweep has format %d, but this skyhop reads only up to %d; it needs a newer skyhop", m.Format, format)
	case err != nil || m.Format < 1 || m.ID == "":
		return m, input.Errorf(path, 0, "this is not the manifest of a sweep; choose another folder")
	}
	return m, nil
}

// create writes the manifest, and only then makes the folder of runs.
func (s *store) create() error {
	if err := os.MkdirAll(s.dir, 0o777); err != nil {
		return err
	}
	if !s.exists {
		if err := writeJSON(filepath.Join(s.dir, manifestName), s.manifest, "  "); err != nil {
			return err
		}
		s.exists = true
	}
	return os.MkdirAll(filepath.Join(s.dir, runsName), 0o777)
}

type storedRun struct {
	Sweep       string      `json:"sweep"`
	Point       int         `json:"point"`
	Replication int         `json:"replication"`
	Result      *sim.Result `json:"result"`
}

// errDamaged is the state in which a power cut can leave a file that was not yet on the disk.
var errDamaged = errors.New("the file is damaged")

func (s *store) runPath(point, replication int) string {
	return filepath.Join(s.dir, runsName, fmt.Sprintf("%d-%d.json", point, replication))
}

func (s *store) write(point, replication int, result *sim.Result) error {
	return writeJSON(s.runPath(point, replication), storedRun{s.manifest.ID, point, replication, result}, "")
}

func (s *store) read(point, replication int) (*sim.Result, error) {
	path := s.runPath(point, replication)
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var run storedRun
	switch err := json.Unmarshal(text, &run); {
	case err != nil || run.Result == nil || len(run.Result.Flows) == 0:
		return nil, fmt.Errorf("%s: %w", path, errDamaged)
	case run.Sweep != s.manifest.ID || run.Point != point || run.Replication != replication:
		return nil, input.Errorf(path, 0, "this is a run of a different sweep or point; move it out of the folder")
	}
	return run.Result, nil
}

func writeJSON[T manifest | storedRun](path string, value T, indent string) error {
	return output.WriteFile(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", indent)
		encoder.SetEscapeHTML(false)
		return encoder.Encode(value)
	})
}

// CheckNoSweep returns a mistake if a folder holds a sweep, whose page and plots other results would replace.
func CheckNoSweep(dir string) error {
	if _, err := os.Lstat(filepath.Join(dir, manifestName)); err == nil && dir != "" {
		return input.Errorf(dir, 0, "this folder holds a sweep; choose another folder")
	}
	return nil
}
