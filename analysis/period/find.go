// Package period finds the period with which a series of round trips jumps, and measures the slots between the jumps.
package period

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"
)

// A Sample is one answered ping.
type Sample struct{ Sent, RoundTrip float64 } // seconds

// A Period divides time into slots, one of which begins at First.
type Period struct{ Length, First float64 } // seconds

const (
	mostBins    = 1 << 17
	fewestBins  = 8 // in a period
	fewestSlots = 4
	falseAlarms = 0.01 // a bound on the share of series without a period in which one is found
)

// Find looks for a period in samples that are in the order of sending.
//
// The autocorrelation of the jumps suggests lengths. Each cuts the series into cycles, and each cycle votes for the
// phase of its greatest jump. Without a period the votes are uniform, whatever the distribution of the round trips.
// The length whose votes agree best wins, if that is beyond chance for all the lengths and phases that might be tried.
func Find(samples []Sample) (best Period, found bool) {
	if len(samples) < fewestBins*fewestSlots {
		return best, false
	}
	j := jumpsOf(samples)
	if len(j.bins) < fewestBins*fewestSlots {
		return best, false
	}
	correlation, least := j.autocorrelation(), math.Log(falseAlarms)
	for _, lag := range peaks(correlation, len(j.bins)/fewestSlots) {
		for divisor := 1.0; divisor <= 4 && float64(lag)/divisor >= fewestBins; divisor++ {
			p, _ := j.vote(j.width*refine(correlation, float64(lag)/divisor), j.start)
			if !(p.Length > j.width) {
				continue
			}
			// The vote that counts has the jumps in the middle of its cycles. A spike on the border of two would vote in both,
			// and half the true length would then seem to fit.
			if p, logChance := j.vote(p.Length, p.First-p.Length/2); logChance < least {
				best, least, found = p, logChance, true
			}
		}
	}
	if found {
		best.First -= best.Length * math.Floor((best.First-j.start)/best.Length)
	}
	return best, found
}

// A jump is a change of the round trip from one answer to the next, plus any silence between them, in seconds.
type jump struct{ time, size float64 }

// jumps holds the greatest in each bin of time. An empty bin has the size 0.
type jumps struct {
	start, width float64
	bins         []jump
}

// interval returns the median time between two samples or more.
func interval(samples []Sample) float64 {
	gaps := make([]float64, len(samples)-1)
	for i := range gaps {
		gaps[i] = samples[i+1].Sent - samples[i].Sent
	}
	return quantile(gaps, 0.5)
}

func jumpsOf(samples []Sample) jumps {
	span, interval := samples[len(samples)-1].Sent-samples[0].Sent, interval(samples)
	j := jumps{start: samples[0].Sent, width: max(interval, span/(mostBins-1), 1e-6)}
	j.bins = make([]jump, int(span/j.width)+1)
	ties := rand.New(rand.NewPCG(1, 1)) // or among rounded times the first of each cycle would win
	for i, after := range samples[1:] {
		before := samples[i]
		size := math.Abs(after.RoundTrip-before.RoundTrip) + max(0, after.Sent-before.Sent-2*interval)
		size, at := size*(1+1e-4*ties.Float64()), min(after.Sent, before.Sent+2*interval)
		if b := &j.bins[int((at-j.start)/j.width)]; size > max(b.size, 1e-6) {
			*b = jump{at, size}
		}
	}
	return j
}

// autocorrelation goes by rank, so that the greatest jumps count most but no one of them decides.
func (j jumps) autocorrelation() []float64 {
	order := slices.Clone(j.bins)
	descending := func(a, b jump) int { return cmp.Compare(b.size, a.size) }
	slices.SortFunc(order, descending)
	x := make([]float64, 2<<bits.Len(uint(len(j.bins)))) // padded, so that it does not wrap around
	for i, b := range j.bins {
		if rank, _ := slices.BinarySearchFunc(order, b, descending); b.size > 0 {
			x[i] = 1 / math.Sqrt(float64(rank+fewestSlots))
		}
	}
	mean := stat.Mean(x[:len(j.bins)], nil)
	for i := range j.bins {
		x[i] -= mean
	}
	fft := fourier.NewFFT(len(x))
	spectrum := fft.Coefficients(nil, x)
	for i, c := range spectrum {
		smooth := 1 + math.Cos(2*math.Pi*fft.Freq(i)) // over three lags, since a jump may fall in the next bin
		spectrum[i] = complex(smooth*(real(c)*real(c)+imag(c)*imag(c)), 0)
	}
	return fft.Sequence(x, spectrum)[:len(j.bins)]
}

