package export

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// A sample is where a node is at one time.
type sample struct {
	t  float64
	km r3.Vec
}

// A sampler returns enough samples from time 0 to the end for a viewer to interpolate between them.
// It may give up once it has more than the most that are wanted.
type sampler func(at motion, end float64, most int) []sample

// lagrangeDegree is that of the polynomial with which Cesium is told to interpolate an orbit.
const lagrangeDegree = 5

// forLagrange spaces the samples evenly, and as widely as the orbit allows: minutes apart for a low, round one.
func forLagrange(at motion, end float64, most int) []sample {
	const toleranceKm, longestGap, shortestGap = 0.1, 900, 1
	if end < lagrangeDegree*shortestGap { // a straight line is close enough
		return []sample{{0, at(0)}, {end, at(end)}}
	}
	for gaps := max(lagrangeDegree, int(math.Ceil(end/longestGap))); ; gaps += gaps / 2 {
		track := make([]sample, gaps+1)
		for i := range gaps {
			t := math.Round(end*float64(i)/float64(gaps)*1e3) / 1e3
			track[i] = sample{t, at(t)}
		}
		track[gaps] = sample{end, at(end)}
		if len(track) > most || end/float64(gaps) < shortestGap || fitsLagrange(at, track, toleranceKm) {
			return track
		}
	}
}

// fitsLagrange tests the middle of each gap against the polynomial through the samples around that gap.
func fitsLagrange(at motion, track []sample, toleranceKm float64) bool {
	for gap := range len(track) - 1 {
		first := max(0, min(gap-lagrangeDegree/2, len(track)-1-lagrangeDegree))
		t, window := (track[gap].t+track[gap+1].t)/2, track[first:first+lagrangeDegree+1]
		miss := at(t)
		for i, s := range window {
			weight := 1.0
			for j, other := range window {
				if j != i {
					weight *= (t - other.t) / (s.t - other.t)
				}
			}
			miss = r3.Sub(miss, r3.Scale(weight, s.km))
		}
		if r3.Norm(miss) > toleranceKm {
			return false
		}
	}
	return true
}

// forChords is for a viewer that goes straight from one sample to the next. A low orbit gets a sample every 25 s.
func forChords(at motion, end float64, most int) []sample {
	const toleranceKm, longestGap = 0.9, 800
	var times []float64
	for t := 0.0; t < end; t += longestGap {
		times = append(times, t)
	}
	return chords(at, append(times, end), toleranceKm, most)
}

// chords samples the given times, and halves each gap until a straight line across it is close enough to the motion.
// The times that it adds are whole seconds.
func chords(at motion, times []float64, toleranceKm float64, most int) []sample {
	track := []sample{{times[0], at(times[0])}}
	var reach func(to sample)
	reach = func(to sample) {
		from := track[len(track)-1]
		if t := math.Round((from.t + to.t) / 2); from.t < t && t < to.t && len(track) <= most {
			if middle := (sample{t, at(t)}); r3.Norm(r3.Sub(middle.km, between(from, to, (t-from.t)/(to.t-from.t)).km)) > toleranceKm {
				reach(middle)
				reach(to)
				return
			}
		}
		track = append(track, to)
	}
	for _, t := range times[1:] {
		reach(sample{t, at(t)})
	}
	return track
}

// between returns the sample that lies a share of the way along the straight line from a to b.
func between(a, b sample, share float64) sample {
	return sample{a.t + share*(b.t-a.t), r3.Add(a.km, r3.Scale(share, r3.Sub(b.km, a.km)))}
}

// untilDecay samples an orbit up to the duration, or to within a second of the satellite's decay, and returns that end too.
func untilDecay(at motion, duration float64, sampleOrbit sampler, most int) (track []sample, end float64) {
	lost := math.Inf(1) // the earliest time at which the satellite is known to be gone
	watched := func(t float64) r3.Vec {
		p := at(t)
		if math.IsNaN(p.X) {
			lost = min(lost, t)
		}
		return p
	}
	// SGP4 may lose a satellite at each perigee and find it again, so a shorter track may meet an earlier loss.
	for end = duration; end > 0; {
		if track = sampleOrbit(watched, end, most); lost > end {
			return track, end
		}
		for end = 0; lost-end > 1; {
			if t := math.Ceil((end + lost - 1) / 2); !math.IsNaN(watched(t).X) {
				end = t
			}
		}
	}
	return nil, 0
}
