package expand_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/measure/totals"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/testkit"
)

// town lays a line along each edge of a graph of junctions. A turn is as long as the halves of its two lines, and so
// many turns, drawn at random, have one of the extra costs as well.
func town(rng *rand.Rand, junctions *testkit.Sample, lengths []float64, oddTurns int, extras ...float64) testkit.Map {
	m := testkit.Map{Sample: new(testkit.Sample), Lines: bc.Lines{Ends: []int32{}}}
	m.Vertices, m.Directed, m.Lengths = len(lengths), rng.IntN(3) > 0, []float64{}
	ends := [2][]int32{junctions.Tails, junctions.Heads}
	for u := range int32(m.Vertices) {
		for v := range int32(m.Vertices) {
			for both := range int32(4) {
				if ends[both&1][u] == ends[both>>1][v] && (u < v || u != v && m.Directed) {
					m.With(u, v, lengths[u]/2+lengths[v]/2)
					m.Lines.Ends = append(m.Lines.Ends, both)
				}
			}
		}
	}
	for range min(oddTurns, len(m.Lengths)) {
		m.Lengths[rng.IntN(len(m.Lengths))] += testkit.Drawn(rng, 1, extras...)[0]
	}
	for e, length := range m.Lengths { // The oracle reads a length as the decimal that it prints as.
		m.Lengths[e] = math.Round(length*1e7) / 1e7
	}
	return m
}

// expandedLines counts the lines of a map that do not stay plain.
func expandedLines(t *testing.T, m testkit.Map) int {
	const addedVerticesPerLine = 3
	expanded, err := m.Request().Expanded(t.Context())
	require.NoError(t, err)
	return (expanded.Graph.N - m.Vertices) / addedVerticesPerLine
}

func TestPlainLinesBesideBansAndZerosGiveTheRightRoutes(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(56, 56))
	rounds, mixed := testkit.Rounds(160), 0
	for round := range rounds {
		junctions := testkit.ThinnedGrid(rng, 9+rng.IntN(14))
		if round%4 == 0 { // One more line may be a loop, or run beside another.
			junctions.Path(rng.Int32N(3), rng.Int32N(3))
		}
		lengths := testkit.Drawn(rng, len(junctions.Tails), 2, 4, 4, 6, 22)
		if round%3 == 0 {
			lengths[rng.IntN(len(lengths))] = testkit.Drawn(rng, 1, 0, 2e-7)[0]
		}
		m := town(rng, junctions, lengths, rng.IntN(4), math.Inf(1), math.Inf(1), 1, 4, 100)
		m.Endpoints = round%5 == 0
		if round%7 == 0 {
			m.Zones = []int32{rng.Int32N(int32(m.Vertices))}
		}
		if round%2 == 0 {
			m.Cutoff = new(16.0)
		}
		if count := expandedLines(t, m); 0 < count && count < m.Vertices {
			mixed++
		}
		lines, edges := m.Oracle().Scores()
		got := testkit.Score(t, m.Graph(), m.Options(bc.WithLines(m.Lines), bc.WithEdgeScores())...)
		testkit.RequireClose(t, lines, got.Vertices, m, m.Lines)
		testkit.RequireClose(t, edges, got.Edges, "edges", m, m.Lines)
		got = testkit.Score(t, m.Graph(), m.Options(bc.WithLines(m.Lines))...)
		testkit.RequireClose(t, lines, got.Vertices, "without edges", m, m.Lines)

		sums := make([]float64, m.Vertices)
		for source := range sums {
			for _, route := range m.Oracle().Routes(source) {
				cost, _ := route.Cost.Float64()
				sums[source] += cost / float64(route.Ties)
			}
		}
		result, err := plan.Compute(t.Context(), m.Request(), &totals.Measure{Wanted: totals.Sum})
		require.NoError(t, err)
		testkit.RequireClose(t, sums, result.Of(totals.Sum), "sums", m, m.Lines)
	}
	require.Greater(t, mixed, rounds/3)
}

// The oracle cannot list the routes of so large a town. They are held to those with every line expanded.
func TestOnlyTheLinesNearABanAreExpanded(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(57, 57))
	junctions := testkit.Grid(24, 24)
	lengths := testkit.Drawn(rng, len(junctions.Tails), 80.1, 100, 119.9)
	require.Zero(t, expandedLines(t, town(rng, junctions, lengths, 0)))

	lengths[500] = 0
	m := town(rng, junctions, lengths, 5, math.Inf(1))
	require.InDelta(t, 60, expandedLines(t, m), 55)
	request := m.Request()
	request.ExpandsEveryLine = true
	want, err := plan.Compute(t.Context(), request, m.Measure(false))
	require.NoError(t, err)
	testkit.RequireClose(t, want.Vertices, testkit.Score(t, m.Graph(), bc.WithLines(m.Lines)).Vertices)
}
