package engine

import "github.com/skyhop/skyhop/traffic"

// What a run in real time needs.

// Pace adds an endpoint that has a timer but no flow. It starts after the flows of time 0, and may send through their hosts.
// The run must keep to one shard.
func (e *Engine) Pace(pacer traffic.Endpoint) {
	e.pacedSpan = 1
	e.newHost(pacer, 0).SetTimer(0)
}

// End ends the run and its measured time now.
func (e *Engine) End() {
	e.time = e.shards[0].now.at
	e.Settle()
	e.config.Measured.Stop = e.time
	e.stopped.Store(true)
	e.widenHistories(e.time)
	e.passEdges()
}

// HistorySeconds returns the time that a QueueHistory spans. A paced run does not know its end, so there it grows, and may pass the end.
func (e *Engine) HistorySeconds() float64 {
	if e.pacedSpan > 0 {
		return e.pacedSpan
	}
	return e.config.Measured.Stop - e.config.Measured.Start
}

// widenHistories joins a paced run's bins in twos until they reach a time.
func (e *Engine) widenHistories(time float64) {
	for ; e.pacedSpan > 0 && time > e.pacedSpan; e.pacedSpan *= 2 {
		for _, port := range e.table.ports {
			if port.history == nil {
				continue
			}
			var wide QueueHistory
			for i, bin := range port.history {
				wide[i/2].LongestWait, wide[i/2].Drops = max(wide[i/2].LongestWait, bin.LongestWait), wide[i/2].Drops+bin.Drops
			}
			*port.history, port.binEnd = wide, 0
		}
	}
}
