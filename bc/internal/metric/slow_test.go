package metric_test

import (
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/testkit"
)

func slowPath(t *testing.T, s *testkit.Sample, options ...bc.Option) string {
	plan, err := bc.NewPlan(t.Context(), s.Graph(), s.Options(options...)...)
	require.NoError(t, err)
	return plan.Report().SlowPath
}

func TestTheAdvisedRoundingAvoidsTheSlowPath(t *testing.T) {
	t.Parallel()
	rng, advised := rand.New(rand.NewPCG(30, 30)), 0
	for round := range 40 {
		s, tolerance := testkit.Grid(12, 12), bc.WithTolerance([]float64{1e-12, 1e-9, 1e-6}[round%3])
		decades, scale := testkit.Drawn(rng, 1, 14, 40)[0], math.Pow(10, 20*rng.Float64())
		for range s.Tails {
			s.Lengths = append(s.Lengths, scale*math.Pow(10, -decades*rng.Float64())*float64(min(1, rng.IntN(40))))
		}
		if round%4 == 0 {
			s.Cutoff = new(scale / 1000)
		}
		advice := regexp.MustCompile(`multiples of (\S+)`).FindStringSubmatch(slowPath(t, s, tolerance))
		if advice == nil {
			continue
		}
		advised++
		unit, err := strconv.ParseFloat(advice[1], 64)
		require.NoError(t, err)
		for e, length := range s.Lengths {
			s.Lengths[e] = max(1, math.Ceil(length/unit)) * unit
		}
		assert.Empty(t, slowPath(t, s, tolerance), round)
	}
	assert.Greater(t, advised, 20)
}

func TestASlowToleranceIsNamed(t *testing.T) {
	t.Parallel()
	s := testkit.Grid(12, 12)
	s.Lengths = testkit.Drawn(rand.New(rand.NewPCG(31, 31)), len(s.Tails), 0.1, 0.25)
	assert.Empty(t, slowPath(t, s))
	assert.Contains(t, slowPath(t, s, bc.WithTolerance(0.01)), "the tolerance is 0.01. One from 1e-14 to 1e-06")
}

func TestTooManyPathsAreForeseen(t *testing.T) {
	t.Parallel()
	assert.Empty(t, slowPath(t, testkit.Grid(40, 40)))
	s, _, _ := testkit.Layered(1500, false)
	for e := range s.Tails { // Otherwise the layers would be twins.
		s.Lengths = append(s.Lengths, float64(1+s.Tails[e]/3%2))
	}
	assert.Empty(t, slowPath(t, s, bc.WithEngine(bc.Sweep)), "a discount keeps evenly growing counts in range")
	// No discount suits both the layers and a plain path that leads back round.
	for end := int32(s.Vertices - 1); s.Vertices < 7000; end++ {
		s.With(end, end+1, 1)
	}
	s.With(int32(s.Vertices-1), 0, 1)
	assert.Contains(t, slowPath(t, s), "more shortest paths than a float can count")
	s.Cutoff = new(100.0)
	assert.Empty(t, slowPath(t, s))
}

func TestNoRoundingIsAdvisedAtTheEndsOfFloat64(t *testing.T) {
	t.Parallel()
	s, rng := testkit.Grid(12, 12), rand.New(rand.NewPCG(33, 33))
	for range s.Tails {
		s.Lengths = append(s.Lengths, math.Pow(10, 290-40*rng.Float64())*float64(min(1, rng.IntN(40))))
	}
	assert.Contains(t, slowPath(t, s), "Give lengths of a narrower range")
}
