package analysis

import "math"

// A measure is one of the means in a Summary that have an interval.
type measure struct {
	name     string
	mean     *Figure
	ci95     *Interval
	quantity quantity
	share    bool // it lies between 0 and 1; otherwise it is in milliseconds
	part     bool // it is a part of the delay
}

// measures lists the summary's measures. The parts of the delay, if it has them, come last.
func (s *Summary) measures() []measure {
	list := []measure{
		{name: "delay", mean: &s.Delay.Mean, ci95: &s.Delay.CI95, quantity: batch.delayMs},
		{name: "jitter", mean: &s.Jitter.MeanAbs, ci95: &s.Jitter.CI95, quantity: batch.stepMs},
		{name: "loss", mean: &s.Loss.Mean, ci95: &s.Loss.CI95, quantity: batch.losses, share: true},
	}
	if p := s.DelayParts; p != nil {
		list = append(list,
			measure{name: "propagation", mean: &p.Propagation, ci95: &p.CI95.Propagation, quantity: batch.propagationMs, part: true},
			measure{name: "sending", mean: &p.Sending, ci95: &p.CI95.Sending, quantity: batch.sendingMs, part: true},
			measure{name: "queueing", mean: &p.Queueing, ci95: &p.CI95.Queueing, quantity: batch.queueingMs, part: true},
		)
	}
	return list
}

// setInterval puts an interval around the mean, cut to the values that the measure can take.
func (m measure) setInterval(halfWidth float64) {
	if m.nothingLost() {
		halfWidth = math.NaN() // losses come in bursts, so seeing none sets no bound
	}
	*m.ci95 = around(*m.mean, halfWidth)
	if *m.mean >= 0 {
		m.ci95[0] = max(m.ci95[0], 0)
	}
	if m.share {
		m.ci95[1] = min(m.ci95[1], 1)
	}
}

// halfWidth is that of the interval before it was cut.
func (m measure) halfWidth() float64 { return float64(max(m.ci95[1]-*m.mean, *m.mean-m.ci95[0])) }

func (m measure) nothingLost() bool { return m.share && *m.mean == 0 }

// noise is the largest difference in the measure that rounding alone can make.
func (m measure) noise() float64 {
	if m.share {
		return 1e-14
	}
	return noise * msPerSecond
}
