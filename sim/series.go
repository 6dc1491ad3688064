package sim

import (
	"iter"
	"math"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/internal/event"
	"github.com/skyhop/skyhop/sim/internal/steps"
)

// WithSeries keeps each flow's Series, in steps of so many seconds. Each step of a flow takes 64 bytes.
func WithSeries(stepS float64) Option { return func(s *settings) { s.seriesStep = stepS } }

// A Series is a flow's figures in equal steps of time, from 0 to the end of the run. Unlike its summary, it includes the warm-up.
type Series struct {
	stepS, endS      float64
	packets, answers *steps.Recorder // the answers may be nil
}

// A SeriesStep is of the packets that arrived or were lost from its time until the next step's.
type SeriesStep struct {
	Seconds                         float64
	Received, Lost                  int64
	DelayMs, DelayMinMs, DelayMaxMs analysis.Figure
	JitterMs, RTTMs                 analysis.Figure // means; only a ping has a round-trip time
	ThroughputBps                   analysis.Figure
}

// Steps yields them in order.
func (s *Series) Steps() iter.Seq[SeriesStep] {
	meanMs := func(sum float64, count int64) analysis.Figure { return analysis.Figure(1000 * sum / float64(count)) }
	return func(yield func(SeriesStep) bool) {
		for i, step := range s.packets.Steps {
			start, none := event.Multiple(i, s.stepS), analysis.Figure(math.NaN())
			row := SeriesStep{
				Seconds: start, Received: step.Received, Lost: step.Lost, DelayMs: meanMs(step.DelayS, step.Received), DelayMinMs: none, DelayMaxMs: none,
				JitterMs: meanMs(step.JitterS, step.Jitters), RTTMs: none, ThroughputBps: analysis.Figure(8 * float64(step.PayloadBytes) / min(s.stepS, s.endS-start)),
			}
			if step.Received > 0 {
				row.DelayMinMs, row.DelayMaxMs = meanMs(step.LeastS, 1), meanMs(step.MostS, 1)
			}
			if s.answers != nil {
				row.RTTMs = meanMs(s.answers.Steps[i].DelayS, s.answers.Steps[i].Received)
			}
			if !yield(row) {
				return
			}
		}
	}
}

// addRecorders gives a flow those that a series or a program needs.
func (m *simulation) addRecorders(f *flow) {
	step, end := m.settings.seriesStep, m.measured.Stop
	if m.settings.emulation != nil { // whose end is not known
		step = 0
	}
	if step > 0 || len(m.programs.all) > 0 {
		f.Steps = steps.NewRecorder(step, end)
	}
	if step > 0 && f.Answers != nil {
		f.AnswerSteps = steps.NewRecorder(step, end)
	}
	if step > 0 {
		f.series = &Series{step, end, f.Steps, f.AnswerSteps}
	}
}
