package analysis

import (
	"math"
	"slices"
)

// The names of the measures, as in Difference.Name and Summary.Doubtful.
const (
	delayName       = "delay"
	jitterName      = "jitter"
	lossName        = "loss"
	propagationName = "propagation"
	sendingName     = "sending"
	queueingName    = "queueing"
	queuesName      = "queues"
	framesName      = "frames_and_holds"
	throughputName  = "throughput"
	p99Name         = "p99"
	completionName  = "completion"
)

// A measure is one of the figures in a Summary that have an interval.
type measure struct {
	name, unit string
	mean       *Figure
	ci95       *Interval
	quantity   quantity // nil unless batches of arrivals give it
}

// measures lists those that the summary has.
func (s *Summary) measures() []measure {
	list := append(make([]measure, 0, 9),
		measure{delayName, "ms", &s.Delay.Mean, &s.Delay.CI95, batch.delayMs},
		measure{jitterName, "ms", &s.Jitter.MeanAbs, &s.Jitter.CI95, batch.stepMs},
		measure{lossName, "", &s.Loss.Mean, &s.Loss.CI95, batch.losses},
	)
	if p := s.DelayParts; p != nil {
		list = append(list,
			measure{propagationName, "ms", &p.Propagation, &p.CI95.Propagation, batch.propagationMs},
			measure{sendingName, "ms", &p.Sending, &p.CI95.Sending, batch.sendingMs},
			measure{queueingName, "ms", &p.Queueing, &p.CI95.Queueing, batch.queueingMs},
		)
	}
	list = append(list,
		measure{throughputName, "bit/s", &s.ThroughputBps, &s.ThroughputCI95, nil},
		measure{p99Name, "ms", &s.Delay.P99, &s.Delay.P99CI95, nil},
	)
	if c := s.Completion; c != nil {
		list = append(list, measure{completionName, "s", &c.MeanS, &c.CI95, nil})
	}
	if s.DelayParts != nil && s.DelayParts.QueueingParts != nil {
		p := s.DelayParts.QueueingParts
		list = append(list,
			measure{queuesName, "ms", &p.Queues, &p.CI95.Queues, batch.queuesMs},
			measure{framesName, "ms", &p.FramesAndHolds, &p.CI95.FramesAndHolds, batch.framesAndHoldsMs},
		)
	}
	return list
}

func (s *Summary) measure(name string) (m measure, found bool) {
	list := s.measures()
	if i := slices.IndexFunc(list, func(m measure) bool { return m.name == name }); i >= 0 {
		return list[i], true
	}
	return measure{}, false
}

// meanOf needs a measure that the summary has.
func (s *Summary) meanOf(name string) *Figure {
	m, _ := s.measure(name)
	return m.mean
}

func (m measure) is(names ...string) bool { return slices.Contains(names, m.name) }

// followsQueues reports whether what happens in the queues bears on the measure.
func (m measure) followsQueues() bool { return !m.is(propagationName, sendingName) }

// setInterval puts an interval around the mean, cut to the values that the measure can take.
func (m measure) setInterval(halfWidth float64) {
	if m.nothingLost() {
		halfWidth = math.NaN() // losses come in bursts, so seeing none sets no bound
	}
	*m.ci95 = around(*m.mean, halfWidth)
	if *m.mean >= 0 {
		m.ci95[0] = max(m.ci95[0], 0)
	}
	if m.name == lossName {
		m.ci95[1] = min(m.ci95[1], 1)
	}
}

// halfWidth is that of the interval before it was cut.
func (m measure) halfWidth() float64 { return float64(m.ci95.HalfWidth(*m.mean)) }

func (m measure) nothingLost() bool { return m.name == lossName && *m.mean == 0 }

// noise is the largest difference in the measure that rounding alone can make.
func (m measure) noise() float64 {
	switch m.name {
	case lossName:
		return 1e-14
	case throughputName:
		return 1e-9 * float64(*m.mean)
	case p99Name:
		return max(float64(*m.mean)/(1<<bucketBits), noise*msPerSecond)
	case completionName:
		return noise
	}
	return noise * msPerSecond
}
