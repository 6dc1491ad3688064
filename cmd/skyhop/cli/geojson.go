package cli

import (
	"cmp"
	"io"
	"path/filepath"
	"slices"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/output"
	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/scenarios"
)

// geoJSONFlag is --geojson, of a command whose result has figures for each place.
type geoJSONFlag struct {
	results *resultFlags
	path    string
	inputs  []string // which it must not replace
}

// newGeoJSONFlag takes what the file gets, in words for the help.
func newGeoJSONFlag(results *resultFlags, contents string) *geoJSONFlag {
	f := &geoJSONFlag{results: results}
	results.cmd.Flags().StringVar(&f.path, "geojson", "", "write "+contents+" to this `FILE` as GeoJSON; - is standard output, in place of the table")
	return f
}

func (f *geoJSONFlag) given() bool { return f.results.cmd.Flags().Changed("geojson") }

func (f *geoJSONFlag) takesStdout() bool {
	return slices.Contains([]string{"-", "/dev/stdout", "/dev/fd/1"}, f.path)
}

// check makes sure, before long work, that the file can be written.
func (f *geoJSONFlag) check(s *scenarios.Scenario) error {
	f.inputs = slices.Concat(f.results.inputs, s.Files())
	switch {
	case !f.given():
		return nil
	case f.takesStdout() && f.results.json:
		return input.Errorf("", 0, "--geojson %s writes to standard output, and so does --json; give --geojson a file name", f.path)
	case f.path != "" && f.results.saving() && filepath.Dir(f.path) == filepath.Clean(f.results.out):
		return nil // --out will make the folder
	}
	return output.CheckFile(f.path, f.inputs...)
}

// printWithGeoJSON is printResult after the file of --geojson, if any. It prints even if that file could not be written.
func printWithGeoJSON[T any](f *geoJSONFlag, result T, geoJSON func(io.Writer, T) error, table func(T) string) (err error) {
	if f.given() {
		err = output.WriteFile(f.path, func(w io.Writer) error { return geoJSON(w, result) }, f.inputs...)
	}
	if f.takesStdout() {
		return err
	}
	return cmp.Or(err, printResult(f.results.cmd.OutOrStdout(), f.results.json, result, table))
}
