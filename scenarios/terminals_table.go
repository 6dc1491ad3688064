package scenarios

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/internal/units"
)

// A terminalRow is a terminal from a list, with its place there: a line, or a key in GeoJSON.
type terminalRow struct {
	Terminal
	line int
	key  string
}

// readTerminals reads a list of terminals, whose format it tells by the content.
func readTerminals(path string) ([]terminalRow, error) {
	text, err := input.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return parseTerminals(path, text)
}

var looksLikeJSON = regexp.MustCompile(`^\s*[{[]|"type"\s*:\s*"Feature`)

func parseTerminals(name string, text []byte) ([]terminalRow, error) {
	parse := parseTerminalTable
	if looksLikeJSON.Match(text[:min(len(text), 4096)]) {
		parse = parseGeoJSON
	}
	rows, err := parse(name, text)
	if err == nil && len(rows) == 0 {
		err = input.Errorf(name, 0, "the file lists no terminals")
	}
	return rows, err
}

func tooManyTerminals(name string, line int) error {
	return input.Errorf(name, line, "the file has more terminals than the limit of %d", maxTerminals)
}

// What a list may call a terminal's name, in order of preference.
var nameHeadings = []string{"name", "terminal", "station", "site", "city", "place", "label", "title", "id"}

// terminalColumns says which column holds what; -1 is none.
type terminalColumns struct {
	name, lat, lon, gateway    int
	metres, km, feet, altitude int // the last has no unit in its heading
}

func parseTerminalTable(name string, text []byte) ([]terminalRow, error) {
	table, err := input.NewTable(bytes.NewReader(text), name, 3)
	if err != nil {
		return nil, fmt.Errorf("%w; the columns are name, lat and lon, and cities without those go in the scenario's own list", err)
	}
	if table.Width() == 0 {
		return nil, nil
	}
	columns, err := findTerminalColumns(table, name)
	if err != nil {
		return nil, err
	}
	var rows []terminalRow
	for table.Next() {
		if len(rows) == maxTerminals {
			return nil, tooManyTerminals(name, table.Line())
		}
		t, err := columns.terminal(table)
		if err != nil {
			return nil, err
		}
		rows = append(rows, terminalRow{Terminal: t, line: table.Line()})
	}
	return rows, table.Err()
}

func findTerminalColumns(table *input.Table, file string) (terminalColumns, error) {
	var err error
	column := func(headings ...string) int {
		i, columnErr := table.Column(headings...)
		err = errors.Join(err, columnErr)
		return i
	}
	c := terminalColumns{
		name:     column(nameHeadings...),
		lat:      column("lat", "latitude", "lat_deg", "latitude_deg", "latitude_degrees"),
		lon:      column("lon", "longitude", "long", "lng", "lon_deg", "longitude_deg", "longitude_degrees"),
		gateway:  column("gateway", "is_gateway"),
		metres:   column("altitude_m", "alt_m", "height_m", "elevation_m", "elev_m", "elevation", "elev"),
		km:       column("altitude_km", "alt_km", "height_km", "elevation_km"),
		feet:     column("altitude_ft", "alt_ft", "height_ft", "elevation_ft", "elev_ft"),
		altitude: column("altitude", "alt", "height"),
	}
	hemisphere := column("ns", "ew", "hemisphere", "lat_dir", "lon_dir", "lat_ref", "lon_ref", "lat_hemisphere", "lon_hemisphere")
	switch header := table.Header(); {
	case hemisphere >= 0:
		return c, input.Errorf(file, 0, "the column %q would not be read; put the hemisphere with the angle, as in 33.9S or -33.9", header[hemisphere])
	case err != nil || c.name >= 0 && c.lat >= 0 && c.lon >= 0:
		return c, err
	case header != nil:
		return c, input.Errorf(file, 0, "the header must have the columns name, lat and lon, but it has %.200q", strings.Join(header, ", "))
	case table.Width() == 5 || table.Width() == 8:
		// Hypatia's id, name, latitude, longitude and elevation, and perhaps x, y and z.
		return terminalColumns{name: 1, lat: 2, lon: 3, metres: 4, gateway: -1, km: -1, feet: -1, altitude: -1}, nil
	}
	return c, input.Errorf(file, 0, "nothing says which column is which; add a first line such as name,lat,lon")
}

func (c terminalColumns) terminal(table *input.Table) (Terminal, error) {
	t := Terminal{Name: cleanName(table.Text(c.name))}
	if slices.Contains([]string{"total", "totals", "grand total", "average"}, strings.ToLower(t.Name)) {
		return t, table.Errorf(c.name, "%q looks like a spreadsheet's sum, not a terminal; take out the row", t.Name)
	}
	var err error
	if table.Header() == nil {
		if _, err := table.Int(0); err != nil {
			return t, table.Errorf(0, "without a header the file must be Hypatia's, whose rows start with a number; add a first line such as name,lat,lon")
		}
	}
	if t.Lat, err = units.Latitude(table.Text(c.lat)); err != nil {
		return t, table.Errorf(c.lat, "%w", err)
	}
	if t.Lon, err = units.Longitude(table.Text(c.lon)); err != nil {
		return t, table.Errorf(c.lon, "%w", err)
	}
	if text := table.Text(c.gateway); text != "" {
		if t.Gateway, err = parseBool(text); err != nil {
			return t, table.Errorf(c.gateway, "%w", err)
		}
	}
	km, err := c.altitudeKm(table)
	t.Altitude = Length(km)
	return t, err
}

func (c terminalColumns) altitudeKm(table *input.Table) (float64, error) {
	for _, column := range []int{c.metres, c.km, c.feet, c.altitude} {
		text := table.Text(column)
		if text == "" {
			continue
		}
		if unicode.IsLetter(rune(text[len(text)-1])) { // the cell has its own unit
			km, err := units.Length(text)
			if err != nil {
				return 0, table.Errorf(column, "%w", err)
			}
			return km, nil
		}
		x, err := table.Number(column)
		switch {
		case column == c.metres:
			x /= 1000
		case column == c.feet:
			x *= 0.0003048
		case column == c.altitude && x != 0:
			err = table.Errorf(column, "%s may be metres or km; name the column altitude_m or altitude_km", text)
		}
		return x, err
	}
	return 0, nil
}
