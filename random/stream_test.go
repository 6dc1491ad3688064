package random

import (
	"math"
	"math/big"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// The values are L'Ecuyer's, for a state of six words of 12345: the first outputs of his RngStreams, its output
// after 35 steps, and the check sum in "Good Parameters and Implementations for Combined Multiple Recursive
// Random Number Generators".
func TestStreamIsMRG32k3a(t *testing.T) {
	want := map[int]float64{0: 0.12701112204657714, 1: 0.3185275653967945, 2: 0.3091860155832701, 35: 0.07941673614985}
	s := NS2Stream(12345)
	var sum float64
	for i := range 10_000_000 {
		u := s.Float64()
		sum += u
		if i > 35 {
			continue
		}
		if published, ok := want[i]; ok && math.Abs(u-published) > 1e-14 {
			t.Errorf("value %d is %v, want %v", i, u, published)
		}
	}
	if math.Abs(sum-5001090.95) > 0.005 {
		t.Errorf("ten million values sum to %.3f, want 5001090.95", sum)
	}
}

// A logarithm or a power of 0 or 1 would give an infinite period, or none.
func TestStreamStaysInsideItsInterval(t *testing.T) {
	// From these states the two recurrences give the same value, and values that differ by 1.
	for _, state := range []Stream{{}, {x: [3]uint64{0, inverse(a12, m1), 0}}} {
		s := state
		if u := s.Float64(); u <= 0 || u >= 1 || min(u, 1-u) > 1.0/(1<<31) {
			t.Errorf("%v gives %v, want the last step before 0 or 1", state, u)
		}
		s = state
		if n := s.IntN(1000); n != 0 && n != 999 {
			t.Errorf("%v gives the integer %d, want 0 or 999", state, n)
		}
	}
}

func inverse(a, prime int64) uint64 {
	return new(big.Int).ModInverse(big.NewInt(a), big.NewInt(prime)).Uint64()
}

func draws(s *Stream, d Distribution, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = d.Draw(s)
	}
	return values
}

func TestKeysGiveIndependentStreams(t *testing.T) {
	const n = 40_000
	keys := []Key{{}, {Seed: 1}, {Seed: 2}, {Replication: 1}, {Purpose: LinkLoss}, {Index: 1}, {Seed: 1, Index: 1}, {Seed: 1 << 32}}
	var earlier [][]float64
	for _, key := range keys {
		values := draws(NewStream(key), Uniform{0, 1}, n)
		for i, other := range earlier {
			if r := stat.Correlation(values, other, nil); math.Abs(r) > 4/math.Sqrt(n) {
				t.Errorf("%+v and %+v have a correlation of %.3f", key, keys[i], r)
			}
		}
		earlier = append(earlier, values)
	}
}

// The value comes from Python's hashlib and whole numbers. If it changes, so does every published result.
func TestKeyAlwaysGivesTheSameStream(t *testing.T) {
	got := NewStream(Key{Seed: 1, Replication: 2, Purpose: Permutation, Index: 4}).Float64()
	if want := 0.4074809397002765; math.Abs(got-want) > 1e-15 {
		t.Errorf("the first value is %v, want %v", got, want)
	}
}

func TestIntNIsUniform(t *testing.T) {
	const n, each = 7, 10_000
	s := NewStream(Key{})
	var counts [n]float64
	for range n * each {
		counts[s.IntN(n)]++
	}
	for value, count := range counts {
		if math.Abs(count-each) > 4*math.Sqrt(each) {
			t.Errorf("%d came %v times, want about %d", value, count, each)
		}
	}
}

func BenchmarkFloat64(b *testing.B) {
	s := NewStream(Key{})
	for b.Loop() {
		s.Float64()
	}
}
