package bc_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/testkit"
)

// withSources returns the sample with only the given vertices as sources.
func withSources(s *testkit.Sample, sources ...int32) *testkit.Sample {
	s.Send = make([]float64, s.Vertices)
	for _, v := range sources {
		s.Send[v] = 1
	}
	return s
}

func TestOneOrTwoSourcesAreRightWithoutBlocks(t *testing.T) {
	t.Parallel()
	for _, directed := range []bool{false, true} {
		for _, sources := range [][]int32{{0}, {0, 150}, {0, 150, 199}} {
			s := withSources(testkit.Web(rand.New(rand.NewPCG(33, 1)), 200, 5), sources...)
			s.Directed = directed
			plan, err := bc.NewPlan(t.Context(), s.Graph(), bc.WithVertexWeights(s.Send, nil), bc.WithEdgeScores())
			require.NoError(t, err)
			if !directed { // A directed graph like this one stays whole for any number of sources.
				assert.Equal(t, len(sources) > 2, plan.Report().TreeVertices > 0, sources)
			}

			vertices, edges := s.Searched()
			got := testkit.InTwoShards(t, plan, plan)
			testkit.RequireClose(t, vertices, got.Vertices, sources)
			testkit.RequireClose(t, edges, got.Edges, sources)
		}
	}
}
