// Package steps counts what becomes of a flow's packets in each step of time, the warm-up included.
package steps

import "math"

// Counts are of the packets that arrived or were lost in some time.
type Counts struct {
	Received, Lost, PayloadBytes int64
	DelayS                       float64 // the sum
}

// Minus returns what has been added since earlier counts.
func (c Counts) Minus(earlier Counts) Counts {
	return Counts{c.Received - earlier.Received, c.Lost - earlier.Lost, c.PayloadBytes - earlier.PayloadBytes, c.DelayS - earlier.DelayS}
}

// A Step is one of a Recorder's.
type Step struct {
	Counts
	LeastS, MostS float64 // of the delays
	Jitters       int64   // the arrivals but the flow's first,
	JitterS       float64 // and the sum of the changes of delay to them from the arrival before
}

// A Recorder must be told of arrivals in the order of time. A nil one records nothing.
type Recorder struct {
	Total Counts
	Steps []Step // from time 0; may be empty

	stepS, endS, lastDelay float64
}

// NewRecorder returns one with steps up to an end, or with none if the step is 0. The last step may be cut short.
func NewRecorder(stepS, endS float64) *Recorder {
	r := &Recorder{stepS: stepS, endS: endS}
	if stepS > 0 {
		r.Steps = make([]Step, Count(stepS, endS))
	}
	return r
}

// Count returns the number of steps up to an end.
func Count(stepS, endS float64) int {
	const rounding = 1e-9
	return int(max(1, math.Ceil(endS/stepS-rounding)))
}

// at returns nil for a time in no step.
func (r *Recorder) at(seconds float64) *Step {
	if len(r.Steps) == 0 || seconds >= r.endS {
		return nil
	}
	return &r.Steps[min(int(seconds/r.stepS), len(r.Steps)-1)]
}

// Arrived counts a packet, with the payload that it has let its receiver deliver.
func (r *Recorder) Arrived(at, delay float64, payloadBytes int64) {
	if r == nil {
		return
	}
	if s := r.at(at); s != nil {
		if s.Received == 0 {
			s.LeastS = delay
		}
		if r.Total.Received > 0 {
			s.Jitters, s.JitterS = s.Jitters+1, s.JitterS+math.Abs(delay-r.lastDelay)
		}
		s.LeastS, s.MostS = min(s.LeastS, delay), max(s.MostS, delay)
		s.add(delay, payloadBytes)
	}
	r.Total.add(delay, payloadBytes)
	r.lastDelay = delay
}

func (c *Counts) add(delay float64, payloadBytes int64) {
	c.Received, c.PayloadBytes, c.DelayS = c.Received+1, c.PayloadBytes+payloadBytes, c.DelayS+delay
}

// Dropped counts a packet that was lost.
func (r *Recorder) Dropped(at float64) {
	if r == nil {
		return
	}
	if s := r.at(at); s != nil {
		s.Lost++
	}
	r.Total.Lost++
}
