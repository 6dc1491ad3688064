// Package features writes places and their figures as GeoJSON (RFC 7946), for a geographic information system.
package features

import (
	"encoding/json"
	"fmt"
	"io"
	"iter"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
)

// A Feature is a shape and its row of the attribute table.
type Feature[Row any] struct {
	Shape orb.Geometry
	Row   Row // a struct, so that the columns keep their order
}

// Write writes a collection, with one feature on a line.
func Write[Row any](w io.Writer, list iter.Seq[Feature[Row]]) error {
	const perDegree = 1e6 // 11 cm
	fmt.Fprint(w, `{"type":"FeatureCollection","features":[`)
	separator := "\n"
	for f := range list {
		line, err := json.Marshal(struct {
			Type       string            `json:"type"`
			Geometry   *geojson.Geometry `json:"geometry"`
			Properties Row               `json:"properties"`
		}{"Feature", geojson.NewGeometry(orb.Round(f.Shape, perDegree)), f.Row})
		if err == nil {
			_, err = fmt.Fprintf(w, "%s%s", separator, line)
		}
		if err != nil {
			return err
		}
		separator = ",\n"
	}
	_, err := fmt.Fprint(w, "\n]}\n")
	return err
}
