package bc

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/search"
	"adaptivebc/bc/internal/simd"
)

const cutAtDominators = "breadth-first in lanes, cut at dominators"

func TestFunnelsAndPockets(t *testing.T) {
	t.Parallel()
	rng, cut := rand.New(rand.NewPCG(31, 31)), 0
	for round := range rounds(150) {
		s := web(rng, 8+rng.IntN(120), 2+rng.IntN(14))
		switch s.Directed = true; round % 3 {
		case 1:
			s.Send, s.Receive = drawn(rng, s.Vertices, 0, 1, 3), drawn(rng, s.Vertices, 0, 1, 0.7)
		case 2:
			s.Send, s.Receive = drawn(rng, s.Vertices, 1e-20, 1e9, 0), drawn(rng, s.Vertices, 1e-20, 1e9, 1)
		}
		vertices, edges := s.Searched()
		checkEveryJob(t, s, round%2 == 0, func(method string, got *Scores) {
			if requireClose(t, vertices, got.Vertices, method, s); round%2 == 0 {
				requireClose(t, edges, got.Edges, method, "edges", s)
			}
			if method == cutAtDominators {
				cut++
			}
		})
	}
	assert.Greater(t, cut, rounds(150)/4)
}

func TestCountsThatOverflowInAFunnelOrAPocket(t *testing.T) {
	t.Parallel()
	for _, turned := range []bool{false, true} {
		// A hub, and behind one of its neighbours 3^600 ways through layers.
		s, _, _ := layered(600, true)
		hub, door := s.vertex(), s.vertex()
		for first := range int32(3) {
			s.path(door, first)
		}
		s.path(hub, door, hub, s.vertex(), hub, s.vertex(), hub)
		s.Send = make([]float64, s.Vertices)
		if s.Receive = drawn(rand.New(rand.NewPCG(1, 1)), s.Vertices, 1, 2); turned {
			s.Tails, s.Heads = s.Heads, s.Tails
		}
		s.Send[hub], s.Send[1797], s.Send[30], s.name = 1, 2, 3, "layers behind a door"
		vertices, edges := s.Searched()

		translation := calibrated(t, s, true)
		p := translation.problem
		scalar := search.NewScalar(t.Context(), p, p.Adjacency(t.Context()))
		lanes := search.NewLanes(t.Context(), scalar, simd.Supported, simd.Supported, &search.Tuning{LargestFunnel: 1 << 20})
		_, method := lanes.Method()
		require.Equal(t, cutAtDominators, method)
		got, err := translation.scores(runJob(t, p, lanes, 1))
		require.NoError(t, err)
		requireClose(t, vertices, got.Vertices, turned)
		requireClose(t, edges, got.Edges, turned)
	}
}

func TestAWebOfSitesOnAnyThreadsAndShards(t *testing.T) {
	if testing.Short() {
		t.Skip("needs a large graph")
	}
	t.Parallel()
	s := web(rand.New(rand.NewPCG(32, 32)), 9000, 12)
	s.Directed, s.name = true, "web"
	g, options := s.graph(), func(more ...Option) []Option { return append(more, WithEngine(Search), WithEdgeScores()) }

	translation := calibrated(t, s, true) // The oracle would take minutes.
	p := translation.problem
	want, err := translation.scores(runJob(t, p, search.NewScalar(t.Context(), p, p.Adjacency(t.Context())), 1))
	require.NoError(t, err)

	plan, err := NewPlan(t.Context(), g, options()...)
	require.NoError(t, err)
	require.Equal(t, cutAtDominators, plan.Report().LargestBlocks[0].Method)
	got := inTwoShards(t, plan, plan)
	requireClose(t, want.Vertices, got.Vertices)
	requireClose(t, want.Edges, got.Edges)

	assert.Equal(t, score(t, g, options(WithThreads(1))...), score(t, g, options(WithThreads(3))...))
}
