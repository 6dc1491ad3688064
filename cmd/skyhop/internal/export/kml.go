package export

import (
	"encoding/xml"
	"fmt"
	"html"
	"io"
	"strings"
)

// kml leaves it to the writer to report a failed write.
func (sc *scene) kml(w io.Writer) error {
	fmt.Fprintf(w, `%s<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2">`+"\n<Document>%s\n", xml.Header, kmlName(sc.name))
	// Thousands of labels and tracks would hide the Earth.
	fmt.Fprintln(w, `<Style id="satellite"><IconStyle><scale>0.4</scale></IconStyle><LabelStyle><scale>0</scale></LabelStyle><LineStyle><color>00ffffff</color></LineStyle></Style>`)
	fmt.Fprintln(w, `<Style id="terminal"><IconStyle><scale>0.8</scale></IconStyle></Style>`)
	for i := range sc.routes {
		c := colourOf(i)
		fmt.Fprintf(w, `<Style id="route-%d"><LineStyle><color>ff%02x%02x%02x</color><width>2</width></LineStyle></Style>`+"\n", i, c[2], c[1], c[0])
	}
	sc.kmlNodes(w, "Satellites", "satellite", sc.nodes[:sc.satellites])
	sc.kmlNodes(w, "Terminals", "terminal", sc.nodes[sc.satellites:])
	for i, r := range sc.routes {
		fmt.Fprintf(w, "<Folder>%s\n", kmlName(r.name))
		for _, s := range r.spells {
			fmt.Fprintf(w, "<Placemark><name>%s s</name><TimeSpan><begin>%s</begin><end>%s</end></TimeSpan><styleUrl>#route-%d</styleUrl><MultiGeometry>",
				decimal(s.start), sc.date(s.start), sc.date(s.stop), i)
			sc.kmlLines(w, s)
			fmt.Fprintln(w, "</MultiGeometry></Placemark>")
		}
		fmt.Fprintln(w, "</Folder>")
	}
	_, err := fmt.Fprintln(w, "</Document>\n</kml>")
	return err
}

func (sc *scene) kmlNodes(w io.Writer, folder, style string, nodes []node) {
	fmt.Fprintf(w, "<Folder>%s\n", kmlName(folder))
	for _, n := range nodes {
		if n.track == nil {
			continue
		}
		fmt.Fprintf(w, "<Placemark>%s%s<styleUrl>#%s</styleUrl>", kmlName(n.name), kmlDescription(n.about+": "+n.name), style)
		if len(n.track) == 1 {
			fmt.Fprintf(w, "<Point>%s<coordinates>%s</coordinates></Point></Placemark>\n", altitudeMode(n.grounded), placeOf(n.track[0]).join(","))
			continue
		}
		fmt.Fprintf(w, "<gx:MultiTrack>%s\n", altitudeMode(n.grounded))
		for _, part := range cutAtDateLine(n.track) {
			fmt.Fprintf(w, "<gx:Track>%s\n", altitudeMode(n.grounded))
			for _, p := range part {
				fmt.Fprintf(w, "<when>%s</when>\n", sc.date(p.t))
			}
			for _, p := range part {
				fmt.Fprintf(w, "<gx:coord>%s</gx:coord>\n", p.join(" "))
			}
			fmt.Fprintln(w, "</gx:Track>")
		}
		fmt.Fprintln(w, "</gx:MultiTrack></Placemark>")
	}
	fmt.Fprintln(w, "</Folder>")
}

// kmlLines draws a route as it is at the start of a spell: straight through space, and over the ground along cables.
func (sc *scene) kmlLines(w io.Writer, s spell) {
	for nodes := s.nodes; len(nodes) > 1; {
		isCable, hops := sc.isCable(nodes[0], nodes[1]), 1
		for hops+1 < len(nodes) && sc.isCable(nodes[hops], nodes[hops+1]) == isCable {
			hops++
		}
		var corners []sample
		for _, node := range nodes[:hops+1] {
			corners = append(corners, sample{s.start, sc.nodes[node].at(s.start)})
		}
		for _, part := range cutAtDateLine(corners) {
			points := make([]string, len(part))
			for i, p := range part {
				points[i] = p.join(",")
			}
			fmt.Fprint(w, "<LineString>")
			if isCable {
				fmt.Fprint(w, "<tessellate>1</tessellate>")
			}
			fmt.Fprintf(w, "%s<coordinates>%s</coordinates></LineString>", altitudeMode(isCable), strings.Join(points, " "))
		}
		nodes = nodes[hops:]
	}
}

func altitudeMode(grounded bool) string {
	if grounded {
		return "<altitudeMode>clampToGround</altitudeMode>"
	}
	return "<altitudeMode>absolute</altitudeMode>"
}

// kmlName replaces angle brackets, because some viewers read a name as HTML and others as text, so that no escape suits both.
func kmlName(name string) string {
	return "<name>" + xmlText(strings.NewReplacer("<", "‹", ">", "›").Replace(name)) + "</name>"
}

// kmlDescription escapes text twice, since a description is HTML within XML. A balloon would also expand $[name].
func kmlDescription(text string) string {
	return "<description>" + xmlText(strings.ReplaceAll(html.EscapeString(text), "$", "&#36;")) + "</description>"
}

func xmlText(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder cannot fail
	return escaped.String()
}
