package page

import (
	"crypto/sha256"
	"encoding/base64"
	"html"
	"slices"
	"strings"
	"testing"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/netmap"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/table"
	"github.com/skyhop/skyhop/scenarios"
)

// fullPage has the text in every place that can hold one.
func fullPage(t *testing.T, text string) string {
	t.Helper()
	f := figure.Figure{Name: "f", Title: text, Caption: text, X: figure.Axis{Label: text}, Series: []figure.Series{{Label: text}}}
	overTime, places := f, f
	overTime.X.UnitS, overTime.Y.Names = 1, []string{text}
	places.Map = &figure.WorldMap{Label: text, Names: []string{text}, Sites: []figure.Site{{Name: text}}}
	places.X, places.Y = figure.Axis{Max: 1}, figure.Axis{Max: 1}
	bars := []Bars{{Title: text, Parts: []string{text}, Rows: []Bar{{text, text, []float64{1}}}}}
	var page strings.Builder
	err := Page{
		Title: text, Lead: []string{text}, Command: []string{text}, Scenarios: []*scenarios.Scenario{{Name: text}},
		Sections: []Section{{
			Title: text, Text: []string{text}, Notes: []string{text}, Bars: bars, SmallBars: bars,
			Cards:   []Card{{Title: text, Badge: text, Text: text, Values: []Value{{text, text, 1}}}},
			Map:     &Map{Networks: []*netmap.Network{{Name: text, Terminals: []string{text}}}, Plot: text},
			Figures: []figure.Figure{f, overTime, places}, SmallFigures: []figure.Figure{f},
			Tables: []table.Table{{Title: text, Header: []string{text, text}, Rows: [][]string{{text, "1 ± " + text}}, Notes: []string{text}}},
		}},
	}.write(&page)
	if err != nil {
		t.Fatal(err)
	}
	return page.String()
}

func TestTextAddsNoMarkup(t *testing.T) {
	plain, awkward := fullPage(t, "plain"), fullPage(t, "</script><!--\"'`<b>")
	for _, mark := range []string{"<", ">", `="`} {
		if got, want := strings.Count(awkward, mark), strings.Count(plain, mark); got != want {
			t.Errorf("the page has %d of %s, want %d", got, mark, want)
		}
	}
	if strings.Contains(awkward, "ZgotmplZ") {
		t.Error("the template refused a value")
	}
}

func TestThePolicyAllowsThePagesOwnScript(t *testing.T) {
	head, rest, _ := strings.Cut(fullPage(t, "plain"), `<script type="module">`)
	script, _, _ := strings.Cut(rest, "</script>")
	digest := sha256.Sum256([]byte(script))
	if want := "script-src 'sha256-" + base64.StdEncoding.EncodeToString(digest[:]); !strings.Contains(html.UnescapeString(head), want) {
		t.Errorf("the page lacks %s", want)
	}
}

func TestBarsShareAScale(t *testing.T) {
	bars := Bars{Parts: []string{"a", "b", "c"}, Rows: []Bar{{Values: []float64{1, 0, 1}}, {Values: []float64{6, 0, 2}}}}
	if got, want := segmentsOf(bars, bars.Rows[0]), []segment{{"", 3, 12.5}, {"", 5, 12.5}}; !slices.Equal(got, want) {
		t.Errorf("the segments are %v, want %v", got, want)
	}
	if got, want := legendOf(bars), []segment{{"a", 3, 0}, {"c", 5, 0}}; !slices.Equal(got, want) {
		t.Errorf("the legend is %v, want %v", got, want)
	}
}
