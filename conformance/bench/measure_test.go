//go:build unix

package main

import "testing"

// The first program is 50 times as slow in every round but one, in which only it met a quiet spell.
func TestOneQuietSpellDoesNotMoveARatio(t *testing.T) {
	theirs, ours := cost{rounds: []float64{102, 52, 152}, seconds: 52}, cost{rounds: []float64{2, 2, 3}, seconds: 2}
	if got := theirs.less(cost{seconds: 2}).over(ours); got != 50 {
		t.Errorf("the ratio is %v, want 50", got)
	}
}
