package analysis

// The interval of the 99th percentile is Woodruff's ("Confidence intervals for medians and other position measures"):
// that of the share of packets beyond it, turned into delay by the slope of the distribution there.

// tailShares are the shares of packets that exceed each delay of a tail.
var tailShares = [...]float64{0, 0.005, 0.015, 0.03, 0.06, 0.12, 0.25, 0.5, 1}

// A tail is the upper end of the delays of some arrivals. The zero value has none.
type tail struct {
	arrivals int64
	seconds  [len(tailShares)]float32
}

// tail is that of the n times that were added since an earlier state.
func (h *histogram) tail(n int64, since *histogram) tail {
	t, next, greater := tail{arrivals: n}, 0, int64(0)
	for bucket, added := range h.addedSince(since) {
		greater += added
		for ; next < len(tailShares) && greater > min(int64(tailShares[next]*float64(n)), n-1); next++ {
			t.seconds[next] = float32(middleOf(bucket))
		}
		if next == len(tailShares) {
			break
		}
	}
	return t
}

// shareBeyond returns about the share of the delays that exceed one.
func (t *tail) shareBeyond(seconds float64) float64 {
	for i, delay := range t.seconds {
		if float64(delay) > seconds {
			continue
		}
		if i == 0 {
			return 0
		}
		part := (seconds - float64(delay)) / float64(t.seconds[i-1]-delay)
		return tailShares[i] - part*(tailShares[i]-tailShares[i-1])
	}
	return 1
}

// slope is the seconds by which the 99th percentile rises for each share of packets that comes to lie beyond it.
func (t *tail) slope() float64 {
	return float64(t.seconds[1]-t.seconds[2]) / (tailShares[2] - tailShares[1])
}
