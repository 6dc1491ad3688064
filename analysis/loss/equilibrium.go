package loss

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	plainSteps, krylovSteps = 10, 30 // in each round

	// tolerance bounds the relative change that a step may still make to any state that matters.
	tolerance = 1e-10
	// laziness is the share of a plain step that stays put, so that a periodic chain settles too.
	laziness = 0.2
	// trickle flows into every state, so that each has a logarithm.
	trickle = negligible * 1e-5
	// maxCorrection bounds the change to a logarithm in one round.
	maxCorrection = 100
)

// A chain is a Markov chain whose states come in blocks of equal size, one for each phase.
type chain struct {
	step   func(dst, src []float64)
	shares []float64 // what each block adds up to in equilibrium
}

// meanOf returns x·reward for the x that a step leaves unchanged, starting from the x given.
// It returns NaN if that is not found within about the given number of steps.
//
// Plain steps alone are slow to settle a long queue. So they take turns with Newton's method on log(step(x)/x) = 0.
// In logarithms every state stays positive, and the rare states that lose cells come out as precisely as the common ones.
func (c chain) meanOf(ctx context.Context, reward, x []float64, steps int) (float64, error) {
	total, most := floats.Sum(c.shares), floats.Max(reward)
	if most == 0 {
		return 0, nil
	}
	next, change, residual := make([]float64, len(x)), make([]float64, len(x)), make([]float64, len(x))
	// The last term holds the sum of x, which the equations leave free.
	derivative := func(dst, z []float64) {
		c.step(dst, floats.MulTo(change, z, x))
		floats.Div(dst, next)
		floats.SubTo(dst, z, dst)
		floats.AddConst(floats.Sum(change)/total, dst)
	}
	var solver gmres
	for ; steps > 0; steps -= plainSteps + krylovSteps {
		c.smooth(x, next)
		answer := floats.Dot(x, reward)
		tooRare := 1e-3 * max(answer, minLoss) / most // to change the answer
		worst := 0.0
		for i := range x {
			residual[i] = math.Log(next[i] / x[i])
			worst = max(worst, math.Abs(next[i]-x[i])/(x[i]+tooRare))
		}
		if err := ctx.Err(); err != nil || worst < tolerance {
			return answer, err
		}
		for i, z := range solver.solve(derivative, residual, krylovSteps) {
			x[i] *= math.Exp(min(max(z, -maxCorrection), maxCorrection))
		}
	}
	return math.NaN(), nil
}

// smooth gives each block of x its share, which plain steps would be slow to do if some periods are very long.
// It then takes x through plain steps, and leaves one more in next.
func (c chain) smooth(x, next []float64) {
	for h, block := range slices.Collect(slices.Chunk(x, len(x)/len(c.shares))) {
		floats.Scale(c.shares[h]/max(floats.Sum(block), trickle), block)
	}
	for i := 0; ; i++ {
		c.step(next, x)
		floats.AddConst(trickle, next)
		if i == plainSteps {
			return
		}
		floats.Scale(laziness, x)
		floats.AddScaled(x, 1-laziness, next)
	}
}
