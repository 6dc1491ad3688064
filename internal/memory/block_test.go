package memory

import "testing"

func TestOnlyALargePoolGrowsByHugePages(t *testing.T) {
	const perHugePage = (2 << 20) / 128
	for has, want := range map[int]int{0: 512, perHugePage - 1: 512, perHugePage: perHugePage, 100 * perHugePage: perHugePage} {
		if got := len(NextBlock[[128]byte](has, 512)); got != want {
			t.Errorf("a pool of %d gets %d more, want %d", has, got, want)
		}
	}
}
