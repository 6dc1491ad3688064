//go:build conformance

package conformance

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
)

// A screen is a desktop's, with a mouse, or a phone's, with fingers.
type screen struct {
	tab
	phone bool
}

func onBothScreens(t *testing.T, dir string, test func(t *testing.T, s screen)) {
	for name, phone := range map[string]bool{"desktop": false, "phone": true} {
		t.Run(name, func(t *testing.T) {
			s := screen{openReport(t, dir, 10e6), phone}
			if phone {
				s.do(chromedp.EmulateViewport(390, 800, chromedp.EmulateMobile, chromedp.EmulateTouch))
				call(s.tab, emulation.SetTouchEmulationEnabled, emulation.SetTouchEmulationEnabledParams{Enabled: true, MaxTouchPoints: 2})
				s.do(chromedp.Reload())
			}
			test(t, s)
			if width := evaluate[int](s.tab, "document.documentElement.scrollWidth"); phone && width > 390 {
				t.Errorf("on a screen of 390 pixels the page takes %d", width)
			}
		})
	}
}

func call[P, R any](p tab, command cdp.Command[P, R], params P) {
	p.Helper()
	if _, err := chromedp.Call(p.ctx, command, params); err != nil {
		p.Fatal(err)
	}
}

type point struct{ X, Y float64 }

// at returns the point at some shares of an element's width and height, after scrolling it into view.
func (p tab) at(selector string, across, down float64) point {
	p.Helper()
	p.settle()
	return evaluate[point](p, `(async () => { const e = document.querySelector(%q); e.scrollIntoView({ block: "nearest" });
		await new Promise(requestAnimationFrame); const box = e.getBoundingClientRect();
		return { X: box.left + %g * box.width, Y: box.top + %g * box.height } })()`, selector, across, down)
}

func (p tab) settle() {
	evaluate[bool](p, `(async () => { for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame); return true })()`)
}

func (s screen) mouse(kind input.DispatchMouseEventType, at point) {
	call(s.tab, input.DispatchMouseEvent, input.DispatchMouseEventParams{Type: kind, X: at.X, Y: at.Y, Button: input.MouseButtonLeft, ClickCount: 1})
}

func (s screen) touch(kind input.DispatchTouchEventType, fingers ...point) {
	points := []*input.TouchPoint{}
	for i, at := range fingers {
		points = append(points, &input.TouchPoint{X: at.X, Y: at.Y, ID: new(float64(i + 1))})
	}
	call(s.tab, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: kind, TouchPoints: points})
}

func (s screen) tap(at point) {
	if s.phone {
		s.touch(input.DispatchTouchEventTypeTouchStart, at)
		s.touch(input.DispatchTouchEventTypeTouchEnd)
	} else {
		s.mouse(chromedp.MousePressed, at)
		s.mouse(chromedp.MouseReleased, at)
	}
	s.settle()
}

// point shows the tip, which a finger does by a tap.
func (s screen) point(at point) {
	if s.phone {
		s.tap(at)
	} else {
		call(s.tab, input.DispatchMouseEvent, input.DispatchMouseEventParams{Type: chromedp.MouseMoved, X: at.X, Y: at.Y})
	}
	s.settle()
}

// drag moves the mouse or one finger.
func (s screen) drag(from, to point) {
	middle := point{(from.X + to.X) / 2, (from.Y + to.Y) / 2}
	if s.phone {
		s.touch(input.DispatchTouchEventTypeTouchStart, from)
		s.touch(input.DispatchTouchEventTypeTouchMove, middle)
		s.touch(input.DispatchTouchEventTypeTouchMove, to)
		time.Sleep(200 * time.Millisecond) // a finger that leaves at speed flings, and the next tap only stops that
		s.touch(input.DispatchTouchEventTypeTouchEnd)
	} else {
		s.mouse(chromedp.MousePressed, from)
		s.mouse(chromedp.MouseMoved, middle)
		s.mouse(chromedp.MouseMoved, to)
		s.mouse(chromedp.MouseReleased, to)
	}
	s.settle()
}

func (s screen) press(selector string) { s.tap(s.at(selector, 0.5, 0.5)) }

func (p tab) timeRange(plot string) (r [2]float64) {
	return evaluate[[2]float64](p, `{ const { from, to } = document.querySelector(%q).dataset; [Number(from), Number(to)] }`, plot+" .sheet")
}

// atTime returns the point of a plot at a time, a share of the way down.
func (p tab) atTime(plot string, seconds, down float64) point {
	r := p.timeRange(plot)
	return p.at(plot+" .area", (seconds-r[0])/(r[1]-r[0]), down)
}

// zoomTo narrows the plot beside the map until it shows at most so many seconds around a time.
func (s screen) zoomTo(seconds, span float64) {
	for range 12 {
		r := s.timeRange("#beside")
		if r[1]-r[0] <= span {
			return
		}
		at := s.atTime("#beside", seconds, 0.5)
		if !s.phone {
			s.drag(point{at.X - 30, at.Y}, point{at.X + 30, at.Y})
			continue
		}
		side := math.Copysign(1, 200-at.X)
		s.touch(input.DispatchTouchEventTypeTouchStart, at, point{at.X + 40*side, at.Y})
		s.touch(input.DispatchTouchEventTypeTouchMove, at, point{at.X + 80*side, at.Y})
		s.touch(input.DispatchTouchEventTypeTouchMove, at, point{at.X + 130*side, at.Y})
		s.touch(input.DispatchTouchEventTypeTouchEnd)
		s.settle()
	}
	s.Fatalf("the plot still shows %v", s.timeRange("#beside"))
}

func (s screen) saved(format string) string {
	s.Helper()
	dir := s.TempDir()
	call(s.tab, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: dir}) //nolint:misspell // the protocol's own name
	s.press(fmt.Sprintf(`#beside [title="Save as %s"]`, format))
	for range 200 {
		if data, err := os.ReadFile(filepath.Join(dir, "delay."+strings.ToLower(format))); err == nil && len(data) > 0 {
			return string(data)
		}
		time.Sleep(50 * time.Millisecond)
	}
	s.Fatalf("no %s file was saved", format)
	return ""
}

func (p tab) text(selector string) string {
	return evaluate[string](p, "document.querySelector(%q).textContent", selector)
}

// picture saves what the screen shows in the folder that SKYHOP_PICTURES names, if it names one, for a person to look at.
func (s screen) picture(name string) {
	if dir := os.Getenv("SKYHOP_PICTURES"); dir != "" {
		picture, err := chromedp.Run(s.ctx, chromedp.CaptureScreenshot())
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, name+map[bool]string{true: "-phone"}[s.phone]+".png"), picture, 0o644)
		}
		if err != nil {
			s.Fatal(err)
		}
	}
}
