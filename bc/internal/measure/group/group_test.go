package group_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/measure/group"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/run"
	"adaptivebc/bc/internal/testkit"
)

func groupSample(rng *rand.Rand, round int) *testkit.Sample {
	s := testkit.VariedSample(rng, round)
	if round%4 == 0 {
		s = testkit.LongChains(rng)
	}
	s.Send, s.Receive, s.Endpoints = nil, nil, round%3 == 0
	return s
}

func TestGroupScoresOnEveryEngine(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(26, 26))
	for round := range testkit.Rounds(160) {
		s := groupSample(rng, round)
		groups, scorer := [][]int32{s.DrawGroup(rng), s.DrawGroup(rng)}, s.GroupScorer()
		want := []float64{scorer(groups[0]), scorer(groups[1])}
		for _, engine := range []bc.Engine{bc.Auto, bc.Search, bc.Sweep} {
			got, err := bc.GroupBetweenness(t.Context(), s.Graph(), groups, s.Options(bc.WithEngine(engine))...)
			require.NoError(t, err)
			testkit.RequireClose(t, want, got.Scores, engine, groups, s)
		}

		r, m := group.Meeting(*s.Request(), groups[0], s.Endpoints)
		testkit.CheckEveryJob(t, s, testkit.NewWhole(t, r, m), func(method string, got *betweenness.Result) {
			testkit.RequireClose(t, want[:1], []float64{got.Lost}, method, groups[0], s)
		})
		s.Send, s.Receive = r.Send, r.Receive
		testkit.RequireClose(t, want[:1], []float64{s.Meeting(groups[0])}, "the other reference", groups[0], s)
	}
}

func TestGainsOnEveryEngine(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(27, 27))
	for round := range testkit.Rounds(120) {
		s := groupSample(rng, round%39)
		members := s.DrawGroup(rng)
		s.Endpoints = true
		scorer := s.GroupScorer()
		before, after := scorer(members), make([]float64, s.Vertices)
		for v := range after {
			after[v] = scorer(append(slices.Clone(members), int32(v)))
		}
		testkit.CheckEveryJob(
			t,
			s,
			testkit.NewWhole(t, s.Request(), group.Gains(members)),
			func(method string, got *betweenness.Result) {
				for v := range got.Vertices {
					got.Vertices[v] += before
				}
				testkit.RequireClose(t, after, got.Vertices, method, s)
			},
		)
	}
}

func TestProminentGroupTakesTheBestStepAndOfEqualsTheLast(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(28, 28))
	for round := range testkit.Rounds(90) {
		s := groupSample(rng, round%39)
		if round%5 == 0 && s.Vertices < 12 {
			s.GrowTrees(rng, 2*s.Vertices)
		}
		excluded, scorer := s.DrawGroup(rng), s.GroupScorer()
		want := []int32{}
		for range 3 {
			best, highest := int32(graph.None), 0.0
			for v := range int32(s.Vertices) {
				if slices.Contains(want, v) || slices.Contains(excluded, v) {
					continue
				}
				if score := scorer(append(slices.Clone(want), v)); score >= highest {
					best, highest = v, score
				}
			}
			if best != graph.None {
				want = append(want, best)
			}
		}
		got, err := bc.ProminentGroup(
			t.Context(),
			s.Graph(),
			len(want),
			excluded,
			s.Options(bc.WithEngine([]bc.Engine{bc.Auto, bc.Search, bc.Sweep, bc.Auto}[round/3%4]))...)
		require.NoError(t, err)
		require.Equal(t, want, got.Members, s)
		testkit.RequireClose(t, []float64{scorer(want)}, got.Scores, s)
	}
}

func TestGroupOverMorePathsThanFloat64Counts(t *testing.T) {
	t.Parallel()
	// A third of the paths from the first 300 layers to the last 399 pass each vertex between them.
	s, _, _ := testkit.Layered(700, true)
	for _, engine := range []bc.Engine{bc.Search, bc.Sweep} {
		got, err := bc.GroupBetweenness(t.Context(), s.Graph(), [][]int32{{900, 901}}, bc.WithEngine(engine))
		require.NoError(t, err)
		testkit.RequireClose(t, []float64{900 * 1197 * 2 / 3}, got.Scores)
	}
}

