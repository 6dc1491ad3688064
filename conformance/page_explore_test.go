//go:build conformance

package conformance

import (
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

const dishStudy = `
extends: starlink-service
duration: 60s
terminals: [{name: dish, lat: 48.4, lon: -123.4}, {name: pop, lat: 47.6, lon: -122.3, gateway: true}]
flows:
  - {name: "=down", from: pop, to: dish, source: {type: cbr, rate: 80kbps, size: 1000}}
  - {name: up, from: dish, to: pop, source: {type: cbr, rate: 400kbps, size: 200}}
`

// delaysInTrace returns the time of arrival and the delay in ms of each packet of a flow.
func delaysInTrace(t *testing.T, scenario string, flow int) (packets [][2]float64) {
	file := filepath.Join(t.TempDir(), "s.yaml")
	writeText(t, file, scenario)
	printed(t, "run", file, "--trace", file+".tr", "--trace-digits", "9", "--trace-ends")
	text, err := os.ReadFile(file + ".tr")
	if err != nil {
		t.Fatal(err)
	}
	born := map[string]float64{}
	for line := range strings.Lines(string(text)) {
		fields := strings.Fields(line)
		seconds, _ := strconv.ParseFloat(fields[1], 64)
		if _, known := born[fields[11]]; !known {
			born[fields[11]] = seconds
		} else if fields[0] == "r" && fields[7] == strconv.Itoa(flow) && strings.HasPrefix(fields[9], fields[3]+".") {
			packets = append(packets, [2]float64{seconds, 1000 * (seconds - born[fields[11]])})
		}
	}
	return packets
}

func TestPageZoomsToTheSpikeOfAHold(t *testing.T) {
	packets := delaysInTrace(t, dishStudy, 1)
	spike := slices.MaxFunc(packets, func(a, b [2]float64) int { return int(math.Copysign(1, a[1]-b[1])) })
	onBothScreens(t, writeReport(t, dishStudy, "run", "s.yaml"), func(t *testing.T, s screen) {
		s.zoomTo(spike[0], 0.7)
		r := s.timeRange("#beside")
		if last := s.timeRange(`[data-plot="1"]`); r[0] > spike[0] || r[1] < spike[0] || last != r {
			t.Fatalf("the plots show %v and %v, for a spike at %g s", r, last, spike[0])
		}
		top := s.atTime("#beside", spike[0], 0.04)
		if s.tap(top); !s.phone { // a second tap would zoom
			s.point(top)
		}
		s.wantText("#tip", fmt.Sprintf("up: dish to pop: one packet, %.5g ms", spike[1]))
		s.wantText("#tip", "2026-05-30 00:00:")
		s.wantText("#flow :checked", "up: dish to pop")
		s.wantText("#route", "dish → ")
		s.wantText("#clicked", " frames and holds)")
		s.wantText("#change", "dish handed over")
		var heldMs float64
		_, held, _ := strings.Cut(s.text("#change"), "waited up to ")
		if _, err := fmt.Sscan(held, &heldMs); err != nil || heldMs > spike[1] || heldMs < spike[1]-15 { // the rest is propagation
			t.Errorf("a spike of %g ms is explained as %q", spike[1], s.text("#change"))
		}
		s.wantText("#busiest", "satellite → dish")
		s.picture("spike")

		rows, err := csv.NewReader(strings.NewReader(s.saved("CSV"))).ReadAll()
		if err != nil || !slices.ContainsFunc(rows, func(row []string) bool { return row[0] == "'=down: pop to dish" }) {
			t.Fatalf("the CSV file is %q: %v", rows, err)
		}
		rows = slices.DeleteFunc(rows, func(row []string) bool { return row[0] != "up: dish to pop" || row[1] != "packet" })
		for _, row := range rows {
			seconds, _ := strconv.ParseFloat(row[2], 64)
			ms, _ := strconv.ParseFloat(row[3], 64)
			if !slices.ContainsFunc(packets, func(p [2]float64) bool { return math.Abs(p[0]-seconds) < 1e-6 && math.Abs(p[1]-ms) < 1e-3 }) {
				t.Errorf("the trace has no packet like %v", row)
			}
		}
		if len(rows) < 10 {
			t.Errorf("only %d packets were saved", len(rows))
		}
		if svg := s.saved("SVG"); xml.Unmarshal([]byte(svg), new(struct{})) != nil || !strings.Contains(svg, "Delay over time") || strings.Contains(svg, "var(") {
			t.Errorf("the SVG file is %.300s", svg)
		}
		if picture, err := png.Decode(strings.NewReader(s.saved("PNG"))); err != nil || picture.Bounds().Dx() != 1800 {
			t.Errorf("the PNG file is wrong: %v", err)
		}

		if from := s.at("#beside .area", 0.3, 0.5); s.phone {
			s.drag(from, point{from.X + 100, from.Y})
		} else {
			s.do(chromedp.Focus(chromedp.CSS("#beside .sheet")), chromedp.KeyEvent(kb.ArrowLeft))
			s.settle()
		}
		if moved := s.timeRange("#beside"); moved[0] >= r[0] || math.Abs(moved[1]-moved[0]-r[1]+r[0]) > 1e-9 {
			t.Errorf("panning took the plot from %v to %v", r, moved)
		}
		s.press(`#beside [title="Show the whole run"]`)
		if whole := s.timeRange(`[data-plot="0"]`); whole != [2]float64{0, 60} {
			t.Errorf("after Reset the plot shows %v", whole)
		}
	})
}

func TestPageBlamesNoHoldWhereThereIsNoneAndNamesAFailure(t *testing.T) {
	page := openReport(t, writeReport(t, strings.Replace(dishStudy, "80kbps", "800kbps", 1), "run", "s.yaml"), 10e6)
	for _, seconds := range []string{"13", "28", "43", "58"} { // the downlink has frames, but no hold
		if page.set("time", seconds); strings.Contains(page.text("#change"), "waited up to") {
			t.Errorf("at %s s the page says %q", seconds, page.text("#change"))
		}
	}
	page = openReport(t, writeReport(t, "", "run", "beijing-capetown-cbr", "--set", "duration=20s", "--set", "outages=[{satellite: 23, start: 10s}]"), 3e6)
	page.set("time", "11")
	page.wantText("#change", "Satellite 23 lost all its links, as in a failure.")
}

// manyFlows joins the largest cities. One flow, which is in no sample, overloads its uplink.
func manyFlows(flows int) string {
	cities := strings.Fields("Tokyo Delhi Shanghai Cairo Lagos London Lima Sydney Nairobi Chicago Jakarta Madrid Bangkok Tehran Bogota Toronto Manila Paris Dhaka Luanda")
	var text strings.Builder
	text.WriteString("extends: starlink-550\nduration: 100s\nterminals: [Perth, " + strings.Join(cities, ", ") + "]\nflows:\n")
	for i := range flows {
		from, to, rate := cities[i%20], cities[(i%20+1+i/20%19)%20], "10kbps"
		if i == 77 {
			from, rate = "Perth", "20Mbps"
		}
		fmt.Fprintf(&text, "  - {from: %s, to: %s, source: {type: poisson, rate: %s, size: 1000}}\n", from, to, rate)
	}
	return text.String()
}

func TestPageFollowsAnyFlowAndGoesBack(t *testing.T) {
	onBothScreens(t, writeReport(t, manyFlows(300), "run", "s.yaml"), func(t *testing.T, s screen) {
		follows := func(flow, ends string) {
			t.Helper()
			s.settle()
			s.wantText("#flow :checked", flow)
			from, to, _ := strings.Cut(ends, " to ")
			if route := s.text("#route"); !strings.HasPrefix(route, from+" → ") || !strings.Contains(route, " → "+to+" (") {
				t.Errorf("the menu has %s, and the map has %s", s.text("#flow :checked"), route)
			}
		}
		back := func() {
			evaluate[bool](s.tab, `new Promise((done) => { addEventListener("popstate", () => done(true), { once: true }); history.back() })`)
		}
		s.set("flow", "77: Perth to Delhi (lost most)")
		follows("77: ", "Perth to Delhi")
		s.set("flow", "299: Luanda to Bogota")
		follows("299: ", "Luanda to Bogota")
		s.set("time", "100")
		if strings.HasPrefix(s.text("#change"), "None") {
			t.Error("the route of a flow that is not plotted never changes")
		}
		back()
		follows("77: ", "Perth to Delhi")
		s.set("time", "100")
		s.wantText("#change", "At ") // and not between two distant samples
		evaluate[bool](s.tab, `new Promise((done) => { addEventListener("popstate", () => done(true), { once: true }); history.forward() })`)
		follows("299: ", "Luanda to Bogota")
		back()

		// The lowest curve of a plot far below the map is that of the flow with the least delay.
		const plot = `[data-plot="0"]`
		lowest := s.atTime(plot, 50, 0.99)
		scrolled := evaluate[float64](s.tab, "scrollY")
		s.tap(lowest)
		name := strings.SplitN(s.text("#tip .nearest"), ": ", 3)
		follows(name[0]+": ", name[1])
		s.wantText(plot+" .aside", name[1])
		if now := evaluate[float64](s.tab, "scrollY"); math.Abs(now-scrolled) > 150 || name[0] == "77" {
			t.Errorf("a click on flow %s moved the page from %g to %g", name[0], scrolled, now)
		}
		s.press(".aside a")
		if !evaluate[bool](s.tab, `["chart", "beside"].every((id) => { const box = document.getElementById(id).getBoundingClientRect();
			return box.top >= 0 && box.bottom <= innerHeight })`) {
			t.Error("the map and its plot are not in view together")
		}
		s.picture("many")
		back()
		follows(name[0]+": ", name[1])
		s.do(chromedp.Reload())
		follows(name[0]+": ", name[1])
		small := evaluate[[]string](s.tab, `[...document.querySelectorAll("button, select, input, nav a")]
			.filter((e) => e.offsetHeight > 0 && Math.min(e.offsetWidth, e.offsetHeight) < 44).map((e) => e.outerHTML)`)
		if s.phone && len(small) > 0 {
			t.Errorf("these are too small to touch: %.300q", small)
		}
	})
}

func TestMapOfServiceFindsACityAndReadsACell(t *testing.T) {
	dir := writeReport(t, `
extends: starlink-service
duration: 30s
terminals: [{name: tema-gateway, lat: 5.7, lon: 0.0, gateway: true}]
subscribers: [{country: Ghana, count: 20000, demand: 25Mbps}]
`, "service", "s.yaml")
	var result struct {
		Cells []struct{ Lat, Lon, Subscribers float64 }
	}
	if text, err := os.ReadFile(filepath.Join(dir, "results.json")); err != nil || json.Unmarshal(text, &result) != nil {
		t.Fatal("results.json cannot be read", err)
	}
	const kumasiLat, kumasiLon = 6.688, -1.624
	nearest := slices.MinFunc(result.Cells, func(a, b struct{ Lat, Lon, Subscribers float64 }) int {
		return int(1e6 * (math.Hypot(a.Lat-kumasiLat, a.Lon-kumasiLon) - math.Hypot(b.Lat-kumasiLat, b.Lon-kumasiLon)))
	})
	want := fmt.Sprintf("Subscribers: %g", nearest.Subscribers)
	onBothScreens(t, dir, func(t *testing.T, s screen) {
		const canvas = `[data-map="0"] canvas`
		outlook := func(selector string) [3]float64 {
			return evaluate[[3]float64](s.tab, `{ const { lon, lat, zoom } = document.querySelector(%q).dataset; [lon, lat, zoom].map(Number) }`, selector)
		}
		search := func(text string) {
			evaluate[string](s.tab, `document.querySelector("[type=search]").value = ""`)
			s.do(chromedp.SendKeys(chromedp.CSS(`[data-map="0"] input`), text+"\r"))
		}
		search("kumasi")
		s.wantText(".found", want)
		s.press(`[data-map="0"] [title="Zoom in"]`)
		if at := outlook(canvas); math.Hypot(at[0]-kumasiLon, at[1]-kumasiLat) > 0.5 || at[2] < 4 || at != outlook(`[data-map="1"] canvas`) {
			t.Errorf("the map looks at %v", at)
		}
		search("Kumasi")
		middle := s.at(canvas, 0.5, 0.5)
		s.point(middle)
		s.wantText("#tip", want)
		s.picture("service")
		s.drag(middle, point{middle.X + 40, middle.Y})
		if at := outlook(canvas); at[0] >= kumasiLon {
			t.Errorf("a drag to the east left the map at %v", at)
		}
		search("tema-g")
		s.wantText(".found", "tema-gateway, a gateway, at 5.70° N")
		search("Atlantis")
		s.wantText(".found", "no terminal or large city")
	})
}

func TestSweepKeepsItsLabelsInView(t *testing.T) {
	dir := writeReport(t, "", "sweep", "beijing-capetown-pareto", "--set", "duration=20s", "--vary", "flows.0.source.size=200,1000", "--replications", "2")
	onBothScreens(t, dir, func(t *testing.T, s screen) {
		s.wantText("#section-0 p", "The mean delay is lowest with flows.0.source.size=200 (point 0)")
		s.wantText("tbody tr:first-child mark", ".")
		s.picture("sweep")
		if !evaluate[bool](s.tab, `{ const box = document.querySelector(".table .scroll"); box.scrollLeft = 1000;
			box.querySelector("td").getBoundingClientRect().left >= box.getBoundingClientRect().left && box.scrollLeft > 0 === %t }`, s.phone) {
			t.Error("the first column has scrolled out of view")
		}
	})
}

// BenchmarkPageOfAThousandFlows times a click that picks another flow, up to the frame that shows the answer.
func BenchmarkPageOfAThousandFlows(b *testing.B) {
	dir := writeReport(b, manyFlows(1000), "run", "s.yaml")
	s, slowest := screen{tab: openReport(b, dir, 10e6)}, time.Duration(0)
	targets := []point{s.atTime("#beside", 30, 0.99), s.atTime("#beside", 60, 0.01)}
	for i := 0; b.Loop(); i++ {
		before, start := s.text("#route"), time.Now()
		s.mouse(chromedp.MousePressed, targets[i%2])
		s.mouse(chromedp.MouseReleased, targets[i%2])
		evaluate[bool](s.tab, `new Promise((done) => requestAnimationFrame(() => setTimeout(done, 0, true)))`)
		if slowest = max(slowest, time.Since(start)); i > 0 && s.text("#route") == before {
			b.Fatal("the click picked no other flow")
		}
	}
	info, err := os.Stat(filepath.Join(dir, "report.html"))
	if err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(float64(slowest.Milliseconds()), "slowest-ms")
	b.ReportMetric(float64(info.Size())/1e6, "page-MB")
}
