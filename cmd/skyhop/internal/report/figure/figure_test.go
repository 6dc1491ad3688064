package figure

import (
	"encoding/xml"
	"errors"
	"fmt"
	"image/color"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"pgregory.net/rapid"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/output"
)

// written returns the figure's files by their endings.
func written(t *testing.T, f Figure) map[string]string {
	t.Helper()
	path := t.TempDir()
	if err := output.WriteDir(path, f.Write); err != nil {
		t.Fatal(err)
	}
	files := map[string]string{}
	for _, ending := range []string{"dat", "gp", "svg", "png"} {
		text, err := os.ReadFile(filepath.Join(path, f.Name+"."+ending))
		if err != nil {
			t.Fatal(err)
		}
		files[ending] = string(text)
	}
	return files
}

// texts parses an SVG strictly and returns its character data.
func texts(t rapid.TB, svg string) (found []string) {
	for decoder := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return found
		}
		if err != nil {
			t.Fatalf("the SVG is not XML: %v", err)
		}
		if text, ok := token.(xml.CharData); ok {
			found = append(found, string(text))
		}
	}
}

func TestFiles(t *testing.T) {
	files := written(t, Figure{
		Name: "delay", Title: "Delay", X: Axis{Label: "Time (s)"}, Y: Axis{Label: "Delay (ms)"},
		Series: []Series{
			{Label: "a", X: []float64{0, 1, 2}, Y: []float64{5, math.Inf(1), 7}, Low: []float64{4, 4, 6}, High: []float64{6, 6, 8}},
			{Label: "empty"},
			{Label: "b", Style: Points, X: []float64{0.5}, Y: []float64{6.25}},
		},
		Marks: []Marks{{Label: "change", X: []float64{1.5}}},
	})
	const data = `# Delay
# x: Time (s)
# y: Delay (ms)
# index 0: a
# x y low high
0 5 4 6
1 NaN 4 6
2 7 6 8


# index 1: b
# x y
0.5 6.25


# index 2: change
# x
1.5
`
	if files["dat"] != data {
		t.Errorf("the data file is\n%s", files["dat"])
	}
	for _, want := range []string{"set yrange [4:8]", `index 1 using 1:2 with points pointtype 9 linewidth 1.5 linecolor '#009e73' title "b"`} {
		if !strings.Contains(files["gp"], want) {
			t.Errorf("the script lacks %q:\n%s", want, files["gp"])
		}
	}
	if picture, err := png.Decode(strings.NewReader(files["png"])); err != nil || picture.Bounds().Dx() != 2*fileWidth {
		t.Errorf("the PNG is unreadable or of the wrong size: %v", err)
	}
}

func TestTextStaysText(t *testing.T) {
	const name = "</script><b x='1'>&\"`id`\\\n@a\x1b\xff"
	const shown = "</script><b x='1'>&\"`id`\\ @a\uFFFD\uFFFD"
	files := written(t, Figure{Name: "f", Title: name, Series: []Series{{Label: name, X: []float64{1}, Y: []float64{1}}}})
	if !slices.Contains(texts(t, files["svg"]), shown) {
		t.Errorf("the SVG does not show %q", shown)
	}
	if want := `set title "</script><b x='1'>&\"\140id\140\\ \100a` + "\uFFFD\uFFFD\"\n"; !strings.Contains(files["gp"], want) {
		t.Errorf("the script lacks %q:\n%s", want, files["gp"])
	}
	if !strings.HasPrefix(files["dat"], "# "+shown+"\n") {
		t.Errorf("the data file is\n%s", files["dat"])
	}
}

func TestMistakes(t *testing.T) {
	for _, f := range []Figure{
		{Name: "it's"},
		{Name: "f", Series: []Series{{X: []float64{1}}}},
		{Name: "f", Series: []Series{{X: []float64{1}, Y: []float64{1}, Low: []float64{1}}}},
	} {
		if _, err := f.Inline(300, 200); err == nil {
			t.Errorf("%+v was drawn", f)
		}
	}
}

