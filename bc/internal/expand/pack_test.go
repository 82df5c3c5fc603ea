package expand

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// The expanded graph of such a map takes gigabytes, so this test starts from the description of its component.
func TestTenMillionLinesTakeARadiusInCentimetres(t *testing.T) {
	if testing.Short() {
		t.Skip("takes 240 MB")
	}
	const lines, uTurn = 10_000_000, 180 * hundredthsPerDegree
	rng := rand.New(rand.NewPCG(56, 56))
	c := component{lengths: make([]float64, lines), sharpestTurns: make([][2]float64, lines), sharpestTurn: uTurn}
	for line := range lines {
		c.lengths[line] = 1 + 150*rng.Float64()
		c.sharpestTurns[line] = [2]float64{uTurn, uTurn / 2}
	}
	c.span, c.isCut = 5000, true
	c.turning = c.mostTurningWithinRadius(t.Context())
	require.Greater(t, c.turning, 4900.0*uTurn) // So many of the shortest lines fit into the radius.
	p, _, err := c.choosePacking()
	require.NoError(t, err)
	require.LessOrEqual(t, p.unit, 0.01)
}

func TestCommonDivisor(t *testing.T) {
	for _, factor := range []float64{1, 1.0 / 3, math.Pi * 1e-9} {
		lengths := []float64{49.9 * factor, 0, 100 * factor, 1e-10 * factor, 12.35 * factor}
		require.InEpsilon(t, 0.05*factor, commonDivisor(lengths, lengths[0], 1e-4*factor), 1e-14)
		require.Zero(t, commonDivisor(lengths, lengths[0], 0.06*factor))
	}
	require.Zero(t, commonDivisor([]float64{1, math.Sqrt2}, 1, 1e-6))
}
