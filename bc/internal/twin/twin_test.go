package twin_test

import (
	"math/rand/v2"
	"testing"

	"adaptivebc/bc/internal/testkit"
	"adaptivebc/bc/internal/twin"

	"github.com/stretchr/testify/require"
)

// blownUp turns each vertex of a random graph into up to three twins, which are joined or not.
func blownUp(rng *rand.Rand) *testkit.Sample {
	s := new(testkit.Sample)
	s.Directed = rng.IntN(4) > 0
	classes := make([][]int32, 2+rng.IntN(7))
	for c := range classes {
		for range 1 + rng.IntN(3) {
			classes[c] = append(classes[c], s.Vertex())
		}
	}
	density := rng.Float64() / 2
	for a, tails := range classes {
		for b, heads := range classes {
			if rng.Float64() > density && (a != b || rng.IntN(3) > 0) {
				continue
			}
			for _, u := range tails {
				for _, v := range heads {
					s.Path(u, v)
				}
			}
		}
	}
	if rng.IntN(2) == 0 {
		s.Send, s.Receive = testkit.Drawn(rng, s.Vertices, 0, 1, 1, 2.5), testkit.Drawn(rng, s.Vertices, 0, 1, 1, 1e9)
	}
	return s
}

func TestTwinsWithDirectionsAndUnequalWeights(t *testing.T) {
	t.Parallel()
	rng, merged := rand.New(rand.NewPCG(21, 21)), 0
	for round := range testkit.Rounds(400) {
		s := blownUp(rng)
		vertices, edges := s.Scores()
		testkit.RequireEveryJob(t, s, vertices, edges, round%2 == 0)
		p := testkit.Calibrated(t, s, round%2 == 0).Problem
		if p.Directed && twin.Merge(t.Context(), p, p.Adjacency(t.Context())) != nil {
			merged++
		}
	}
	require.Greater(t, merged, testkit.Rounds(400)/4)
}
