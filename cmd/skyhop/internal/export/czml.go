package export

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
)

// An object is a CZML packet, or one of its properties.
type object map[string]any

// czml writes one packet on a line. An id holds only a node's number, so that no name can break a reference,
// and no name goes into a description, which Cesium reads as HTML.
func (sc *scene) czml(w io.Writer) error {
	separator := "[\n"
	var failure error
	put := func(packet object) {
		if failure != nil {
			return
		}
		var text []byte
		if text, failure = json.Marshal(packet); failure == nil {
			_, failure = fmt.Fprintf(w, "%s%s", separator, text)
		}
		separator = ",\n"
	}
	const playSeconds = 120 // in which the clock runs through the scenario
	put(object{"id": "document", "version": "1.0", "name": sc.name, "clock": object{
		"interval": sc.interval(0, sc.duration), "currentTime": sc.date(0), "multiplier": math.Ceil(sc.duration / playSeconds),
		"range": "LOOP_STOP", "step": "SYSTEM_CLOCK_MULTIPLIER",
	}})
	for i, n := range sc.nodes {
		if n.track != nil {
			put(sc.nodePacket(i))
		}
	}
	for i := range sc.routes {
		for _, packet := range sc.routePackets(i) {
			put(packet)
		}
	}
	fmt.Fprint(w, "\n]\n")
	return failure
}

func (sc *scene) interval(start, stop float64) string { return sc.date(start) + "/" + sc.date(stop) }

func (sc *scene) id(node int) string {
	if sc.isSatellite(node) {
		return "satellite/" + strconv.Itoa(node)
	}
	return "terminal/" + strconv.Itoa(node-sc.satellites)
}

func (sc *scene) nodePacket(i int) object {
	n := &sc.nodes[i]
	position, point := object{"referenceFrame": "FIXED"}, object{"pixelSize": 4}
	packet := object{"id": sc.id(i), "name": n.name, "description": n.about, "position": position, "point": point}
	var numbers []float64
	for _, s := range n.track {
		numbers = append(numbers, s.t, math.Round(1e3*s.km.X), math.Round(1e3*s.km.Y), math.Round(1e3*s.km.Z))
	}
	if len(n.track) == 1 {
		position["cartesian"] = numbers[1:]
	} else {
		position["cartesian"], position["epoch"] = numbers, sc.date(0)
		packet["availability"] = sc.interval(0, n.track[len(n.track)-1].t)
	}
	if sc.isSatellite(i) {
		position["interpolationAlgorithm"], position["interpolationDegree"] = "LAGRANGE", lagrangeDegree
		return packet
	}
	label := object{"text": n.name, "font": "14px sans-serif", "horizontalOrigin": "LEFT", "pixelOffset": object{"cartesian2": []int{8, 0}}}
	packet["label"], point["pixelSize"], point["color"] = label, 8, rgba([3]int{255, 255, 0})
	if n.grounded {
		point["heightReference"], label["heightReference"] = "CLAMP_TO_GROUND", "CLAMP_TO_GROUND"
	}
	return packet
}

// routePackets returns a route's line, which follows its nodes, and then a line over the ground for each cable that it uses.
func (sc *scene) routePackets(i int) []object {
	r, id := &sc.routes[i], "route/"+strconv.Itoa(i)
	if r.spells == nil {
		return nil
	}
	line := func(id, arcType string, positions any, times []string) object {
		return object{"id": id, "name": r.name, "availability": times, "polyline": object{
			"positions": positions, "arcType": arcType, "width": 2, "material": object{"solidColor": object{"color": rgba(colourOf(i))}},
		}}
	}
	var positions []object
	var times []string
	var cables [][2]int
	cableTimes := map[[2]int][]string{}
	for _, s := range r.spells {
		interval := sc.interval(s.start, s.stop)
		positions, times = append(positions, object{"interval": interval, "references": sc.references(s.nodes)}), append(times, interval)
		for hop := 1; hop < len(s.nodes); hop++ {
			if ends := [2]int(s.nodes[hop-1:]); sc.isCable(ends[0], ends[1]) {
				if cableTimes[ends] == nil {
					cables = append(cables, ends)
				}
				cableTimes[ends] = append(cableTimes[ends], interval)
			}
		}
	}
	packets := []object{line(id, "NONE", positions, times)}
	for k, ends := range cables {
		packets = append(packets, line(id+"/cable/"+strconv.Itoa(k), "GEODESIC", object{"references": sc.references(ends[:])}, cableTimes[ends]))
	}
	return packets
}

func (sc *scene) references(nodes []int) (list []string) {
	for _, node := range nodes {
		list = append(list, sc.id(node)+"#position")
	}
	return list
}

func rgba(colour [3]int) object { return object{"rgba": append(colour[:], 255)} }
