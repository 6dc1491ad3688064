package scenarios

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/skyhop/skyhop/internal/input"
)

// parseGeoJSON reads the points of a FeatureCollection, or one Feature (RFC 7946).
func parseGeoJSON(name string, text []byte) ([]terminalRow, error) {
	var file struct {
		Type     string
		Features [maxTerminals + 1]json.RawMessage // the decoder skips what an array has no room for
		CRS      struct{ Properties struct{ Name string } }
	}
	err := json.Unmarshal(text, &file)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, input.Errorf(name, 1+bytes.Count(text[:syntax.Offset], []byte("\n")), "this is not valid JSON: %w", err)
	}
	switch crs := file.CRS.Properties.Name; {
	case err != nil || file.Type != "Feature" && file.Type != "FeatureCollection":
		return nil, input.Errorf(name, 0, "this is JSON, but not a GeoJSON FeatureCollection of points")
	case crs != "" && !strings.HasSuffix(crs, "CRS84") && !strings.HasSuffix(crs, ":4326"):
		return nil, input.Errorf(name, 0, "the coordinates are in %.60q, but must be WGS 84 longitude and latitude", crs)
	case file.Features[maxTerminals] != nil:
		return nil, tooManyTerminals(name, 0)
	case file.Type == "Feature":
		file.Features[0], file.Features[1] = text, nil
	}
	var rows []terminalRow
	for i := 0; file.Features[i] != nil; i++ {
		row := terminalRow{key: itemKey("features", i)}
		if row.Terminal, err = featureTerminal(file.Features[i]); err != nil {
			return nil, input.Errorf(name, 0, "%s %w", row.key, err)
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func featureTerminal(text []byte) (Terminal, error) {
	if len(text) > input.MaxLineBytes {
		return Terminal{}, fmt.Errorf("is over the limit of %d MiB, so it is hardly a Point", input.MaxLineBytes>>20)
	}
	// orb keeps two coordinates however many there are, so they are counted here, and the height read.
	var raw struct {
		Geometry struct{ Coordinates []*float64 }
	}
	err := json.Unmarshal(text, &raw)
	position := raw.Geometry.Coordinates
	if err != nil || len(position) < 2 || slices.Contains(position, nil) {
		return Terminal{}, errors.New("is not a Point with a longitude and a latitude")
	}
	feature, err := geojson.UnmarshalFeature(text)
	if err != nil {
		return Terminal{}, fmt.Errorf("is not valid: %w", err)
	}
	point, ok := feature.Geometry.(orb.Point)
	if !ok {
		return Terminal{}, errors.New("is not a Point")
	}
	t := Terminal{Name: cmp.Or(property(feature, nameHeadings...), jsonText(feature.ID)), Lat: point.Lat(), Lon: point.Lon()}
	if len(position) > 2 {
		t.Altitude = Length(*position[2] / 1000)
	}
	if t.Name == "" {
		return t, errors.New(`has no "name" among its properties`)
	}
	if gateway := property(feature, "gateway"); gateway != "" {
		if t.Gateway, err = parseBool(gateway); err != nil {
			return t, fmt.Errorf("has a gateway property, but %w", err)
		}
	}
	return t, nil
}

// property returns the first of the named properties that a feature has, in any case.
func property(feature *geojson.Feature, names ...string) string {
	keys := slices.Sorted(maps.Keys(feature.Properties))
	for _, name := range names {
		for _, key := range keys {
			if text := jsonText(feature.Properties[key]); text != "" && strings.EqualFold(key, name) {
				return text
			}
		}
	}
	return ""
}

// jsonText returns a JSON scalar as text, and anything else as "".
func jsonText(value any) string {
	switch v := value.(type) {
	case string:
		return cleanName(v)
	case float64:
		return show(v)
	case bool:
		return strconv.FormatBool(v)
	}
	return ""
}
