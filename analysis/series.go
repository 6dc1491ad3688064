package analysis

import (
	"math"
	"slices"
)

// A Series is a figure over the time of arrival, in at most 2560 bins of equal width from the first arrival to
// the last. A bin in which nothing arrived has NaN for its minimum, mean and maximum.
type Series struct {
	Seconds              []float64 // the middle of each bin
	MinMs, MeanMs, MaxMs []float64
	// SpacingS is the longest time that the usual spacing of the flow's packets leaves without an arrival.
	// A longer run of empty bins is a gap in the flow.
	SpacingS float64
}

// A Distribution is a cumulative one, in at most about 1000 points: Share[i] of the values are Ms[i] or less.
type Distribution struct{ Ms, Share []float64 }

// Delays returns delay over time. It is empty without Options.Series.
func (f *Flow) Delays() Series {
	if f.plots == nil {
		return Series{}
	}
	return f.plots.delays.series(f.plots.spacings.longestUsual())
}

// Jitters returns the absolute difference in delay between consecutive arrivals, over time.
// It is empty without Options.Series.
func (f *Flow) Jitters() Series {
	if f.plots == nil {
		return Series{}
	}
	return f.plots.steps.series(f.plots.spacings.longestUsual())
}

// FramesAndHolds returns the wait for them over time, from the first packet that met one. It is empty without Options.Series.
func (f *Flow) FramesAndHolds() Series {
	if f.plots == nil {
		return Series{}
	}
	return f.plots.held.series(f.plots.spacings.longestUsual())
}

// DelayDistribution returns the distribution of delay.
func (f *Flow) DelayDistribution() Distribution {
	return distribution(&f.delays, total(f.batches()).arrivals, f.least, f.most)
}

// JitterDistribution returns the distribution of the values behind Jitters. It is empty without Options.Series.
func (f *Flow) JitterDistribution() Distribution {
	if f.plots == nil {
		return Distribution{}
	}
	f.plots.countSteps()
	return distribution(&f.plots.stepSizes, total(f.batches()).arrivals-1, 0, f.widestStep)
}

// distribution thins a histogram of n times to the points that move the curve by 1/500 of either axis.
func distribution(h *histogram, n int64, least, most float64) (d Distribution) {
	const grain = 1.0 / 500
	lastSeconds, lastShare := math.Inf(-1), 0.0
	for seconds, count := range h.cumulative() {
		seconds, share := min(max(seconds, least), most), float64(count)/float64(n)
		if count == n {
			seconds = most
		} else if share-lastShare < grain && seconds-lastSeconds < grain*(most-least) {
			continue
		}
		d.Ms, d.Share = append(d.Ms, seconds*msPerSecond), append(d.Share, share)
		lastSeconds, lastShare = seconds, share
	}
	return d
}

// plots is what a flow keeps only for pictures.
type plots struct {
	delays, steps, payload timeline
	held                   timeline // by frames and holds, from the first packet that was
	packets                packetLog
	stepSizes              histogram
	newSteps               []float64 // not yet in stepSizes
	spacings               spacings
	lost                   int64 // packets, in all
}

func (p *plots) add(time, delay, step float64) {
	if len(p.delays.bins) > 0 { // the first arrival makes no step
		p.spacings.add(time)
		p.steps.add(time, step)
		if p.newSteps = append(p.newSteps, step); len(p.newSteps) == 32 {
			p.countSteps()
		}
	}
	p.spacings.last, p.spacings.lost = time, 0
	p.delays.add(time, delay)
}

// countSteps takes many at once, so that the processor waits for all their buckets together.
func (p *plots) countSteps() {
	for _, step := range p.newSteps {
		if !p.stepSizes.tryAdd(step) {
			p.stepSizes.add(step)
		}
	}
	p.newSteps = p.newSteps[:0]
}

// lose counts a lost packet. The plots may be nil.
func (p *plots) lose() {
	if p != nil {
		p.spacings.lost++
		p.lost++
	}
}

const maxBins = 2560

// A timeline holds the bins in which something arrived. They double in width as the run grows, and start at
// multiples of their width, so that those of different flows line up.
type timeline struct {
	bins  []bin
	width float64 // seconds, a power of two
	until float64 // the end of the last bin
}

type bin struct{ start, n, sum, least, most float64 }

func newTimeline() timeline { return timeline{width: 0x1p-14, until: math.Inf(-1)} }

func (t *timeline) add(time, value float64) {
	if time >= t.until {
		t.extend(time, value)
	}
	b := &t.bins[len(t.bins)-1]
	b.n++
	b.sum += value
	if value < b.least {
		b.least = value
	}
	if value > b.most {
		b.most = value
	}
}

// extend makes the last bin the one that holds the time.
func (t *timeline) extend(time, value float64) {
	t.bins = append(t.bins, bin{start: t.startOf(time), least: value, most: value})
	for t.span() > maxBins {
		t.widen()
	}
	t.until = t.startOf(time) + t.width
}

func (t *timeline) startOf(time float64) float64 { return math.Floor(time/t.width) * t.width }

// span counts the bins from the first to the last, empty ones too.
func (t *timeline) span() float64 { return (t.bins[len(t.bins)-1].start-t.bins[0].start)/t.width + 1 }

func (t *timeline) widen() {
	t.width *= 2
	wide := t.bins[:0]
	for _, b := range t.bins {
		b.start = t.startOf(b.start)
		if last := len(wide) - 1; last >= 0 && wide[last].start == b.start {
			w := wide[last]
			wide[last] = bin{b.start, w.n + b.n, w.sum + b.sum, min(w.least, b.least), max(w.most, b.most)}
		} else {
			wide = append(wide, b)
		}
	}
	t.bins = wide
}

// silences returns the length, in seconds, of each run of empty bins.
func (t *timeline) silences() (seconds []float64) {
	for i := 1; i < len(t.bins); i++ {
		if empty := t.bins[i].start - t.bins[i-1].start - t.width; empty > 0 {
			seconds = append(seconds, empty)
		}
	}
	return seconds
}

// ragged reports whether the bins are so narrow that the usual spacing of packets leaves many of them empty.
// Longer silences do not count, since wider bins would hide them.
func (t *timeline) ragged(spacingS float64) bool {
	usual := slices.DeleteFunc(t.silences(), func(seconds float64) bool { return seconds > spacingS })
	return len(usual) > max(4, len(t.bins)/8)
}

func (t *timeline) series(spacingS float64) Series {
	if len(t.bins) == 0 {
		return Series{}
	}
	shown := timeline{bins: slices.Clone(t.bins), width: t.width}
	for shown.ragged(spacingS) {
		shown.widen()
	}
	origin, n := shown.bins[0].start, int(shown.span())
	empty := func() []float64 { return slices.Repeat([]float64{math.NaN()}, n) }
	s := Series{Seconds: make([]float64, n), MinMs: empty(), MeanMs: empty(), MaxMs: empty(), SpacingS: spacingS}
	for i := range s.Seconds {
		s.Seconds[i] = origin + (float64(i)+0.5)*shown.width
	}
	for _, b := range shown.bins {
		i := int((b.start - origin) / shown.width)
		s.MinMs[i], s.MeanMs[i], s.MaxMs[i] = b.least*msPerSecond, b.sum/b.n*msPerSecond, b.most*msPerSecond
	}
	return s
}
