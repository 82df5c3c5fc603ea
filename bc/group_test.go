package bc

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
)

func groupSample(rng *rand.Rand, round int) *sample {
	s := variedSample(rng, round)
	if round%4 == 0 {
		s = longChains(rng)
	}
	s.Send, s.Receive, s.Endpoints = nil, nil, round%3 == 0
	return s
}

func (s *sample) drawGroup(rng *rand.Rand) (group []int32) {
	for range rng.IntN(5) {
		group = append(group, rng.Int32N(int32(s.Vertices)))
	}
	return group
}

func TestGroupScoresOnEveryEngine(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(26, 26))
	for round := range rounds(160) {
		s := groupSample(rng, round)
		groups, scorer := [][]int32{s.drawGroup(rng), s.drawGroup(rng)}, s.GroupScorer()
		want := []float64{scorer(groups[0]), scorer(groups[1])}
		for _, engine := range []Engine{Auto, Search, Sweep} {
			got, err := GroupBetweenness(t.Context(), s.graph(), groups, s.options(WithEngine(engine))...)
			require.NoError(t, err)
			requireClose(t, want, got.Scores, engine, groups, s)
		}

		if s.group, s.weighing = groups[0], engine.Meeting; !s.Endpoints {
			s.Send = graph.Filled(s.Vertices, 1.0)
			for _, v := range s.group {
				s.Send[v] = 0
			}
		}
		s.Receive, s.Endpoints = s.Send, false
		checkEveryJob(t, s, false, func(method string, got *Scores) {
			requireClose(t, want[:1], []float64{got.Unrouted}, method, s)
		})
	}
}

func TestGainsOnEveryEngine(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(27, 27))
	for round := range rounds(120) {
		s := groupSample(rng, round%39)
		s.group, s.weighing, s.Endpoints = s.drawGroup(rng), engine.Avoiding, true
		scorer := s.GroupScorer()
		before, after := scorer(s.group), make([]float64, s.Vertices)
		for v := range after {
			after[v] = scorer(append(slices.Clone(s.group), int32(v)))
		}
		checkEveryJob(t, s, false, func(method string, got *Scores) {
			for v := range got.Vertices {
				got.Vertices[v] += before
			}
			requireClose(t, after, got.Vertices, method, s)
		})
	}
}

func TestProminentGroupTakesTheBestStepAndOfEqualsTheLast(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(28, 28))
	for round := range rounds(90) {
		s := groupSample(rng, round%39)
		excluded, scorer := s.drawGroup(rng), s.GroupScorer()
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
		got, err := ProminentGroup(t.Context(), s.graph(), len(want), excluded, s.options(WithEngine([]Engine{Auto, Search, Sweep, Auto}[round/3%4]))...)
		require.NoError(t, err)
		require.Equal(t, want, got.Members, s)
		requireClose(t, []float64{scorer(want)}, got.Scores, s)
	}
}

func TestGroupOverMorePathsThanFloat64Counts(t *testing.T) {
	t.Parallel()
	// A third of the paths from the first 300 layers to the last 399 pass each vertex between them.
	s, _, _ := layered(700, true)
	for _, engine := range []Engine{Search, Sweep} {
		got, err := GroupBetweenness(t.Context(), s.graph(), [][]int32{{900, 901}}, WithEngine(engine))
		require.NoError(t, err)
		requireClose(t, []float64{900 * 1197 * 2 / 3}, got.Scores)
	}
}

func TestGroupProgressRisesToOneOnce(t *testing.T) {
	var seen []float64
	_, err := ProminentGroup(t.Context(), grid(5, 5).graph(), 3, nil, WithProgress(func(f float64) { seen = append(seen, f) }))
	require.NoError(t, err)
	require.True(t, slices.IsSorted(seen))
	require.Contains(t, seen, 0.5)
	require.Equal(t, len(seen)-1, slices.Index(seen, 1))
}

func TestBadGroups(t *testing.T) {
	g := grid(2, 2).graph()
	_, err := GroupBetweenness(t.Context(), g, [][]int32{{0}, {4}})
	require.ErrorContains(t, err, "4 is listed")
	for _, option := range append(unevenOptions(g), WithEdgeScores(), WithRecipe("a")) {
		_, err = GroupBetweenness(t.Context(), g, [][]int32{{0}}, option)
		require.ErrorContains(t, err, "groups take no")
	}
	_, err = ProminentGroup(t.Context(), g, 4, []int32{1, 1})
	require.ErrorContains(t, err, "from 0 to the 3 vertices")
	_, err = ProminentGroup(t.Context(), g, -1, nil)
	require.ErrorContains(t, err, "size is -1")
}
