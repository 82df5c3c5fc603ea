package lanes_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/engine/lanes"
	"adaptivebc/bc/internal/engine/scalar"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/testkit"
)

const (
	correcting      = "label-correcting in lanes"
	cutAtDominators = "breadth-first in lanes, cut at dominators"
)

func TestFunnelsAndPockets(t *testing.T) {
	t.Parallel()
	rng, cut := rand.New(rand.NewPCG(31, 31)), 0
	for round := range testkit.Rounds(150) {
		s := testkit.Web(rng, 8+rng.IntN(120), 2+rng.IntN(14))
		switch s.Directed = true; round % 3 {
		case 1:
			s.Send, s.Receive = testkit.Drawn(rng, s.Vertices, 0, 1, 3), testkit.Drawn(rng, s.Vertices, 0, 1, 0.7)
		case 2:
			s.Send = testkit.Drawn(rng, s.Vertices, 1e-20, 1e9, 0)
			s.Receive = testkit.Drawn(rng, s.Vertices, 1e-20, 1e9, 1)
		}
		vertices, edges := s.Searched()
		whole := testkit.Calibrated(t, s, round%2 == 0)
		testkit.CheckEveryJob(t, s, whole, func(method string, got *betweenness.Result) {
			testkit.RequireClose(t, vertices, got.Vertices, method, s)
			if round%2 == 0 {
				testkit.RequireClose(t, edges, got.Edges, method, "edges", s)
			}
			if method == correcting+", cut at dominators" {
				cut++
			}
		})
	}
	assert.Greater(t, cut, testkit.Rounds(150)/4)
}

func TestCountsThatOverflowInAFunnelOrAPocket(t *testing.T) {
	t.Parallel()
	for _, turned := range []bool{false, true} {
		// The graph has a hub, and behind one of the hub's neighbours there are 3^600 paths through layers.
		s, _, _ := testkit.Layered(600, true)
		hub, dominator := s.Vertex(), s.Vertex()
		for first := range int32(3) {
			s.Path(dominator, first)
		}
		s.Path(hub, dominator, hub, s.Vertex(), hub, s.Vertex(), hub)
		s.Send = make([]float64, s.Vertices)
		s.Receive = testkit.Drawn(rand.New(rand.NewPCG(1, 1)), s.Vertices, 1, 2)
		if turned {
			s.Tails, s.Heads = s.Heads, s.Tails
		}
		s.Send[hub], s.Send[1797], s.Send[30], s.Name = 1, 2, 3, "layers behind a dominator"
		vertices, edges := s.Searched()

		whole := testkit.Calibrated(t, s, true)
		job := lanes.New(t.Context(), testkit.PlanInput(t, whole.Problem, simd.Supported), 1<<20, lanes.BreadthFirst)
		_, method := job.Method()
		require.Equal(t, cutAtDominators, method)
		got := whole.Run(t, job, 1)
		testkit.RequireClose(t, vertices, got.Vertices, turned)
		testkit.RequireClose(t, edges, got.Edges, turned)
	}
}

func TestAWebOfSitesOnAnyThreadsAndShards(t *testing.T) {
	if testing.Short() {
		t.Skip("needs a large graph")
	}
	t.Parallel()
	s := testkit.Web(rand.New(rand.NewPCG(32, 32)), 9000, 12)
	s.Directed, s.Name = true, "web"
	g, options := s.Graph(), func(more ...bc.Option) []bc.Option {
		return append(more, bc.WithEngine(bc.Search), bc.WithEdgeScores())
	}

	whole := testkit.Calibrated(t, s, true) // The oracle would take minutes.
	want := whole.Run(t, scalar.Engine.Plan(t.Context(), testkit.PlanInput(t, whole.Problem, simd.None)), 1)

	plan, err := bc.NewPlan(t.Context(), g, options()...)
	require.NoError(t, err)
	require.Contains(t, plan.Report().LargestBlocks[0].Method, "cut at dominators")
	got := testkit.InTwoShards(t, plan, plan)
	testkit.RequireClose(t, want.Vertices, got.Vertices)
	testkit.RequireClose(t, want.Edges, got.Edges)

	onOneThread := testkit.Score(t, g, options(bc.WithThreads(1))...)
	assert.Equal(t, onOneThread, testkit.Score(t, g, options(bc.WithThreads(3))...))
}

func TestLanesThatOutgrowTheirTrace(t *testing.T) {
	t.Parallel()
	// Most vertices hang from two hubs, so the planner expects lanes to share their steps. The lanes
	// that start along the tail arrive one by one, and share none.
	rng, s := rand.New(rand.NewPCG(11, 11)), new(testkit.Sample)
	s.Vertices = 2
	for range 5000 {
		s.Chain(0, 1, 1)
	}
	s.Chain(0, s.Vertex(), 150)
	s.Receive = testkit.Drawn(rng, s.Vertices, 1, 2, 3)
	s.Send = append(testkit.Drawn(rng, s.Vertices-150, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1), testkit.Drawn(rng, 150, 1)...)
	whole := testkit.Calibrated(t, s, true)
	input := testkit.PlanInput(t, whole.Problem, simd.Supported)
	want := whole.Run(t, scalar.Engine.Plan(t.Context(), input), 1)
	got := whole.Run(t, lanes.Engine.Plan(t.Context(), input), 100)
	testkit.RequireClose(t, want.Vertices, got.Vertices)
	testkit.RequireClose(t, want.Edges, got.Edges)
	require.Positive(t, got.Redone)
}
