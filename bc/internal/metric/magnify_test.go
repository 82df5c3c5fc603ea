package metric_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/testkit"
)

// emptyConsumer is a consumer that takes no memory. A screen around it does, for its searches.
type emptyConsumer struct{ engine.Consumer }

func (emptyConsumer) SinkBytes(int, int) int64 { return 0 }

func TestTinyLengthsAmongMultiplesOfAUnitNeedNoScreen(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(61, 61))
	for round := range testkit.Rounds(24) {
		s := testkit.Grid(7, 8)
		s.Directed = round%5 == 0
		ordinary := [][]float64{{1, 2, 3}, {0.1, 0.2, 0.3}, {2, 3, 5, 0}}[round%3]
		s.Lengths = testkit.Drawn(rng, len(s.Tails), ordinary...)
		tiny := []float64{1e-8, 1e-12, 1e-15, 1e-40}[round%4]
		for range 6 {
			s.Lengths[rng.IntN(len(s.Lengths))] = tiny * float64(1+rng.IntN(3))
		}
		s.Cutoff = new([]float64{6, 0.7, 10.5}[round%3])
		s.Decay = 0.1
		measure := bc.Reached | bc.Sum | bc.Reciprocals | bc.Farthest | bc.Gravity
		testkit.RequireEveryTotals(t, s, s.Totals(false), measure)
		s.Decay = 0
		s.Matrix(rng).Require(t, s, 1)

		p, _ := s.Request().Problem(t.Context())
		p.Demand = engine.Distances{Consumer: emptyConsumer{}}
		given := slices.Clone(p.Lengths)
		_, err := metric.ChooseUnit(p)
		require.NoError(t, err)
		require.Zero(t, p.Consumer().SinkBytes(p.N, 1), s)
		require.Equal(t, tiny == 1e-8, slices.Equal(given, p.Lengths))
	}
}

func TestTinyLengthsThatCannotBeMagnifiedAreScreened(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(62, 62))
	for _, c := range []struct {
		reason string
		tiny   []float64
		cutoff float64
	}{
		{"the larger tiny length would outgrow the unit", []float64{1e-40, 1e-12}, 6},
		{"the cutoff takes in only some tiny lengths", []float64{2e-8, 3e-8}, 6 + 4e-8},
	} {
		s := testkit.Grid(7, 8)
		s.Lengths = testkit.Drawn(rng, len(s.Tails), slices.Concat([]float64{1, 2, 3}, c.tiny)...)
		s.Cutoff = &c.cutoff
		testkit.RequireEveryTotals(t, s, s.Totals(false), bc.Reached|bc.Sum|bc.Farthest)

		p, _ := s.Request().Problem(t.Context())
		p.Demand = engine.Distances{Consumer: emptyConsumer{}}
		_, err := metric.ChooseUnit(p)
		require.NoError(t, err)
		require.Positive(t, p.Consumer().SinkBytes(p.N, 1), c.reason)
	}
}
