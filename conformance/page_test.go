//go:build conformance

package conformance

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	requests "github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

// A tab is a report open in Chromium. The test fails if the page writes to the console or asks for anything.
type tab struct {
	testing.TB
	ctx context.Context
}

func openReport(t testing.TB, dir string, mostBytes int64) tab {
	t.Helper()
	path := filepath.Join(dir, "report.html")
	if info, err := os.Stat(path); err != nil || info.Size() > mostBytes {
		t.Fatalf("the page is missing or over %d bytes: %v %v", mostBytes, info, err)
	}
	ctx, stop := context.WithTimeout(context.Background(), 3*time.Minute)
	ctx, quit := chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(peer(t, "chromium")), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))...)
	ctx, _ = chromedp.NewContext(ctx)
	t.Cleanup(func() { _ = chromedp.Cancel(ctx); quit(); stop() })

	var mutex sync.Mutex
	var seen []string
	err := chromedp.Listen(ctx, func(event any) {
		mutex.Lock()
		defer mutex.Unlock()
		switch e := event.(type) {
		case *requests.EventRequestWillBeSent:
			if !strings.HasPrefix(e.Request.URL, "data:") { // a picture that the page has made itself
				seen = append(seen, e.Request.URL)
			}
		case *runtime.EventExceptionThrown:
			seen = append(seen, (&chromedp.ExceptionError{ExceptionDetails: e.ExceptionDetails}).Error())
		case *runtime.EventConsoleAPICalled:
			seen = append(seen, "console."+string(e.Type))
		case *log.EventEntryAdded:
			seen = append(seen, e.Entry.Text)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		mutex.Lock()
		defer mutex.Unlock()
		if len(seen) == 0 || slices.ContainsFunc(seen, func(url string) bool { return strings.TrimSuffix(url, "#map") != "file://"+path }) {
			t.Errorf("the requests and the console show more than the page itself: %q", seen)
		}
	})
	page := tab{t, ctx}
	page.do(chromedp.EmulateViewport(1200, 900), chromedp.Navigate("file://"+path))
	return page
}

func (p tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	if err := chromedp.Do(p.ctx, steps...); err != nil {
		p.Fatal(err)
	}
}

func evaluate[T any](p tab, format string, args ...any) T {
	p.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, args...), chromedp.EvalAwaitPromise))
	if err != nil {
		p.Fatal(err)
	}
	return value
}

func (p tab) wantText(selector, want string) {
	p.Helper()
	if got := evaluate[string](p, "document.querySelector(%q).textContent", selector); !strings.Contains(got, want) {
		p.Errorf("%s is %q, which lacks %q", selector, got, want)
	}
}

// set gives a control a value, as the user would.
func (p tab) set(id, value string) {
	p.Helper()
	evaluate[bool](p, `{ const e = document.getElementById(%q); e.value = %q;
		e.dispatchEvent(new Event("input")); e.dispatchEvent(new Event("change")) }`, id, value)
}

// The colours of the route in use and of the one before, as red, green and blue.
const routeInk, beforeInk = "[0, 114, 178]", "[174, 188, 203]"

// A satellite on the route is a dot in the route's colour with a white rim. The load of its downlink covers the middle of the dot.
var satelliteInks = []string{routeInk, "[255, 255, 255]", "[224, 96, 156]", "[251, 144, 64]"}

// inked reports whether a colour shows in a part of a flat map that has Greenwich in the middle.
func (p tab) inked(ink string, west, east, south, north float64) bool {
	p.Helper()
	return evaluate[bool](p, `{
		const [ink, west, east, south, north] = [%s, %g, %g, %g, %g], chart = document.getElementById("chart");
		const copy = new OffscreenCanvas(chart.width, chart.height).getContext("2d"), scale = chart.width / 360;
		copy.drawImage(chart, 0, 0);
		const { data } = copy.getImageData((west + 180) * scale, (90 - north) * scale, (east - west) * scale, (north - south) * scale);
		data.some((_, i) => i %% 4 === 0 && ink.every((level, j) => Math.abs(data[i + j] - level) < 25));
	}`, ink, west, east, south, north)
}

