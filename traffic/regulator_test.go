package traffic

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestRegulatorSpendsItsBucketAndThenPaces(t *testing.T) {
	packets := []Recorded{{0, 100}, {0, 100}, {0, 100}, {0, 50}, {100, 200}, {100, 100}}
	got := take(Regulate(Replay(0, packets), 200, 800), 10)
	want := []Offer{{0, 0, 100}, {0, 0, 100}, {0, 1, 100}, {0, 1.5, 50}, {100, 100, 200}, {100, 101, 100}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Each packet must leave at the first instant at which no window that ends with it holds more than σ + ρt.
func TestRegulatorKeepsToItsBoundAndNoTighter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sigma := rapid.IntRange(1, 20_000).Draw(t, "sigma")
		rho := rapid.Float64Range(1e3, 1e8).Draw(t, "rho")
		var packets []Recorded
		var time float64
		for range rapid.IntRange(1, 100).Draw(t, "packets") {
			time += rapid.Float64Range(0, 16*float64(sigma)/rho).Draw(t, "gap")
			packets = append(packets, Recorded{time, rapid.IntRange(1, sigma).Draw(t, "size")})
		}
		offers := take(Regulate(Replay(0, packets), sigma, rho), 1000)
		if len(offers) != len(packets) {
			t.Fatalf("%d of %d packets came through", len(offers), len(packets))
		}
		for last, offer := range offers {
			earliest, bytes := packets[last].Time, offer.Size
			for _, first := range slices.Backward(offers[:last]) {
				bytes += first.Size
				earliest = max(earliest, first.Ready, first.Ready+8*float64(bytes-sigma)/rho)
			}
			if offer.Born != packets[last].Time || offer.Size != packets[last].Size || math.Abs(offer.Ready-earliest)*rho/8 > 1e-6 {
				t.Fatalf("%+v became %+v, but should be ready at %v", packets[last], offer, earliest)
			}
		}
	})
}
