package confidence

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// A stopping rule can do no worse than to look after each sample, and stop at the first miss.
func TestBoundHoldsUnderAnyStoppingRule(t *testing.T) {
	const confidence, runs, samples = 0.8, 150, 600
	bound, rng := New(1-confidence, 1), rand.New(rand.NewPCG(16, 7))
	for _, mean := range []float64{0.005, 0.1, 0.5, 0.98} {
		misses, narrowMisses := 0, 0
		for range runs {
			var m Moments
			worst := 0.0
			for count := 1.0; count <= samples; count++ {
				if rng.Float64() < mean {
					m.Add(1)
				}
				worst = max(worst, math.Abs(m.Sum/count-mean)/bound.Radius(m, count))
			}
			if worst > 1 {
				misses++
			}
			if worst > 0.25 {
				narrowMisses++
			}
		}
		require.LessOrEqual(t, float64(misses), (1-confidence)*runs, mean)
		require.Greater(t, float64(narrowMisses), (1-confidence)*runs, mean)
	}
}

// The radius comes from a lower bound on the capital. This works out the capital itself.
func TestSomeBetRejectsEachEndOfTheInterval(t *testing.T) {
	bound, rng := New(0.05, 1000), rand.New(rand.NewPCG(16, 8))
	for range 200 {
		var m Moments
		samples, skew := make([]float64, 100+rng.IntN(1000)), math.Exp(6*rng.Float64()-2)
		for i := range samples {
			samples[i] = math.Pow(rng.Float64(), skew)
			m.Add(samples[i])
		}
		count := float64(len(samples))
		for _, side := range []float64{1, -1} {
			end, best := m.Sum/count-side*bound.Radius(m, count), 0.0
			if end < 0 || end > 1 {
				continue
			}
			for _, bet := range bets {
				logCapital := 0.0
				for _, x := range samples {
					logCapital += math.Log1p(bet.share * side * (x - end))
				}
				best = max(best, logCapital)
			}
			require.GreaterOrEqual(t, best, math.Log(2*1000*float64(len(bets))/0.05))
		}
	}
}