// peaks returns the lags of the highest, up to the longest.
func peaks(correlation []float64, longest int) (lags []int) {
	const most = 12
	for lag := fewestBins; lag <= longest; lag++ {
		if correlation[lag] > correlation[lag-1] && correlation[lag] >= correlation[lag+1] {
			lags = append(lags, lag)
		}
	}
	slices.SortStableFunc(lags, func(a, b int) int { return cmp.Compare(correlation[b], correlation[a]) })
	return lags[:min(most, len(lags))]
}

// refine gains digits of a lag from the peaks at ever higher multiples of it.
func refine(correlation []float64, lag float64) float64 {
	const reach = 2 // bins
	for multiple := 1.0; multiple*lag < float64(len(correlation))/2; multiple *= 2 {
		first := int(math.Round(multiple*lag)) - reach
		near := correlation[first : first+2*reach+1]
		lag = float64(first+slices.Index(near, slices.Max(near))) / multiple
	}
	return lag
}

// A ballot is the time of the greatest jump in a cycle, and its phase from 0 to 1.
type ballot struct{ time, phase float64 }

// ballots returns those of the cycles that have a jump, in the order of their phases. A smooth curve has none. A cycle begins at the origin.
func (j jumps) ballots(length, origin float64) (all []ballot) {
	origin -= length * math.Ceil((origin-j.start)/length)
	border := func(cycle float64) int { return min(max(int((origin+cycle*length-j.start)/j.width), 0), len(j.bins)) }
	for cycle := 0.0; border(cycle) < len(j.bins); cycle++ {
		greatest, sum, bins := jump{}, 0.0, j.bins[border(cycle):border(cycle+1)]
		for _, b := range bins {
			if b.size > greatest.size {
				greatest = b
			}
			sum += b.size
		}
		if greatest.size*float64(len(bins)) > 2*sum {
			all = append(all, ballot{greatest.time, math.Mod(greatest.time-origin, length) / length})
		}
	}
	slices.SortFunc(all, func(a, b ballot) int { return cmp.Compare(a.phase, b.phase) })
	return all
}

// vote returns the period that fits the ballots which agree best, and the logarithm of the chance of such agreement.
func (j jumps) vote(length, origin float64) (p Period, logChance float64) {
	ballots := j.ballots(length, origin)
	n, span := len(ballots), j.width*float64(len(j.bins))
	var agreeing []float64
	for window := 0.25; window*length >= 2*j.width; window /= 2 {
		first, most := 0, 0
		for i, end := 0, 0; i < n; i++ {
			for end < i+n && ballots[end%n].phase+float64(end/n) <= ballots[i].phase+window {
				end++
			}
			if end-i > most {
				first, most = i, end-i
			}
		}
		if most < max(fewestSlots, n/4) || float64(most) <= window*float64(n) {
			continue
		}
		tries := span / (window * length) * float64(bits.Len(uint(len(j.bins)))) / window // lengths that can be told apart, and phases
		chance := combin.LogGeneralizedBinomial(float64(n), float64(most)) + float64(most)*math.Log(window) + float64(n-most)*math.Log1p(-window)
		if chance += math.Log(tries * float64(most)); chance < logChance {
			logChance, agreeing = chance, agreeing[:0]
			for i := range most {
				agreeing = append(agreeing, ballots[(first+i)%n].time)
			}
		}
	}
	if agreeing == nil {
		return p, 0
	}
	cycles := make([]float64, len(agreeing))
	for i, t := range agreeing {
		cycles[i] = math.Round((t - agreeing[0]) / length)
	}
	p.First, p.Length = stat.LinearRegression(cycles, agreeing, nil, false)
	return p, logChance
}

// quantile sorts the values. It is NaN if there are none.
func quantile(values []float64, share float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	slices.Sort(values)
	return stat.Quantile(share, stat.Empirical, values, nil)
}
