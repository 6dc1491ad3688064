package report

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/analysis/loss"
	"github.com/skyhop/skyhop/internal/output"
	"github.com/skyhop/skyhop/internal/report/figure"
)

// Loss sets the analysis of a multiplexer beside its simulation.
type Loss struct {
	Load   float64     `json:"load"`
	Method loss.Method `json:"method"`
	Phases int         `json:"phases"`
	States int         `json:"states"`
	Slots  int         `json:"slots"`
	Seed   uint64      `json:"seed"`
	Rows   []LossRow   `json:"rows"`
	Notes  []string    `json:"notes,omitempty"`
}

// A LossRow is the share of cells that one buffer loses.
type LossRow struct {
	Buffer     int             `json:"buffer"`
	Analysis   analysis.Figure `json:"analysis"`
	Simulation loss.Estimate   `json:"simulation"`
}

// NewLoss joins a model's analysis with a simulation of the given length and seed.
func NewLoss(m loss.Model, a loss.Analysis, simulated []loss.Estimate, slots int, seed uint64) Loss {
	l := Loss{Load: m.Load(), Method: a.Method, Phases: a.Phases, States: a.States, Slots: slots, Seed: seed}
	for i, buffer := range m.Buffers {
		l.Rows = append(l.Rows, LossRow{buffer, analysis.Figure(a.Loss[i]), simulated[i]})
	}
	switch a.Method {
	case loss.Merged:
		l.Notes = append(l.Notes, "The analysis merged the states of equal total rate, so it is approximate.")
	case loss.Renewal:
		l.Notes = append(l.Notes, "The analysis is approximate, because not every period is geometric.")
	}
	l.note("The analysis did not settle with a buffer of %s.", func(r LossRow) bool { return !r.Analysis.Exists() })
	l.note("The simulation lost too few cells to trust with a buffer of %s; raise --slots.", LossRow.tooRare)
	// An exact analysis falls outside one interval in 20 by chance, but almost never outside twice the interval.
	advice, halfWidths := "prefer the simulation", analysis.Figure(1)
	if a.Method == loss.Exact {
		advice, halfWidths = "the analysis is exact, so raise --slots", 2
	}
	l.note("The analysis lies outside the simulation's interval with a buffer of %s; "+advice+".", func(r LossRow) bool {
		s := r.Simulation
		return !r.tooRare() && max(r.Analysis-s.Mean, s.Mean-r.Analysis) > halfWidths*(s.CI95[1]-s.Mean)+1e-6*s.Mean
	})
	return l
}

func (r LossRow) tooRare() bool {
	return r.Simulation.Doubtful || !r.Simulation.CI95.Exists() && r.Analysis != 0
}

// note adds a sentence that names the buffers to which it applies, if there are any.
func (l *Loss) note(format string, applies func(LossRow) bool) {
	var buffers []string
	for _, row := range l.Rows {
		if applies(row) {
			buffers = append(buffers, strconv.Itoa(row.Buffer))
		}
	}
	if len(buffers) > 0 {
		l.Notes = append(l.Notes, fmt.Sprintf(format, strings.Join(buffers, ", ")))
	}
}

// Table writes a row for each buffer, and then a comment on how they were found.
func (l Loss) Table(w io.Writer) {
	fmt.Fprintln(w, "# buffer     analysis   simulation     ci95_low    ci95_high")
	for _, r := range l.Rows {
		fmt.Fprintf(w, "%8d %12.5e %12.5e %12.5e %12.5e\n", r.Buffer, r.Analysis, r.Simulation.Mean, r.Simulation.CI95[0], r.Simulation.CI95[1])
	}
	fmt.Fprintf(w, "# load %.4g; analysis: %s, %d states; simulation: %d slots, seed %d\n", l.Load, l.Method, l.States, l.Slots, l.Seed)
}

// Write puts the plot of loss against buffer size in the folder, and commits it.
func (l Loss) Write(dir *output.Dir) error {
	analysed := figure.Series{Label: fmt.Sprintf("Analysis (%s)", l.Method), Style: figure.Line}
	if len(l.Rows) == 1 {
		analysed.Style = figure.Points
	}
	simulated := figure.Series{Label: "Simulation, with its 95 % interval", Style: figure.Points}
	for _, r := range slices.SortedFunc(slices.Values(l.Rows), func(a, b LossRow) int { return a.Buffer - b.Buffer }) {
		analysed.X, analysed.Y = append(analysed.X, float64(r.Buffer)), append(analysed.Y, float64(r.Analysis))
		simulated.Y = append(simulated.Y, float64(r.Simulation.Mean))
		simulated.Low = append(simulated.Low, float64(r.Simulation.CI95[0]))
		simulated.High = append(simulated.High, float64(r.Simulation.CI95[1]))
	}
	simulated.X = analysed.X
	share := figure.Axis{Label: "Share of cells lost", Log: true}
	if !slices.ContainsFunc(l.Rows, func(r LossRow) bool { return r.Analysis > 0 || r.Simulation.Mean > 0 }) {
		share.Log, share.Max = false, 1
	}
	err := figure.Figure{
		Name:   "loss",
		Title:  fmt.Sprintf("Cell loss at load %.3g", l.Load),
		X:      figure.Axis{Label: "Buffer (cells)", FromZero: true},
		Y:      share,
		Series: []figure.Series{analysed, simulated},
	}.Write(dir)
	if err != nil {
		return err
	}
	return dir.Commit()
}
