package report

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/format"
	"github.com/skyhop/skyhop/internal/sphere"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

// A NetworkLink is one direction of a link at one time.
type NetworkLink struct {
	From    string          `json:"from"`
	To      string          `json:"to"`
	Kind    string          `json:"kind"` // isl, ground or cable
	Km      analysis.Figure `json:"km"`   // of a cable, the great circle between its ends if both have a place
	DelayMs analysis.Figure `json:"delay_ms"`
	RateBps analysis.Figure `json:"rate_bps"`
	TimeS   float64         `json:"time_s"`

	FromNode int `json:"from_node"`
	ToNode   int `json:"to_node"`
}

// A NetworkNode is a satellite or a terminal at one time. It has no place if it has decayed, or is a terminal that was given none.
type NetworkNode struct {
	Node       int             `json:"node"`
	Name       string          `json:"name"`
	Kind       string          `json:"kind"` // satellite, gateway or terminal
	Relays     bool            `json:"relays"`
	Lat        analysis.Figure `json:"lat"`
	Lon        analysis.Figure `json:"lon"`
	AltitudeKm analysis.Figure `json:"altitude_km"`
}

// NetworkNodes returns all of a network's nodes at a time.
func NetworkNodes(s *scenarios.Scenario, net *sim.Network, t float64) (nodes []NetworkNode) {
	sky := net.Sky()
	for node, relays := range net.Relays() {
		lat, lon, km := sky.Earth.Under(sky.Position(node, t))
		n := NetworkNode{Node: node, Name: strconv.Itoa(node), Kind: "satellite", Relays: relays}
		if node >= sky.Satellites() {
			terminal := &s.Terminals[node-sky.Satellites()]
			if n.Name, n.Kind = terminal.Name, "terminal"; terminal.Gateway {
				n.Kind = "gateway"
			}
			if !terminal.HasPlace() {
				lat, lon, km = math.NaN(), math.NaN(), math.NaN()
			}
		}
		n.Lat, n.Lon, n.AltitudeKm = toDecimals(lat, 6), toDecimals(lon, 6), toDecimals(km, 4)
		nodes = append(nodes, n)
	}
	return nodes
}

// NetworkLinks advances a network to each time, and yields the links that work then.
func NetworkLinks(s *scenarios.Scenario, net *sim.Network, times iter.Seq[float64]) iter.Seq[NetworkLink] {
	sky := net.Sky()
	name := func(node int) string {
		if node < sky.Satellites() {
			return strconv.Itoa(node)
		}
		return s.Terminals[node-sky.Satellites()].Name
	}
	cableKm := func(a, b int, t float64) float64 {
		var ends [2]orb.Point
		for i, node := range []int{a, b} {
			if !s.Terminals[node-sky.Satellites()].HasPlace() {
				return math.NaN()
			}
			ends[i][1], ends[i][0], _ = sky.Earth.Under(sky.Position(node, t))
		}
		return sphere.GreatCircleKm(ends[0], ends[1])
	}
	return func(yield func(NetworkLink) bool) {
		for t := range times {
			net.AdvanceTo(t)
			for _, l := range net.Links() {
				if !net.Works(l) {
					continue
				}
				from, to := l.Ends()
				kind, km := "isl", sky.Distance(from, to, t)
				if from >= sky.Satellites() {
					kind, km = "cable", cableKm(from, to, t)
				} else if to >= sky.Satellites() {
					kind = "ground"
				}
				for range 2 {
					delayMs, bps := 1000*net.Delay(from, to), net.RateBps(from, to)
					if !yield(NetworkLink{name(from), name(to), kind, toDecimals(km, 3), toDecimals(delayMs, 6), toDecimals(bps, 3), t, from, to}) {
						return
					}
					from, to = to, from
				}
			}
		}
	}
}

func toDecimals(x float64, decimals int) analysis.Figure {
	return analysis.Figure(math.Round(x*math.Pow10(decimals)) / math.Pow10(decimals))
}

// NetworkCSV writes a row for each link, with its time as a last column if that is wanted.
func NetworkCSV(w io.Writer, links iter.Seq[NetworkLink], withTimes bool) error {
	header := []string{"from", "to", "kind", "km", "delay_ms", "rate_bps", "time_s"}
	if !withTimes {
		header = header[:len(header)-1]
	}
	plain := func(f analysis.Figure) string {
		if !f.Exists() {
			return ""
		}
		return strconv.FormatFloat(float64(f), 'f', -1, 64)
	}
	out := csv.NewWriter(w) // which keeps its first error
	_ = out.Write(header)
	for l := range links {
		row := []string{format.CSVText(l.From), format.CSVText(l.To), l.Kind, plain(l.Km), plain(l.DelayMs), plain(l.RateBps), plain(toDecimals(l.TimeS, 7))}
		if err := out.Write(row[:len(header)]); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// NetworkJSON writes the links one at a time, since those of many steps may not fit in memory.
func NetworkJSON(w io.Writer, scenario string, nodes []NetworkNode, links iter.Seq[NetworkLink]) error {
	name, _ := json.Marshal(scenario)
	fmt.Fprintf(w, "{\n  \"scenario\": %s,\n  \"links\": ", name)
	if err := writeRows(w, links); err != nil {
		return err
	}
	fmt.Fprint(w, ",\n  \"nodes\": ")
	err := writeRows(w, slices.Values(nodes))
	fmt.Fprint(w, "\n}\n")
	return err
}

// writeRows writes a list with an item on each line.
func writeRows[T NetworkLink | NetworkNode](w io.Writer, rows iter.Seq[T]) error {
	fmt.Fprint(w, "[")
	separator := ""
	for item := range rows {
		row, _ := json.Marshal(item)
		if _, err := fmt.Fprintf(w, "%s\n    %s", separator, row); err != nil {
			return err
		}
		separator = ","
	}
	_, err := io.WriteString(w, "\n  ]")
	return err
}
