package figure

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// writeData writes a block for each series and each set of marks. Two blank lines end a block, as gnuplot's index needs.
func (f Figure) writeData(w io.Writer) error {
	text := fmt.Appendf(nil, "# %s\n# x: %s\n# y: %s\n", Printable(f.Title), Printable(f.X.Label), Printable(f.Y.Label))
	for index, b := range f.blocks() {
		if index > 0 {
			text = append(text, "\n\n"...)
		}
		text = fmt.Appendf(text, "# index %d: %s\n# %s\n", index, Printable(b.label),
			strings.Join([]string{"x", "y", "low", "high"}[:len(b.columns)], " "))
		for row := range b.columns[0] {
			for _, column := range b.columns {
				text = append(appendNumber(text, column[row]), ' ')
			}
			text[len(text)-1] = '\n'
		}
	}
	_, err := w.Write(text)
	return err
}

func appendNumber(text []byte, x float64) []byte {
	if !finite(x) {
		x = math.NaN()
	}
	return strconv.AppendFloat(text, x, 'g', 10, 64)
}

// A block is a part of the data file, with the ways in which gnuplot draws it.
type block struct {
	label   string
	columns [][]float64
	behind  string // a band or marks, if it has them
	inFront []string
}

// blocks leaves out what has no rows, since gnuplot would not count it.
func (f Figure) blocks() (blocks []block) {
	for _, s := range f.Series {
		if len(s.X) > 0 {
			blocks = append(blocks, s.block())
		}
	}
	for _, m := range f.Marks {
		if len(m.X) > 0 {
			blocks = append(blocks, block{label: m.Label, columns: [][]float64{m.X}, behind: fmt.Sprintf(
				"using 1:(%g):(0):(%g) with vectors nohead linecolor '%s' %s",
				f.Y.Min, f.Y.Max-f.Y.Min, hex(markInk), key(m.Label))})
		}
	}
	return blocks
}

func (s Series) block() block {
	b := block{label: s.Label, columns: [][]float64{s.X, s.Y}}
	colour := fmt.Sprintf("linecolor '%s'", hex(s.ink()))
	point := fmt.Sprintf("pointtype %d", palette[paletteIndex(s.Colour)].pointType)
	if len(s.Low) > 0 {
		b.columns = append(b.columns, s.Low, s.High)
		if s.Style.hasPoints() {
			b.inFront = []string{"using 1:2:3:4 with yerrorbars pointtype 0 " + colour + " notitle"}
		} else {
			b.behind = "using 1:3:4 with filledcurves " + colour + " notitle"
			b.inFront = []string{"using 1:4 with lines linewidth 0.2 " + colour + " notitle"} // a narrow peak has no area to fill
		}
	}
	with := [...]string{
		Line: "lines", Dashed: "lines dashtype 2", Thick: "lines",
		Points: "points " + point, LinePoints: "linespoints " + point,
	}[s.Style]
	b.inFront = append(b.inFront, fmt.Sprintf("using 1:2 with %s linewidth %.2g %s %s", with, s.pen().Width, colour, key(s.Label)))
	return b
}

func key(label string) string {
	if label == "" {
		return "notitle"
	}
	return "title " + quote(label)
}

// writeScript writes a script that draws the data file into NAME.gnuplot.svg. Every build of gnuplot can write SVG.
func (f Figure) writeScript(w io.Writer) error {
	var script strings.Builder
	fmt.Fprintf(&script, `# Run "gnuplot %[1]s.gp" in this folder.
set encoding utf8
set terminal svg size 960,540 noenhanced background 'white'
set output '%[1]s.gnuplot.svg'
set title %[2]s
set key below Left reverse
set grid linetype 1 linecolor '%[3]s'
set style fill transparent solid 0.25 noborder
`, f.Name, quote(f.Title), hex(gridInk))
	f.X.writeSettings(&script, "x")
	f.Y.writeSettings(&script, "y")
	var behind, inFront []string
	for index, b := range f.blocks() {
		source := fmt.Sprintf("'%s.dat' index %d ", f.Name, index)
		if b.behind != "" {
			behind = append(behind, source+b.behind)
		}
		for _, how := range b.inFront {
			inFront = append(inFront, source+how)
		}
	}
	if len(inFront) == 0 {
		inFront = []string{"NaN notitle"}
	}
	fmt.Fprintf(&script, "plot %s\n", strings.Join(append(behind, inFront...), ", \\\n     "))
	_, err := io.WriteString(w, script.String())
	return err
}

func (a Axis) writeSettings(w io.Writer, name string) {
	fmt.Fprintf(w, "set %slabel %s\nset %srange [%.12g:%.12g]\n", name, quote(a.Label), name, a.Min, a.Max)
	if a.Log {
		fmt.Fprintf(w, "set logscale %[1]s\nset format %[1]s '%%g'\n", name)
	}
	if len(a.Names) > 0 {
		ticks := make([]string, len(a.Names))
		for i, label := range a.Names {
			// A tick's label is a format for its value.
			ticks[i] = fmt.Sprintf("%s %d", quote(strings.ReplaceAll(label, "%", "%%")), i)
		}
		fmt.Fprintf(w, "set %stics (%s)\n", name, strings.Join(ticks, ", "))
	}
}

// escapes keep gnuplot from running what is between backticks and from expanding @macros.
// Single quotes would do that too, but cannot hold a text that starts with one.
var escapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "`", `\140`, "@", `\100`)

func quote(text string) string { return `"` + escapes.Replace(Printable(text)) + `"` }