func TestGroupProgressRisesToOneOnce(t *testing.T) {
	var seen []float64
	report := bc.WithProgress(func(fraction float64) { seen = append(seen, fraction) })
	_, err := bc.ProminentGroup(t.Context(), testkit.Grid(25, 25).Graph(), 3, nil, report)
	require.NoError(t, err)
	require.True(t, slices.IsSorted(seen))
	require.Equal(t, len(seen)-1, slices.Index(seen, 1))
}

func TestBadGroups(t *testing.T) {
	g := testkit.Grid(2, 2).Graph()
	_, err := bc.GroupBetweenness(t.Context(), g, [][]int32{{0}, {4}})
	require.ErrorContains(t, err, "4 is listed")
	for _, option := range append(testkit.UnevenOptions(g), bc.WithEdgeScores(), bc.WithRecipe("a")) {
		_, err = bc.GroupBetweenness(t.Context(), g, [][]int32{{0}}, option)
		require.ErrorContains(t, err, "groups take no")
	}
	_, err = bc.ProminentGroup(t.Context(), g, 4, []int32{1, 1})
	require.ErrorContains(t, err, "from 0 to the 3 vertices")
	_, err = bc.ProminentGroup(t.Context(), g, -1, nil)
	require.ErrorContains(t, err, "size is -1")
}

// Graphs this large have their twins merged, and the members include vertices with and without a twin.
func TestOnePlanServesEveryStep(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(29, 29))
	for round := range 2 {
		s := testkit.Attachment(rng, 60, 2)
		for e := range 30 {
			s.Path(s.Tails[e], s.Vertex(), s.Heads[e], s.Vertex(), s.Tails[e])
		}
		r, members := s.Request(), []int32{3}
		r.Engine = []string{"search", "sweep"}[round%2]
		kept, err := plan.Make(t.Context(), r, group.Gains(members))
		require.NoError(t, err)
		require.Positive(t, kept.Report().Twins)
		for _, v := range []int32{0, 70, 5, 71} {
			members = append(members, v)
			m := group.Gains(members)
			kept.SetFactors(t.Context(), func(g graph.Edges) []float64 { return m.FactorsOf(g).Factors() })
			got, err := kept.Run(t.Context(), new(run.Meter))
			require.NoError(t, err)
			before := s.Meeting(members)
			for _, w := range []int32{1, 64, 71} {
				testkit.RequireClose(
					t,
					[]float64{s.Meeting(append(slices.Clone(members), w))},
					[]float64{before + got.Vertices[w]},
					members,
					w,
				)
			}
		}
	}
}

func TestGroupsThroughPendingTrees(t *testing.T) {
	t.Parallel()
	rng, peeled := rand.New(rand.NewPCG(30, 30)), 0
	rounds := testkit.Rounds(160)
	for round := range rounds {
		s := testkit.VariedSample(rng, round%39)
		s.GrowTrees(rng, 3*s.Vertices)
		if round%7 == 0 {
			s.DrawZones(rng)
		}
		members := s.DrawGroup(rng)
		r, m := group.Meeting(*s.Request(), members, true)
		before := s.Meeting(members)
		testkit.CheckEveryEngine(t, r, m, func(engine string, got *betweenness.Result) {
			testkit.RequireClose(t, []float64{before}, []float64{got.Lost}, engine, members, s)
		})
		if !m.TakesOtherFactors() {
			peeled++
		}
		candidate := rng.Int32N(int32(s.Vertices))
		after := s.Meeting(append(slices.Clone(members), candidate))
		testkit.CheckEveryEngine(t, r, group.Gains(members), func(engine string, got *betweenness.Result) {
			testkit.RequireClose(
				t,
				[]float64{after},
				[]float64{before + got.Vertices[candidate]},
				engine,
				members,
				candidate,
				s,
			)
		})
	}
	require.Greater(t, peeled, rounds/2)
}