func TestAnyNumbersCanBeDrawn(t *testing.T) {
	number := rapid.OneOf(rapid.Float64(), rapid.Float64Range(-3, 3), rapid.SampledFrom([]float64{0, math.NaN(), math.Inf(-1)}))
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.IntRange(0, 4).Draw(t, "rows")
		column := func() []float64 { return rapid.SliceOfN(number, rows, rows).Draw(t, "column") }
		axis := func() Axis { return Axis{Label: rapid.String().Draw(t, "label"), Log: rapid.Bool().Draw(t, "log")} }
		style := Style(rapid.IntRange(0, int(LinePoints)).Draw(t, "style"))
		inline, err := Figure{
			Name: "f", X: axis(), Y: axis(), Marks: []Marks{{X: column()}},
			Series: []Series{{Style: style, X: column(), Y: column(), Low: column(), High: column()}},
			Panels: rapid.Bool().Draw(t, "panels"),
		}.Inline(400, 300)
		if err != nil {
			t.Fatal(err)
		}
		texts(t, inline)
		if strings.Contains(inline, "NaN") || strings.Contains(inline, "Inf") {
			t.Fatalf("a coordinate is no number:\n%s", inline)
		}
	})
}

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		axis   Axis
		values []float64
		want   string
	}{
		{Axis{}, []float64{1, 4999}, "0 1000 2000 3000 4000 5000"},
		{Axis{}, []float64{0.1, 0.7}, "0.1 0.2 0.3 0.4 0.5 0.6 0.7"},
		{Axis{}, []float64{-1, 1}, "-1 -0.5 0 0.5 1"},
		{Axis{FromZero: true}, []float64{2e7, 3e7}, "0 5000000 1e+07 1.5e+07 2e+07 2.5e+07 3e+07"},
		{Axis{Log: true}, []float64{0, 1e-5, 0.1}, "0.1 0.01 0.001 0.0001 1e-05"},
		{Axis{Names: []string{"a", "b"}}, nil, "a b"},
	} {
		var labels []string
		for _, tick := range c.axis.Spanning(c.values).ticks(6) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("%v gives the ticks %s, want %s", c.values, got, c.want)
		}
	}
}

func TestThinningKeepsPeaks(t *testing.T) {
	path := make([]vg.Point, 1000)
	for i := range path {
		path[i] = vg.Point{X: vg.Length(i) / 100, Y: vg.Length(i % 3)}
	}
	path[333].Y, path[777].Y = 9, -9
	thinned := thin(path, true, true)
	if len(thinned) > 22 || !slices.Contains(thinned, path[333]) || !slices.Contains(thinned, path[777]) {
		t.Errorf("ten columns were thinned to %v", thinned)
	}
}

func TestABandHasNoSeams(t *testing.T) {
	band := Series{X: []float64{0, 1}, Y: []float64{0, 0}, Low: []float64{0, 0}, High: []float64{1, 1}}
	picture, err := png.Decode(strings.NewReader(written(t, Figure{Name: "band", Series: []Series{band}})["png"]))
	if err != nil {
		t.Fatal(err)
	}
	size := picture.Bounds().Size()
	want := picture.At(size.X/4, size.Y/3)
	for x := size.X / 4; x < size.X*7/8; x++ {
		if got := picture.At(x, size.Y/3); got != want || got == picture.At(0, 0) {
			t.Fatalf("column %d is %v, want %v", x, got, want)
		}
	}
}

func TestAnEmptyFigureHasNoFiles(t *testing.T) {
	one := []float64{1}
	for name, f := range map[string]Figure{
		"no-series":    {Marks: []Marks{{X: one}}},
		"no-number":    {Series: []Series{{X: one, Y: []float64{math.NaN()}}}},
		"zero-on-log":  {Y: Axis{Log: true}, Series: []Series{{X: one, Y: []float64{0}}}},
		"out-of-range": {X: Axis{Min: 2, Max: 3}, Series: []Series{{X: one, Y: one}}},
	} {
		f.Name = name
		path := t.TempDir()
		if err := output.WriteDir(path, f.Write); err != nil {
			t.Fatal(err)
		}
		if files, _ := os.ReadDir(path); len(files) > 0 || !f.Empty() {
			t.Errorf("%s is not empty; it has the files %v", name, files)
		}
	}
}

func TestTheLegendSaysWhyACurveIsMissing(t *testing.T) {
	one := []float64{1}
	shown := texts(t, written(t, Figure{Name: "f", Y: Axis{Log: true}, Series: []Series{
		{Label: "a", X: one, Y: one}, {Label: "b"}, {Label: "c", X: one, Y: []float64{0}},
	}})["svg"])
	for _, want := range []string{"a", "b (no data)", "c (off the scale)"} {
		if !slices.Contains(shown, want) {
			t.Errorf("%q is not among %q", want, shown)
		}
	}
}

func TestPanelsKeepEqualCurvesApart(t *testing.T) {
	same := Series{X: []float64{0, 1}, Y: []float64{1, 2}}
	files := written(t, Figure{Name: "f", Panels: true, Series: slices.Repeat([]Series{same}, 6)})
	picture, err := png.Decode(strings.NewReader(files["png"]))
	if err != nil {
		t.Fatal(err)
	}
	var fromTop []string
	for y := range picture.Bounds().Dy() {
		fromTop = append(fromTop, hex(color.NRGBAModel.Convert(picture.At(fileWidth, y)).(color.NRGBA)))
	}
	last := 0
	for colour := 1; colour <= 6; colour++ {
		row := slices.Index(fromTop, Colour(colour))
		if row < last+50 {
			t.Errorf("curve %d is in row %d, and the one before in row %d", colour, row, last)
		}
		last = row
		if want := fmt.Sprintf("\nplot 'f.dat' index %d ", colour-1); !strings.Contains(files["gp"], want) {
			t.Errorf("the script lacks %q", want)
		}
	}
}