func TestPageOfTheMainStudy(t *testing.T) {
	page := openReport(t, writeReport(t, "", "compare", "beijing-capetown-pareto", "beijing-capetown-cbr"), 3e6)
	page.wantText(".card", "no difference shown")
	page.wantText("#command", "skyhop compare beijing-capetown-pareto beijing-capetown-cbr --out out")

	s, err := scenarios.Load("beijing-capetown-cbr")
	if err != nil {
		t.Fatal(err)
	}
	net, err := sim.NewNetwork(s)
	if err != nil {
		t.Fatal(err)
	}
	for _, seconds := range []float64{0, 776, 2024, 4988} {
		net.AdvanceTo(seconds)
		page.set("time", fmt.Sprint(seconds))
		var names []string
		for _, node := range net.Route(net.Terminal("beijing"), net.Terminal("cape-town")) {
			name := strconv.Itoa(node)
			if i := node - net.Sky().Satellites(); i >= 0 {
				name = s.Terminals[i].Name
			}
			names = append(names, name)
			lat, lon, _ := net.Sky().Earth.Under(net.Sky().Position(node, seconds))
			there := func(ink string) bool { return page.inked(ink, lon-1, lon+1, lat-1, lat+1) }
			if node < 66 && !slices.ContainsFunc(satelliteInks, there) {
				t.Errorf("at %g s the route is not drawn through satellite %d, at %.1f, %.1f", seconds, node, lat, lon)
			}
		}
		page.wantText("#route", strings.Join(names, " → ")+" (")
	}

	// The delay falls by 15 ms at 410 s, when Beijing hands over. A click 10 s off still finds that step.
	place := evaluate[[2]float64](page, `{ document.querySelector(".area").scrollIntoView(); const box = document.querySelector(".area").getBoundingClientRect();
		[box.left + box.width * 420 / 5000, box.top + 20] }`)
	page.do(chromedp.MouseClickXY(place[0], place[1]))
	page.wantText("#change", "At 410 s: beijing handed over from satellite 45 to 44.")
	page.wantText("#before", "beijing → 45 → 44 → ")
	page.wantText("#route", "beijing → 44 → ")
	if !page.inked(beforeInk, -180, 180, -90, 90) {
		t.Error("the route before is not drawn")
	}

	page.do(chromedp.Focus(chromedp.ID("time")), chromedp.KeyEvent(kb.ArrowLeft))
	page.wantText("#clock", "408 s")
	page.wantText("#route", "beijing → 45 → 44 → ")
	page.do(chromedp.KeyEvent(kb.Tab), chromedp.KeyEvent(kb.Tab), chromedp.KeyEvent(kb.Enter))
	page.wantText("#clock", "410 s")
	page.do(chromedp.Focus(chromedp.ID("play")), chromedp.KeyEvent(kb.Enter),
		chromedp.Poll[chromedp.Void](`document.getElementById("time").valueAsNumber > 420`))
	page.wantText("#play", "Pause")

	page.do(chromedp.EmulateViewport(360, 700))
	if width := evaluate[int](page, "document.documentElement.scrollWidth"); width > 360 {
		t.Errorf("on a screen of 360 pixels the page takes %d", width)
	}
}

func TestPageDrawsARouteOverThePoleAndTheDateLine(t *testing.T) {
	page := openReport(t, writeReport(t, `
extends: iridium
duration: 400s
terminals: [{name: tromso, lat: 69.6, lon: 18.9}, {name: anchorage, lat: 61.2, lon: -149.9}]
flows: [{from: tromso, to: anchorage, source: {type: cbr, rate: 10kbps, size: 100}}]
`, "run", "s.yaml"), 3e6)
	page.set("time", "300")
	page.wantText("#route", "tromso → 2 → 3 → 4 → 15 → 14 → anchorage")
	if !page.inked(routeInk, 90, 100, 84, 90) {
		t.Error("the link from 2 to 3 does not pass the pole")
	}
	if !page.inked(routeInk, 179, 180, 20, 40) || !page.inked(routeInk, -180, -179, 20, 40) {
		t.Error("the link from 4 to 15 does not reach both edges")
	}
	if page.inked(routeInk, -100, 0, -90, 90) {
		t.Error("a link goes the long way round")
	}
	page.set("view", "globe")
	if !page.inked(routeInk, -20, 20, -20, 20) {
		t.Error("the route does not cross the middle of the globe")
	}
}

func TestPageKeepsNamesAsText(t *testing.T) {
	page := openReport(t, writeReport(t, awkwardScenario(), "run", "s.yaml", "--set", "description=it's </pre>"), 3e6)
	page.wantText("h1", awkwardNames[0])
	page.wantText("title", awkwardNames[0])
	page.wantText("#route", awkwardNames[1]+" → ")
	page.wantText("#route", " → "+awkwardNames[2])
	page.wantText("#beside svg", awkwardNames[1]+" to "+awkwardNames[2])
	page.wantText("#command", `--set 'description=it'\''s </pre>'`)
	if evaluate[bool](page, `document.getElementById("x") !== null`) {
		t.Error("a name became an element")
	}
}

func TestPageOfATrace(t *testing.T) {
	trace := filepath.Join(t.TempDir(), "trace")
	printed(t, "run", "beijing-capetown-cbr", "--set", "duration=450s", "--set", "flows.0.source.rate=10kbps", "--trace", trace)
	page := openReport(t, writeReport(t, "", "analyze", trace), 3e6)
	page.set("time", "410.5")
	page.wantText("#change", "66 handed over from satellite 45 to 44.")
	if !page.inked(routeInk, 60, 100, -60, 0) {
		t.Error("the route across the Indian Ocean is not drawn")
	}
}

const starlinkStudy = `
extends: starlink-550
terminals: [{name: tokyo, lat: 35.7, lon: 139.7}, {name: los-angeles, lat: 34.05, lon: -118.2}]
flows: [{from: tokyo, to: los-angeles, source: {type: cbr, rate: 1Mbps, size: 1000}}]
`

func TestPageOfStarlink(t *testing.T) {
	page := openReport(t, writeReport(t, starlinkStudy, "run", "s.yaml"), 10e6)
	first := evaluate[string](page, `document.getElementById("route").textContent`)
	page.do(chromedp.Click(chromedp.ID("next")))
	page.wantText("#before", first)
	if evaluate[string](page, `document.getElementById("route").textContent`) == first {
		t.Errorf("the route is still %s", first)
	}
}

// BenchmarkStarlinkMap plays the map without a GPU. A browser draws at most 60 frames a second.
func BenchmarkStarlinkMap(b *testing.B) {
	page := openReport(b, writeReport(b, starlinkStudy, "run", "s.yaml"), 10e6)
	page.set("speed", "0.1")
	page.do(chromedp.Click(chromedp.ID("play")))
	const frames = 60
	for b.Loop() {
		evaluate[bool](page, `(async () => { for (let i = 0; i < %d; i++) await new Promise(requestAnimationFrame); return true })()`, frames)
	}
	b.ReportMetric(float64(frames*b.N)/b.Elapsed().Seconds(), "frames/s")
}
